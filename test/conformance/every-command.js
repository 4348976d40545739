// Runs each command under whichever Node runs this file, which needs no test runner and so can be Node for Windows.
// It prints a line for each step, and exits with 1 if any fails. Its argument is an empty folder to work in.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { bin, example, read, run } from "../support/files.js";
import { startServer } from "../support/lsp.js";
import { startPlayground } from "../support/playground.js";

const [, , top, share] = process.argv;
const cwd = join(top, "Lettres à Zoë (1)");
process.env.ODD2RNG_CACHE_DIR = join(top, "cache à moi");
cpSync(example(""), cwd, { recursive: true });
mkdirSync(join(cwd, "mes textes"));
for (const name of ["été.xml", "hiver #2.xml"]) cpSync(example("letter.xml"), join(cwd, "mes textes", name));

const attempt = (words, options) => run(process.execPath, [bin, "--offline", ...words], { cwd, ...options });
async function odd2rng(words, options) {
  const { status, stdout, stderr } = await attempt(words, options);
  assert.equal(status, 0, `${words.join(" ")}\n${stdout}${stderr}`);
  assert.doesNotMatch(stderr, /Warning:|unexpected fault/);
  return stdout;
}

async function until(isSo) {
  for (let tries = 0; !isSo(); tries++) {
    assert.ok(tries < 600, `it never came to pass that ${isSo}`);
    await sleep(100);
  }
}

