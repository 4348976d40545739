import type { Range } from "../../diagnostics/diagnostics.js";
import type { SourceFile } from "../../diagnostics/location.js";
import { lineIndex, lineStarts } from "../../diagnostics/location.js";
import type { Cursor, Span } from "../../editing/cursor.js";
import { cursorAt } from "../../editing/cursor.js";
import { nameOfTag, Sketch } from "../../editing/sketch.js";
import { specKinds } from "../../odd/read/read-specs.js";
import { TEI } from "../../xml/namespaces.js";
import { sourceFile } from "../../xml/parse.js";
import type { XmlDocument } from "../../xml/tree.js";
import { copyElement, documentOf, element } from "../../xml/tree.js";

/** One version of a file that is open in the editor. */
export class OpenFile {
  readonly file: SourceFile;
  #sketch: Sketch | undefined;
  #starts: number[] | undefined;

  constructor(url: string, text: string) {
    this.file = sourceFile(text, url);
  }

  get sketch(): Sketch {
    this.#sketch ??= new Sketch(this.file);
    return this.#sketch;
  }

  /** Whether it is to be compiled, or is part of something that is. An ODD may be a text under another schema too. */
  get role(): "odd" | "schema" | "part" | "text" {
    const { url, text } = this.file;
    if (/\.(rng|rnc|sch)$/i.test(url)) return "schema";
    if (
      !/\.odd$/i.test(url) &&
      !/<(\w+:)?((schema|element|class|macro|data|module)Spec|specGrp)[\s>]/.test(text)
    )
      return "text";

    const locals = [...this.sketch.all()]
      .map(nameOfTag)
      .flatMap(({ ns, local }) => (ns === TEI ? local : []));
    if (locals.includes("schemaSpec")) return "odd";
    return /\.odd$/i.test(url) || locals.some((local) => specKinds.has(local) || local === "specGrp")
      ? "part"
      : "text";
  }

  /** Enough of it to find its schemas by. */
  get head(): XmlDocument {
    const { root } = this.sketch;
    const blank = copyElement(element("", root?.name ?? ""), { file: this.file, offset: root?.start ?? 0 });
    return documentOf(blank, this.sketch.prolog());
  }

  cursorAt({ line, column }: Point): Cursor {
    const starts = this.#lineStarts();
    const lineEnd = (starts[line] ?? this.file.text.length + 1) - 1;
    return cursorAt(this.sketch, Math.min((starts[line - 1] ?? lineEnd) + column - 1, lineEnd));
  }

  rangeOf({ start, end }: Span): Range {
    const starts = this.#lineStarts();
    const [first, last] = [lineIndex(starts, start), lineIndex(starts, end)];
    return {
      line: first + 1,
      column: start - (starts[first] ?? 0) + 1,
      endLine: last + 1,
      endColumn: end - (starts[last] ?? 0) + 1,
    };
  }

  #lineStarts(): number[] {
    this.#starts ??= lineStarts(this.file.text);
    return this.#starts;
  }
}

/** Counted from 1, in UTF-16 code units, after any byte-order mark. */
export type Point = Pick<Range, "line" | "column">;
