// Times whole processes side by side. docs/performance.md gives the method.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { editingCases } from "./bench-editing.js";
import { tenfold } from "./bench-inputs.js";
import { limitCases } from "./bench-limits.js";
import { validationCases } from "./bench-validation.js";

const data = resolve(process.env.ODD2RNG_BENCH_DATA ?? "../shared");
const peer = process.env.ODD2RNG_BENCH_PEER;
const rounds = Number(process.env.ODD2RNG_BENCH_ROUNDS ?? 9);
const scratch = mkdtempSync(join(tmpdir(), "odd2rng-bench-"));
const inScratch = (name) => join(scratch, name);
const p5subset = join(data, "tei/Vault/4.11.0/xml/tei/odd/p5subset.xml");
const exemplar = (name) => join(data, `corpus/exemplars/${name}.odd`);

// Extra certificates add a constant to every start of Node, and have no part in this work.
const env = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  XML_CATALOG_FILES: join(data, "tei/catalog.xml"),
  ODD2RNG_CACHE_DIR: inScratch("cache"),
};
const program = [process.execPath, resolve("dist/odd2rng.cjs")];
const odd2rng = (...words) => [...program, ...words, "--offline"];
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function measure({ command, before, cache, mayFail }) {
  before?.();
  const timed = existsSync("/usr/bin/time")
    ? ["/usr/bin/time", "-f", "%M", "-o", inScratch("peak"), ...command]
    : command;
  const started = performance.now();
  const { status, stderr } = spawnSync(timed[0], timed.slice(1), {
    env: cache ? { ...env, ODD2RNG_CACHE_DIR: cache } : env,
    // Jing writes 200 MB about one of the texts, and to take that in would be timed with it.
    stdio: ["ignore", "ignore", mayFail ? "ignore" : "pipe"],
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0 && !(mayFail && status === 1)) throw new Error(`${command.join(" ")} failed:\n${stderr}`);
  return {
    seconds,
    megabytes:
      timed === command
        ? Number.NaN
        : Number(readFileSync(inScratch("peak"), "utf8").trim().split("\n").at(-1)) / 1024,
  };
}

const large = tenfold(readFileSync(p5subset, "utf8"));
const files = {
  "large.xml": large.source,
  "large.odd": large.odd,
};
for (const [name, text] of Object.entries(files)) writeFileSync(inScratch(name), text);

const baseline = `new (require("fast-xml-parser").XMLParser)({ preserveOrder: true, ignoreAttributes: false, processEntities: false })
  .parse(require("fs").readFileSync(process.argv[1], "utf8"))`;
const odds = [
  ...["tei_bare", "tei_lite", "tei_all", "tei_allPlus"].map((name) => [name, exemplar(name), p5subset]),
  [
    "MEI",
    join(data, "corpus/mei/customizations/mei-basic.xml"),
    join(data, "corpus/mei/source/mei-source.xml"),
  ],
];
const empty = (folder) => () => rmSync(inScratch(folder), { recursive: true, force: true });

mkdirSync(inScratch("project"));
const target = { odd: exemplar("tei_all"), outputs: { rng: "out/tei_all.rng", docs: "out/site" } };
writeFileSync(inScratch("project/config.json"), JSON.stringify({ targets: [target] }));
const build = odd2rng("build", "--config", inScratch("project/config.json"));

/** These cases need the two RELAX NG schemas of DocBook 5, which Debian has in docbook5-xml. */
function docBookCases() {
  const folder = process.env.ODD2RNG_BENCH_DOCBOOK ?? "/usr/share/xml/docbook/schema/rng/5.0";
  const schemas = ["docbook.rng", "docbookxi.rng"].map((name) => join(folder, name));
  if (!schemas.every(existsSync)) {
    console.error(`DocBook is not in ${folder}, so its cases are left out.`);
    return [];
  }

  const text = inScratch("docbook.xml");
  writeFileSync(text, '<para xmlns="http://docbook.org/ns/docbook" version="5.0">A text.</para>');
  const validateBoth = 'text=$1 one=$2 other=$3; shift 3; "$@" "$one" "$text" && "$@" "$other" "$text"';
  return [
    {
      name: "DocBook, validation under both",
      command: ["sh", "-c", validateBoth, "sh", text, ...schemas, ...odd2rng("validate")],
    },
    {
      name: "DocBook, diff",
      command: odd2rng("diff", ...schemas),
      target: ["DocBook, validation under both", 10],
    },
  ];
}

const everyCase = [
  { name: "bare Node", command: [process.execPath, "-e", "0"] },
  { name: "B", command: [process.execPath, "-e", baseline, p5subset] },
  ...odds.flatMap(([name, odd, source]) => [
    {
      name,
      command: odd2rng(odd, "--source", source, "-o", inScratch(`${name}.rng`)),
      target: [`${name}, peer`, { tei_all: 1 / 45, tei_allPlus: 1 / 20, MEI: 1 / 25 }[name]],
      mostMegabytes: name === "tei_all" && 100,
    },
    ...(peer
      ? [
          {
            name: `${name}, peer`,
            command: ["sh", "-c", `${peer} "$@"`, "sh", odd, inScratch("peer.rng"), source],
            rounds: 3,
          },
        ]
      : []),
  ]),
  {
    name: "tei_all, empty cache",
    command: odd2rng(exemplar("tei_all"), "-o", inScratch("cold.rng")),
    cache: inScratch("cold"),
    before: empty("cold"),
    target: ["B", 1],
  },
  {
    name: "tei_all, ten times over",
    command: odd2rng(inScratch("large.odd"), "-o", inScratch("large.rng")),
    target: ["tei_all", 12],
  },
  {
    name: "tei_all, docs",
    command: odd2rng("docs", exemplar("tei_all"), "-o", inScratch("site")),
    before: empty("site"),
    target: ["B", 4],
  },
  { name: "build, in full", command: build, before: empty("project/out") },
  { name: "build, nothing changed", command: build, target: ["build, in full", 0.1] },
  ...["xsd", "dtd"].map((to) => ({
    name: `tei_all, as ${to}`,
    command: odd2rng(exemplar("tei_all"), "-o", inScratch(`tei_all.${to}`)),
    target: ["tei_all", 2],
  })),
  {
    name: "tei_all, diff of 4.4.0 and 4.11.0",
    command: odd2rng(
      "diff",
      exemplar("tei_all"),
      "--old-source",
      "tei:4.4.0",
      "--new-source",
      "tei:4.11.0",
      "--witnesses",
      inScratch("witnesses"),
    ),
    before: empty("witnesses"),
    target: ["tei_all", 10],
  },
  ...docBookCases(),
  ...(await validationCases({ data, inScratch, odd2rng, empty })),
  ...limitCases({ inScratch, odd2rng }),
  ...editingCases({ program, odd2rng, inScratch, env, teiAll: readFileSync(exemplar("tei_all"), "utf8") }),
];

// An argument picks the cases whose names match it, and those that they are measured against.
// B is the unit.
const picked = everyCase.filter(({ name }) => new RegExp(process.argv[2] ?? "").test(name));
const needed = ["B", ...picked.flatMap(({ name, target }) => [name, target?.[0]])];
const cases = everyCase.filter(({ name }) => needed.includes(name));

// Round 0 fills the cache and is not counted. The cases take turns, so that a busy moment does not fall on one alone.
const samples = new Map(cases.map(({ name }) => [name, []]));
for (let round = 0; round <= rounds; round++) {
  console.error(`Round ${round} of ${rounds}`);
  for (const each of cases.filter(({ command, rounds: own = rounds }) => command && round <= own)) {
    // The caches are complete after three runs.
    for (let run = 0; round === 0 && !each.rounds && run < 2; run++) measure(each);
    const sample = measure(each);
    if (round > 0) samples.get(each.name).push(sample);
  }
}
for (const each of cases.filter((each) => each.samples)) {
  console.error(each.name);
  samples.set(each.name, await each.samples());
}

const peakOf = (name) => median(samples.get(name).map(({ megabytes }) => megabytes));
const secondsOf = (name) => median(samples.get(name).map(({ seconds }) => seconds));
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, median of ${rounds}\n`);
console.log("| Case | Seconds | × B | Peak MB | Ratio | Target |\n| --- | ---: | ---: | ---: | --- | --- |");
for (const { name, target, mostMegabytes } of cases) {
  const [other, most, measured = secondsOf] =
    target?.[2] === "memory" ? [target[0], target[1], peakOf] : target || [];
  const ratio = samples.has(other) ? measured(name) / measured(other) : undefined;
  const verdicts = [
    ratio &&
      most &&
      `${Number(most.toFixed(3))} × ${other}${measured === peakOf ? ", in memory" : ""}: ${ratio <= most ? "met" : "missed"}`,
    mostMegabytes && `${mostMegabytes} MB: ${peakOf(name) <= mostMegabytes ? "met" : "missed"}`,
  ];
  const cells = [
    name,
    secondsOf(name)?.toFixed(2),
    secondsOf(name) && (secondsOf(name) / secondsOf("B")).toFixed(2),
    Math.round(peakOf(name)) || "",
    ratio && other !== "B" ? `${ratio.toPrecision(3)} × ${other}` : "",
    verdicts.filter(Boolean).join("; "),
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

// A family has a case for each set of texts, and is judged by the median and the least of their speeds.
for (const family of new Set(cases.flatMap((each) => each.family ?? []))) {
  const speeds = cases
    .filter((each) => each.family === family && samples.has(each.target[0]))
    .map(({ name, target: [other] }) => secondsOf(other) / secondsOf(name))
    .sort((a, b) => a - b);
  if (speeds.length === 0) continue;

  const middle = (speeds[(speeds.length - 1) >> 1] + speeds[speeds.length >> 1]) / 2;
  const judged = (speed, wanted) =>
    speed.toFixed(2) + (wanted ? ` (target ${wanted}: ${speed >= wanted ? "met" : "missed"})` : "");
  console.log(
    `\n${family.name}: median ${judged(middle, family.median)}, least ${judged(speeds[0], family.least)}`,
  );
}
rmSync(scratch, { recursive: true });
