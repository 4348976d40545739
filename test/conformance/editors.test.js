import { chmodSync, cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bin, folderWith, read, run } from "../support/files.js";
import { env } from "./shared.js";

const steps = `
local function wait(test) assert(vim.wait(60000, test, 20), "nothing came") end
local function ask(method, line, character)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
  return select(2, next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000))).result
end
local function has(buffer, words)
  return function()
    for _, found in ipairs(vim.diagnostic.get(buffer)) do
      if found.message:find(words, 1, true) then return true end
    end
  end
end
local seen = {}
vim.o.hidden = true
vim.cmd("edit text.xml")
local text = vim.api.nvim_get_current_buf()
wait(has(text, '"part" is not a valid value'))
seen.values = vim.tbl_map(function(item) return item.label end, ask("completion", 13, 17))
seen.hover = ask("hover", 13, 8).contents.value
seen.definition = ask("definition", 14, 10)[1].uri

vim.cmd("edit starter.odd")
vim.cmd([[%s/ident="section"/ident="part"/]])
wait(function() return #vim.diagnostic.get(text) == 0 end)
vim.api.nvim_buf_set_lines(text, 15, 15, false, { "<p><date>soon</date></p>" })
wait(has(text, "Give the date in standard form."))
io.stdout:write(vim.fn.json_encode(seen))`;

test("Neovim, set up as the manual says, follows an ODD that is not saved", async () => {
  const cwd = folderWith({
    "init.lua": /```lua\n(.*?)```/s.exec(read("docs/editors.md"))[1],
    "steps.lua": `local ok, failure = pcall(function() ${steps} end)\nif not ok then io.stderr:write(failure) end\nvim.cmd(ok and "qall!" or "cquit")`,
    "bin/odd2rng": `#!/bin/sh\nexec node '${bin}' "$@" --offline\n`,
    "starter.odd": read("odd/starter.odd"),
    "text.xml": read("odd/starter-text.xml")
      .replace("?>\n", '?>\n<?xml-model href="starter.odd"?>\n')
      .replace("chapter", "part"),
  });
  chmodSync(join(cwd, "bin/odd2rng"), 0o755);
  const home = Object.fromEntries(
    ["CACHE", "DATA", "STATE"].map((name) => [`XDG_${name}_HOME`, join(cwd, name)]),
  );
  const { status, stdout, stderr } = await run(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile steps.lua"],
    {
      cwd,
      env: { ...env, ...home, PATH: `${join(cwd, "bin")}:${process.env.PATH}` },
    },
  );
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual({
    values: ["chapter", "section"],
    hover: expect.stringMatching(/^<div>\n\n\(text division\) contains/),
    definition: expect.stringMatching(/^file:.*p5subset\.xml$/),
  });
});

test("one command packages the extension for VS Code, with the client that it needs", async () => {
  const cwd = folderWith({ "package.json": read("package.json") });
  cpSync("editors", join(cwd, "editors"), {
    recursive: true,
    filter: (path) => !/node_modules|\.vsix$/.test(path),
  });
  const { status, stderr } = await run("npm", ["run", "vsix"], { cwd });
  expect(status, stderr).toBe(0);

  const { stdout } = await run("python3", ["-m", "zipfile", "-l", "editors/vscode/odd2rng.vsix"], { cwd });
  expect(stdout).toMatch(/extension\/extension\.js/);
  expect(stdout).toMatch(/extension\/node_modules\/vscode-languageclient\/node\.js/);
  expect(stdout).not.toMatch(/vsce/);
});
