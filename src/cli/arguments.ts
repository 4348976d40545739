import { Command as Commander, InvalidArgumentError, Option } from "commander";
import { oddFormats, schemaFormats } from "../api/options.js";
import { isFaultName, unknownFault } from "../diagnostics/codes.js";
import { ownVersion } from "../host/node/own-package.js";
import type { Command } from "./command.js";
import type { Flags } from "./flags.js";
import { print, printMessage } from "./streams.js";

type Load = () => Promise<{ readonly run: Command }>;
type Dispatch = (load: Load, operands: readonly string[], flags: Flags) => Promise<void>;

function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

function parseParam(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write NAME=VALUE.");
  return { ...earlier, [name]: value };
}

function parseSize(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Give a number of MiB.");
  return Number(text);
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

const ignore = (): Option =>
  new Option(
    "--ignore <code>",
    "do not report the warnings and notes of a code or fault (repeatable)",
  ).argParser((text, earlier: string[] = []) => {
    const unknown = text.split(",").find((name) => !isFaultName(name));
    if (unknown !== undefined) throw new InvalidArgumentError(unknownFault(unknown).text.replace(/^t/, "T"));
    return [...earlier, ...text.split(",")];
  });

const ruleTimeout = (): Option =>
  new Option(
    "--rule-timeout <seconds>",
    "stop untrusted rules after this long on a document, in place of 20",
  ).argParser(parseCount);
const jobs = (): Option =>
  new Option("--jobs <number>", "how many threads validate; by default, as the work needs").argParser(
    parseCount,
  );

const shard = (): Option =>
  new Option("--shard <I/N>", "validate only the Ith of N shares of the documents, such as 2/4").argParser(
    (text) => {
      const [, index, count] = (/^([1-9]\d*)\/([1-9]\d{0,5})$/.exec(text) ?? []).map(Number);
      if (!index || !count || index > count)
        throw new InvalidArgumentError(
          "Write I/N with I from 1 to N, such as 2/4 for the second of four shares.",
        );
      return { index, count };
    },
  );

const common = (moreFormats: readonly string[] = []): Option[] => [
  repeatable("--catalog <file>", "an OASIS XML catalog, as XML_CATALOG_FILES also names"),
  new Option("--offline", "never open a connection"),
  new Option("--no-cache", "do not use the cache, which ODD2RNG_CACHE_DIR moves"),
  new Option("--max-file-size <MiB>", "the largest file to read, in place of 64").argParser(parseSize),
  new Option("--strict", "treat warnings as errors"),
  ignore(),
  new Option("--no-fold", "on a terminal, show every warning, however often its code repeats"),
  new Option("--format <format>", "how to write messages").choices([
    "text",
    "json",
    "github",
    ...moreFormats,
  ]),
  new Option("--traceback", "print the stack trace of an error"),
];

const odd = (): Option[] => [
  new Option("--source <source>", "the source if the ODD names none: a path, a URL or tei:x.y.z"),
  new Option("--localsource <source>", "the same as --source"),
  new Option("--schema <ident>", "which schemaSpec, if there are several"),
  new Option("--lang <language>", "the language of descriptions and diagnostics; else docLang, else English"),
];

const piped = (): Option[] => [
  new Option("--stdin", "read the input from standard input"),
  new Option("-b, --base-uri <uri>", "the input's base URI, which may be relative"),
  new Option(
    "--default-base-uri <uri>",
    "what relative URIs resolve against, in place of the current folder",
  ),
];

const output = (description = "write to a file, in place of standard output"): Option =>
  new Option("-o, --output <file>", description);

const schemaOutput = (formats: readonly string[]): Option[] => [
  output(),
  new Option("--to <format>", "the format; by default, what the output's extension says").choices(formats),
  repeatable(
    "--xslt <file>",
    "run a stylesheet on the schema: a file, or strip-annotations, drop-schematron or report",
  ),
  new Option("--param <name=value>", "a stylesheet parameter (repeatable)").argParser(parseParam),
  new Option("--codemirror <version>", "the CodeMirror that completions are for; 6 by default").choices([
    "5",
    "6",
  ]),
];

interface CommandDefinition {
  readonly name: string;
  readonly operands: string;
  readonly description: string;
  readonly example: string;
  readonly options: () => Option[];
  /** These are the values of `--format` that only this command accepts. */
  readonly formats?: readonly string[];
  readonly load: Load;
}

/** Each command's code is loaded only when it is called. */
const commands: readonly CommandDefinition[] = [
  {
    name: "compile",
    operands: "[SPEC.odd]",
    description: "compile an ODD to a schema (the default command)",
    example: "mySpec.odd -o mySpec.rng",
    options: () => [
      ...schemaOutput(oddFormats),
      new Option("--watch", "compile again when a file changes"),
      ...odd(),
      ...piped(),
    ],
    load: () => import("./compile.js"),
  },
  {
    name: "inline",
    operands: "[SCHEMA.rng] [OUT]",
    description: "flatten a RELAX NG schema into one file",
    example: "inline main.rng flat.rng",
    options: () => [
      ...schemaOutput(schemaFormats),
      new Option("--no-libxml2-compat", "do not spell out datatypeLibrary for libxml2"),
      ...piped(),
    ],
    load: () => import("./inline.js"),
  },
  {
    name: "validate",
    operands: "[SCHEMA] [DOCUMENT...]",
    description:
      "validate files, folders or globs against an ODD, .rng, .rnc or .sch; with none, check the schema alone",
    example: 'validate mySpec.odd "letters/*.xml"',
    options: () => [
      repeatable("--also <schema>", "a further schema"),
      new Option(
        "--xml-model",
        "use the schemas that each document names; every argument is then a document",
      ),
      new Option(
        "--trust-rules",
        "let the rules of those schemas read any file, download, and run on Saxon-JS",
      ),
      ruleTimeout(),
      new Option("--phase <id>", "the Schematron phase, or #ALL; else the schema's default"),
      jobs(),
      shard(),
      new Option("--no-schematron", "skip the Schematron rules"),
      new Option("--examples", "validate the ODD's egXML examples"),
      ...odd(),
      ...piped(),
    ],
    formats: ["svrl"],
    load: () => import("./validate.js"),
  },
  {
    name: "diff",
    operands: "[OLD] [NEW]",
    description: "compare two ODDs or RELAX NG schemas, or one ODD under two sources, by what they accept",
    example: "diff mySpec.odd --new-source tei:4.11.0 --texts texts",
    options: () => [
      new Option("--old-source <source>", "the old side's source, in place of the one that its ODD names"),
      new Option("--new-source <source>", "the same for the new side"),
      new Option("--witnesses <folder>", "write, for each change, a document that only one side accepts"),
      repeatable("--texts <folder>", "say which of these documents each change breaks"),
      new Option("--fail-on <what>", "exit with 1 if there is such a change").choices([
        "narrowing",
        "change",
      ]),
      new Option("--no-schematron", "leave the Schematron rules out"),
      ...odd(),
      ...piped(),
    ],
    formats: ["markdown"],
    load: () => import("./diff.js"),
  },
  {
    name: "explain",
    operands: "[SPEC.odd] [QUESTION]",
    description: "say whether an ODD allows p, p/hi, p/@rend or p/@part=Y, and why",
    example: "explain mySpec.odd p/@rend",
    options: () => [
      new Option("--apply", "if the answer is no, change the ODD so that it is yes"),
      ...odd(),
      ...piped(),
    ],
    load: () => import("./explain.js"),
  },
  {
    name: "docs",
    operands: "[SPEC.odd]",
    description: "write an ODD's guidelines and reference pages",
    example: "docs mySpec.odd -o site",
    options: () => [
      output("a folder, or one page that ends in .html"),
      repeatable("--css <file>", "your own style"),
      ...odd(),
      ...piped(),
    ],
    load: () => import("./docs.js"),
  },
  {
    name: "build",
    operands: "",
    description: "build the outputs and validate the documents that odd2rng.config.json lists",
    example: "build --check",
    options: () => [
      new Option("--config <file>", "the configuration, in place of odd2rng.config.json"),
      new Option("--watch", "build again when a file changes"),
      new Option("--check", "write nothing, and fail if an output is stale"),
      ruleTimeout(),
      jobs(),
      shard(),
    ],
    load: () => import("./build.js"),
  },
  {
    name: "canonicalize",
    operands: "[SPEC.odd] [DOCUMENT]",
    description: "turn a document into canonical TEI, by the ODD's equiv filters and altIdents",
    example: "canonicalize mySpec.odd letter.xml -o letter.tei.xml",
    options: () => [
      output(),
      new Option("--stylesheet", "write the stylesheet, and do not run it"),
      ...odd(),
      ...piped(),
    ],
    load: () => import("./canonicalize.js"),
  },
  {
    name: "lsp",
    operands: "",
    description: "run the language server, for an editor",
    example: "lsp --stdio",
    options: () => [
      new Option("--stdio", "speak on standard input and output, which is the only way"),
      new Option(
        "--trust-rules",
        "let rules read any file, download and run on Saxon-JS, and run a project's stylesheets",
      ),
      ruleTimeout(),
      // Some clients add this flag. vscode-languageserver reads it, and ends the server when the client's process ends.
      new Option("--clientProcessId <id>").hideHelp(),
      ...odd(),
    ],
    load: () => import("./lsp.js"),
  },
  {
    name: "playground",
    operands: "[SPEC.odd] [DOCUMENT]",
    description: "edit an ODD and a text in a browser",
    example: "playground mySpec.odd letter.xml",
    options: () => [
      output("write a static site to this folder, and serve nothing"),
      new Option("--port <number>", "the port on 127.0.0.1; by default, 8417 or else any free one").argParser(
        parseCount,
      ),
      ...odd(),
    ],
    load: () => import("./playground.js"),
  },
  {
    name: "fetch",
    operands: "<RELEASE-OR-ODD...>",
    description: "fill the cache for offline work, with a TEI release or all that an ODD needs",
    example: "fetch tei:4.11.0 mySpec.odd",
    options: () => [
      new Option("--from <file>", "take the release, or the one URL, from this copy, and download nothing"),
      ...odd(),
    ],
    load: () => import("./fetch.js"),
  },
];

export const commandNames = commands.map(({ name }) => name);

/**
 * Creates the argument parser. If the first word names a command, only that command is declared, because declaring the
 * others would add a few milliseconds to each run.
 */
export function createProgram(first: string | undefined, dispatch: Dispatch): Commander {
  const program = new Commander("odd2rng")
    .usage("[command] [options]")
    .description(
      "Compile TEI ODD customizations to RELAX NG, Schematron and documentation, and validate documents.",
    )
    .option("--offline", "never open a connection")
    .addOption(ignore())
    .option("-V, --version", "print the version")
    .on("option:version", () => {
      print(process.stdout, `${ownVersion()}\n`);
      process.exit(0);
    })
    .configureOutput({
      writeOut: (text) => print(process.stdout, text),
      writeErr: (text) => printMessage(process.stderr, text),
    })
    .exitOverride()
    .showHelpAfterError("(add --help for usage)")
    .configureHelp({ subcommandTerm: (command) => command.name() });

  const named = commands.filter(({ name }) => name === first);
  for (const { name, operands, description, example, options, formats, load } of named.length > 0
    ? named
    : commands) {
    const command = program
      .command(`${name} ${operands}`.trim(), { isDefault: name === "compile" })
      .description(description)
      .allowExcessArguments();
    for (const option of [...options(), ...common(formats)]) command.addOption(option);
    command.addHelpText("after", `\nExample:\n  odd2rng ${example}`);
    command.action(() => dispatch(load, command.args, command.optsWithGlobals<Flags>()));
  }
  return program.addHelpText(
    "after",
    () =>
      `\n${program.commands[0]?.helpInformation().replace("odd2rng compile", "odd2rng")}\nExample:\n  odd2rng ${commands[0]?.example}`,
  );
}
