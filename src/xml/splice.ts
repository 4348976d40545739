import { encodingOf } from "./decode.js";

/**
 * A splice puts `text` in the place of `length` code units. Like every offset in a `SourceFile`, it leaves out the
 * byte-order mark and counts each line end as one line feed.
 */
export interface Splice {
  readonly offset: number;
  readonly length: number;
  readonly text: string;
}

/**
 * Applies ordered splices to a text as it is stored. Its mark and line ends stay, and new lines end as it does there.
 */
export function splicedText(stored: string, splices: readonly Splice[]): string {
  let result = "";
  let done = 0;
  for (const { offset, length, text } of asStored(stored, splices)) {
    result += stored.slice(done, offset) + text;
    done = offset + length;
  }
  return result + stored.slice(done);
}

/**
 * Applies ordered splices to a file, in its own encoding. In an encoding that is not Unicode's, a new character outside
 * ASCII is written as a character reference, so it must be in text or in an attribute's value.
 */
export function splicedBytes(bytes: Uint8Array, url: string, splices: readonly Splice[]): Uint8Array {
  const decoder = new TextDecoder(encodingOf(bytes, url), { ignoreBOM: true });
  const { encoding } = decoder;
  if (encoding.startsWith("utf-")) {
    const text = splicedText(decoder.decode(bytes), splices);
    return encoding === "utf-8" ? new TextEncoder().encode(text) : asUtf16(text, encoding === "utf-16le");
  }

  // The platform has no encoder for these encodings, so the bytes of each old character are kept as they are.
  let stored = "";
  const starts = [0];
  for (let index = 0; index < bytes.length; index++) {
    stored += decoder.decode(bytes.subarray(index, index + 1), { stream: true });
    while (starts.length <= stored.length) starts.push(index + 1);
  }
  const parts: number[][] = [];
  let done = 0;
  for (const { offset, length, text } of asStored(stored, splices)) {
    const ascii = text.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0)};`);
    parts.push([...bytes.subarray(starts[done], starts[offset]), ...new TextEncoder().encode(ascii)]);
    done = offset + length;
  }
  return Uint8Array.from([...parts.flat(), ...bytes.subarray(starts[done])]);
}

/** Returns the splices with the offsets and the line ends of the stored text. */
function asStored(stored: string, splices: readonly Splice[]): Splice[] {
  let index = stored.startsWith("\uFEFF") ? 1 : 0;
  let counted = 0;
  let lineEnd = /\r\n?|\n/.exec(stored)?.[0] ?? "\n";
  const advanceTo = (offset: number): number => {
    for (; counted < offset; counted++) {
      const character = stored.startsWith("\r\n", index) ? "\r\n" : (stored[index] ?? "");
      if (character === "\n" || character.startsWith("\r")) lineEnd = character;
      index += character.length;
    }
    return index;
  };
  return splices.map(({ offset, length, text }) => {
    const start = advanceTo(offset);
    return {
      offset: start,
      length: advanceTo(offset + length) - start,
      text: text.replaceAll("\n", lineEnd),
    };
  });
}

function asUtf16(text: string, isLittleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let index = 0; index < text.length; index++)
    view.setUint16(index * 2, text.charCodeAt(index), isLittleEndian);
  return new Uint8Array(view.buffer);
}
