// The cases that are timed within a process that keeps running: a watch, the language server and the playground.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { launchChromium } from "../test/conformance/chromium.js";
import { startServer } from "../test/support/lsp.js";
import { startPlayground } from "../test/support/playground.js";
import { teiDocument } from "./bench-inputs.js";

const rebuild = "tei_all, rebuild under --watch";

/** The seconds of each of the first 21 edits, with a pause before it. */
async function timeEdits(edit, pauseMs = 300) {
  const samples = [];
  for (let count = 0; count < 21; count++) {
    await sleep(pauseMs);
    const started = performance.now();
    const seconds = await edit(count);
    samples.push({ seconds: seconds ?? (performance.now() - started) / 1000 });
  }
  return samples;
}

async function rebuilds({ odd2rng, inScratch, env, teiAll }) {
  const odd = inScratch("watched.odd");
  writeFileSync(odd, teiAll);
  const [command, ...words] = odd2rng(odd, "-o", inScratch("watched.rng"), "--watch");
  const child = spawn(command, words, { env });
  await once(child.stderr, "data");

  const samples = await timeEdits(async (count) => {
    writeFileSync(odd, teiAll.replace('ident="tei_all"', `ident="edit${count}"`));
    await once(child.stderr, "data");
  });
  child.kill();
  return samples;
}

/** Gives `work` a server with a text of 1 MB open, a place in a paragraph half way down, and a way to type there. */
async function withServer({ program, inScratch, env, teiAll }, work) {
  writeFileSync(inScratch("edited.odd"), teiAll);
  const server = await startServer(program, inScratch(""), { env });
  const text = `<?xml-model href="edited.odd"?>\n${teiDocument(1e6)}`;
  await server.set("edited.xml", text);
  await server.diagnostics("edited.xml");

  const line = text.slice(0, text.indexOf("<p>We lay", text.length / 2)).split("\n").length - 1;
  const at = (offset) => ({ line, character: "<p>".length + offset });
  let typed = "";
  const type = (next) => {
    const range = { start: at(0), end: at(typed.length) };
    typed = next;
    return server.edit("edited.xml", { range, text: next });
  };
  return work({ server, at, type }).finally(() => server.stop());
}

/** Each edit brings a fault or mends it. */
async function keystroke({ server, type }, count) {
  await type(count % 2 ? "" : `<x${count}/>`);
  await server.diagnostics("edited.xml", ({ length }) => length === (count % 2 ? 0 : 1));
}

function completions({ server, at, type }) {
  return timeEdits(async (count) => {
    const start = `<${"per".slice(0, count % 4)}`;
    await type(start);
    const items = await server.ask("completion", "edited.xml", { position: at(start.length) });
    if (!items.some(({ label }) => label === "persName")) throw new Error("persName is not offered");
  });
}

/** The server's resident memory at each of 1,000 edits. Only Linux tells it. */
async function residentMegabytes(editor) {
  const samples = [];
  for (let count = 0; count < 1000; count++) {
    await keystroke(editor, count);
    const status = readFileSync(`/proc/${editor.server.child.pid}/status`, "utf8");
    samples.push(Number(/VmRSS:\s*(\d+)/.exec(status)[1]) / 1024);
  }
  return samples;
}

/** From an edit of the ODD to the new verdict on the text, by the page's own clock. */
async function playgroundEdits({ program, inScratch, env, teiAll }) {
  const [odd, text] = [inScratch("played.odd"), inScratch("played.xml")];
  const change = '<elementSpec mode="delete"\nident="sic"/>';
  writeFileSync(odd, teiAll.replace(/<schemaSpec[^>]*>/, `$&${change}`));
  writeFileSync(text, teiDocument(100));
  const [server, browser] = await Promise.all([startPlayground(program, [odd, text], env), launchChromium()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(server.address);
    await page.locator("#text-problems", { hasText: '"sic"' }).waitFor();
    await page.getByRole("textbox", { name: "ODD", exact: true }).focus();
    await page.keyboard.press("ControlOrMeta+Home");
    for (const _ of readFileSync(odd, "utf8").split('\nident="sic"')[0].split("\n"))
      await page.keyboard.press("ArrowDown");

    return await timeEdits(async (count) => {
      const name = count % 2 ? "sic" : "corr";
      await page.keyboard.press("Shift+End");
      await page.evaluate((wanted) => {
        const list = document.getElementById("text-problems");
        globalThis.taken = new Promise((resolve) => {
          let started;
          addEventListener(
            "beforeinput",
            () => {
              started = performance.now();
            },
            { once: true, capture: true },
          );
          new MutationObserver(
            () => list.textContent.includes(`element "${wanted}"`) && resolve(performance.now() - started),
          ).observe(list, { childList: true, subtree: true });
        });
      }, name);
      await page.keyboard.insertText(`ident="${name}"/>`);
      const milliseconds = await page.evaluate(() => globalThis.taken);
      await page.keyboard.press("Home");
      return milliseconds / 1000;
    }, 1500);
  } finally {
    server.stop();
    await browser.close();
  }
}

export function editingCases(bench) {
  let resident;
  const memory = async (from, to) => {
    resident ??= await withServer(bench, residentMegabytes);
    // It rises and falls with garbage collection, so the peaks are compared.
    return [{ megabytes: Math.max(...resident.slice(from, to)) }];
  };
  return [
    { name: rebuild, samples: () => rebuilds(bench), target: ["B", 0.06] },
    { name: "playground, an edit of tei_all", samples: () => playgroundEdits(bench), target: [rebuild, 2] },
    { name: "lsp, completion", samples: () => withServer(bench, completions), target: ["B", 0.085] },
    {
      name: "lsp, diagnostics",
      samples: () => withServer(bench, (editor) => timeEdits((count) => keystroke(editor, count))),
      target: ["B", 0.28],
    },
    { name: "lsp, edits 201 to 400", samples: () => memory(200, 400) },
    {
      name: "lsp, edits 801 to 1,000",
      samples: () => memory(800, 1000),
      target: ["lsp, edits 201 to 400", 1.1, "memory"],
    },
  ];
}
