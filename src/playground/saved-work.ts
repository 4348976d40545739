import { del, get, set } from "idb-keyval";
import type { PlaygroundSetup } from "../api/playground.js";
import type { Pane, Start } from "./calls.js";
import { say } from "./dom.js";

export type AddedFiles = Pick<Start, "added" | "source">;

/** What the user has done, kept in the browser. A site that is published with another ODD starts afresh. */
export class SavedWork {
  readonly #key: string;

  constructor({ odd, text }: PlaygroundSetup) {
    let hash = 0;
    for (const character of odd.text + text.text)
      hash = (Math.imul(hash, 31) + (character.codePointAt(0) ?? 0)) | 0;
    this.#key = `odd2rng ${location.pathname.replace(/index\.html$/, "")} ${hash}`;
  }

  textOf(pane: Pane): string | undefined {
    try {
      return localStorage.getItem(`${this.#key} ${pane}`) ?? undefined;
    } catch {
      return undefined;
    }
  }

  /** At once, since the page may be left at any moment. */
  saveText(pane: Pane, text: string): void {
    try {
      localStorage.setItem(`${this.#key} ${pane}`, text);
    } catch {
      say("The browser does not keep this text, so download it before you leave.");
    }
  }

  async files(): Promise<AddedFiles> {
    return (
      (await get<AddedFiles>(this.#key).catch(() => undefined)) ?? { added: new Map(), source: undefined }
    );
  }

  async saveFiles(files: AddedFiles): Promise<void> {
    await (files.added.size > 0 ? set(this.#key, files) : del(this.#key)).catch(() =>
      say("The browser does not keep the added files, so add them again after a reload."),
    );
  }
}
