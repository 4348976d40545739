// Bundles the command and its threads into `dist/parts`, which `src/host/node/parts.ts` reads.
import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build, transform } from "esbuild";

const forNode = {
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  legalComments: "none",
  logLevel: "warning",
};

// Commander loads child_process for subcommands that are programs of their own. Ours are not, and it is slow to load.
const withoutChildProcess = {
  name: "without-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules[\\/]commander[\\/]/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

// refa is a part of its own, which is read only when an automaton is first needed.
const refaOnDemand = {
  name: "refa-on-demand",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/refa\.js$/ }, ({ path, kind }) =>
      kind === "require-call" ? { path, external: true } : { path, namespace: "on-demand" },
    );
    bundler.onLoad({ filter: /./, namespace: "on-demand" }, () => ({
      contents: 'export const refa = () => require("./refa.js").refa();',
    }));
  },
};

/** esbuild splits only ES modules. Its imports and exports are regular enough to be rewritten for a function's body. */
function asFunctionBody(module) {
  const names = (list, order) => list.replace(/([\w$]+) as ([\w$]+)/g, order);
  return module
    .replace(
      /^import (\{[^}]*\}) from (".*");$/gm,
      (_, list, from) => `const ${names(list, "$1: $2")} = require(${from});`,
    )
    .replace(/^import (?:\* as )?([\w$]+) from (".*");$/gm, "const $1 = require($2);")
    .replace(/^import (".*");$/gm, "require($1);")
    .replace(/\bimport\(("[^"]+")\)/g, "Promise.resolve($1).then(require)")
    .replace(/^export (\{[^}]*\});$/m, (_, list) => `return ${names(list, "$2: $1")};`);
}

/** An import or an export that was not rewritten is a syntax error here, and so fails the build. */
async function asPart(module) {
  const { code } = await transform(
    `part = function (require, __filename) { "use strict";\n${asFunctionBody(module)}\n}`,
    {
      minifyWhitespace: true,
      minifySyntax: true,
      target: "node20",
    },
  );
  // A part is read as Latin-1, which is quickest. esbuild escapes all but its regular expressions.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `(()=>{var part;${code};return part})()`.replace(/[\u0080-\uffff]/g, escaped);
}

export async function buildCommand(stamp) {
  const { outputFiles } = await build({
    ...forNode,
    entryPoints: {
      command: "src/cli/main.ts",
      refa: "src/relaxng/compare/values/refa.ts",
      "rule-thread": "src/lsp/rule-thread.ts",
      "validation-thread": "src/validation-thread.ts",
    },
    format: "esm",
    splitting: true,
    outdir: "dist",
    write: false,
    plugins: [withoutChildProcess, refaOnDemand],
    external: ["http-proxy-agent", "https-proxy-agent"],
    define: { "import.meta.url": "__filename" },
  });

  const places = {};
  let code = "";
  for (const { path, text } of outputFiles) {
    const part = await asPart(text);
    places[`./${basename(path)}`] = [code.length, part.length];
    code += `${part}\n`;
  }
  writeFileSync("dist/parts", code);

  // Each launcher is one small CommonJS file, which Node starts faster than a module.
  const define = { PARTS: JSON.stringify({ stamp, places }) };
  const launcher = { ...forNode, define, minifyWhitespace: true };
  await build({
    ...launcher,
    entryPoints: ["src/cli/launch.ts"],
    outfile: "dist/odd2rng.cjs",
    banner: { js: "#!/usr/bin/env node" },
  });
  for (const name of ["rule-thread", "validation-thread"]) {
    const contents = `import { runParts } from "./src/host/node/parts.js"; runParts("${name}", __filename);`;
    await build({ ...launcher, stdin: { contents, resolveDir: "." }, outfile: `dist/${name}.cjs` });
  }
}
