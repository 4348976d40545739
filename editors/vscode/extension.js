const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

/** The project's own odd2rng comes first, so that the editor and the project's CI give one verdict. */
function serverOptions() {
  const settings = workspace.getConfiguration("odd2rng");
  const args = ["lsp", "--stdio", ...settings.get("arguments")];
  const installed = (workspace.workspaceFolders ?? [])
    .map(({ uri }) => join(uri.fsPath, "node_modules", "odd2rng", "dist", "odd2rng.cjs"))
    .find((path) => existsSync(path));
  if (installed) return { command: "node", args: [installed, ...args] };

  // On Windows, npm installs a command as a batch file, which only a shell starts.
  const shell = process.platform === "win32";
  const quoted = (word) => (shell && /\s/.test(word) ? `"${word}"` : word);
  return { command: quoted(settings.get("command")), args: args.map(quoted), options: { shell } };
}

exports.activate = () => {
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "xml" }));
  client = new LanguageClient("odd2rng", "odd2rng", serverOptions(), { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