const steps = {
  async compile() {
    for (const to of ["rng", "rnc", "xsd", "dtd", "sch", "odd", "json"])
      await odd2rng(["letters.odd", "-o", join("sortie é", `letters.${to}`)]);
    assert.equal(await odd2rng(["-"], { input: read(cwd, "letters.odd") }), await odd2rng(["letters.odd"]));
    assert.match(await odd2rng(["letters.odd", "--xslt", "report"]), /\| u \| lines \|/);
  },
  async inline() {
    assert.match(await odd2rng(["inline", "sortie é/letters.rnc"]), /<define name="tei_ship">/);
  },
  async "validate, with threads"() {
    for (const texts of ["mes textes", "mes textes/*.xml", join(cwd, "mes textes", "*.xml")])
      assert.match(await odd2rng(["validate", "letters.odd", texts, "--jobs", "2"]), /2 documents: 2 valid/);

    // Only a helper thread can give the small document's verdict after the large one has exhausted the memory.
    writeFileSync(join(cwd, "huge.xml"), `<a>${'<b n="1"><c/>t</b>'.repeat(600_000)}</a>`);
    writeFileSync(join(cwd, "large.xml"), read(cwd, "letter.xml") + " ".repeat(2 ** 20));
    const env = { NODE_OPTIONS: "--max-old-space-size=64" };
    const { stdout, stderr } = await attempt(["validate", "letters.odd", "huge.xml", "large.xml"], { env });
    assert.match(stdout + stderr, /2 documents: 1 valid.*not enough memory/s);
  },
  async "diff and explain"() {
    await odd2rng([
      "diff",
      "sortie é/letters.rng",
      "letters.odd",
      "--fail-on",
      "change",
      "--texts",
      "mes textes",
    ]);
    assert.match(await odd2rng(["explain", "letters.odd", "p/date"]), /^Yes/);
  },
  async docs() {
    await odd2rng(["docs", "letters.odd", "-o", "le site"]);
    writeFileSync(join(cwd, "upper.odd"), read(cwd, "letters.odd").replaceAll('"ship"', '"Ship"'));
    await odd2rng(["docs", "upper.odd", "-o", "le site"]);
    assert.equal(
      readdirSync(join(cwd, "le site")).filter((name) => /^ref-ship\.html$/i.test(name)).length,
      1,
    );
  },
  async canonicalize() {
    assert.match(await odd2rng(["canonicalize", "letters.odd", "mes textes/été.xml"]), /<name/);
  },
  async build() {
    const outputs = { rng: "bâti/a b.rng", docs: "bâti/site" };
    const validate = [{ schemas: [outputs.rng], documents: ["mes textes"] }];
    writeFileSync(
      join(cwd, "odd2rng.config.json"),
      JSON.stringify({ targets: [{ odd: "letters.odd", outputs }], validate }),
    );
    await odd2rng(["build", "--jobs", "2"]);
    await odd2rng(["build", "--check"]);
  },
  async fetch() {
    await odd2rng(["fetch", "https://example.org/library.xml", "--from", "library.xml"]);
    writeFileSync(
      join(cwd, "remote.odd"),
      read(cwd, "letters.odd").replace('"library.xml"', '"https://example.org/library.xml"'),
    );
    await odd2rng(["fetch", "remote.odd"]);
  },
  async watch() {
    const child = spawn(process.execPath, [bin, "letters.odd", "-o", "watched.rng", "--watch", "--offline"], {
      cwd,
      stdio: "ignore",
    });
    try {
      await until(() => existsSync(join(cwd, "watched.rng")));
      writeFileSync(join(cwd, "saving"), read(cwd, "letters.odd").replace('ident="hand"', 'ident="pigeon"'));
      renameSync(join(cwd, "saving"), join(cwd, "letters.odd"));
      await until(() => read(cwd, "watched.rng").includes("pigeon"));
    } finally {
      child.kill();
      cpSync(example("letters.odd"), join(cwd, "letters.odd"));
    }
  },
  async lsp() {
    // VS Code writes the drive letter in lower case.
    const server = await startServer(
      [process.execPath, bin],
      cwd.replace(/^[A-Z]:/, (drive) => drive.toLowerCase()),
    );
    const text = read(cwd, "letter.xml").replace("?>", '?><?xml-model href="letters.odd"?>');
    await server.set("typé.xml", text.replace(/ when="[^"]*"/, ""));
    const [finding] = await server.diagnostics("typé.xml", ({ length }) => length > 0);
    assert.equal(await server.stop(), 0);
    assert.equal(finding.code, "schematron");
  },
  async playground() {
    const { address, stop } = await startPlayground([process.execPath, bin], [join(cwd, "letters.odd")]);
    assert.equal((await fetch(`${address}playground.json`).finally(stop)).status, 200);
  },
  async library() {
    const { validate } = await import(pathToFileURL(join(dirname(bin), "lib/index.js")));
    const texts = ["été.xml", "hiver #2.xml"].map((name) => join(cwd, "mes textes", name));
    assert.equal((await validate([join(cwd, "letters.odd")], texts, { jobs: 2 })).valid, true);
  },
};

/** A folder by one of the ways in which Windows can spell it. */
async function tryFolder(folder) {
  const within = (...names) => [folder, ...names].join(folder.includes("/") ? "/" : "\\");
  const expected = await odd2rng(["letters.odd"]);
  await odd2rng([within("letters.odd"), "-o", within("new", "spelt.rng")], { cwd: top });
  assert.equal(read(cwd, "new", "spelt.rng"), expected);
  await odd2rng([within("letters.odd"), "-o", within("new", "spelt.odd")], { cwd: top });
  assert.match(read(cwd, "new", "spelt.odd"), /url="\.\.\/chart\.rng"/);

  for (const texts of [within("mes textes"), within("mes textes", "*.xml")])
    assert.match(
      await odd2rng(["validate", within("letters.odd"), texts, "--jobs", "2"], { cwd: top }),
      /2 valid/,
    );
  await odd2rng(["build", "--check", "--config", within("odd2rng.config.json")], { cwd: top });

  // The rules of a schema that only the text names may read beside the text, however that folder is spelt.
  const rule = `<rule context="/*"><assert test="doc('library.xml')">No library.</assert></rule>`;
  writeFileSync(
    join(cwd, "beside.sch"),
    `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2"><pattern>${rule}</pattern></schema>`,
  );
  writeFileSync(join(cwd, "modelled.xml"), '<?xml-model href="beside.sch"?><a/>');
  await odd2rng(["validate", "--xml-model", within("modelled.xml")], { cwd: top });

  const overwriting = await attempt(["letters.odd", "-o", within("library.xml")]);
  assert.match(overwriting.stderr, /is also an input/);
  assert.match(
    (await attempt(["validate", "letters.odd", within("chart.rng")])).stderr,
    /^[^%\n]*chart\.rng:\d+:\d+: error/,
  );
}

if (process.platform === "win32") {
  // Under Wine, Node can listen but cannot connect, so the test asks for the playground's page from Linux.
  delete steps.playground;
  Object.assign(steps, {
    "a drive letter in upper case": () => tryFolder(cwd.replace(/^./, (drive) => drive.toUpperCase())),
    "a drive letter in lower case": () => tryFolder(cwd.replace(/^./, (drive) => drive.toLowerCase())),
    "forward slashes": () => tryFolder(cwd.replaceAll("\\", "/")),
    "a UNC path": () => tryFolder(cwd.replace(top, share)),
    async "a drive letter in another case than the current folder's"() {
      const lower = cwd.replace(/^./, (drive) => drive.toLowerCase());
      await odd2rng([join(lower, "letters.odd"), "-o", "mixed.odd"]);
      assert.match(read(cwd, "mixed.odd"), /url="chart\.rng"/);
    },
    async "backslashes in a configuration, and a catalog in the environment"() {
      const targets = [{ odd: ".\\remote.odd", outputs: { rng: "bâti\\c.rng" } }];
      const validate = [{ schemas: ["bâti\\c.rng"], documents: ["mes textes\\*.xml"] }];
      writeFileSync(join(cwd, "windows.json"), JSON.stringify({ targets, validate }));
      const entry = '<uri name="https://example.org/library.xml" uri="library.xml"/>';
      writeFileSync(
        join(cwd, "catalog.xml"),
        `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entry}</catalog>`,
      );
      await odd2rng(["build", "--no-cache", "--config", "windows.json"], {
        env: { XML_CATALOG_FILES: join(cwd, "catalog.xml") },
      });
      assert.ok(existsSync(join(cwd, "bâti", "c.rng")));
    },
  });
}

for (const [name, step] of Object.entries(steps)) {
  const failure = await step().then(
    () => undefined,
    (thrown) => thrown,
  );
  console.log(failure ? `FAILED ${name}: ${failure.stack.slice(0, 1500)}` : `ok ${name}`);
  if (failure) process.exitCode = 1;
}
process.exit();
