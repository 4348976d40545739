import type { Position } from "../../diagnostics/diagnostics.js";
import { printable } from "../../diagnostics/format.js";

/**
 * This is the effect of a change on the set of valid documents. "undecided" means that it is not known whether the two
 * schemas differ here, or in which direction.
 */
export type Effect = "narrowing" | "both" | "undecided" | "widening";

/**
 * A witness is a smallest whole document that one schema accepts and the other rejects. ID rules and Schematron are
 * ignored.
 */
export interface Witness {
  /** The file name is `only-old-N.xml` or `only-new-N.xml`, where N is the number of the change. */
  readonly name: string;
  readonly validUnder: "old" | "new";
  readonly text: string;
  /** The fragment is the element of the witness that shows the difference. */
  readonly fragment: string;
}

export interface Change {
  readonly kind: "root" | "element" | "content" | "attribute" | "required" | "value" | "rule";
  readonly effect: Effect;
  /** This is true if a text that the old schema accepts may be invalid under the new schema. */
  readonly mayBreak: boolean;
  readonly message: string;
  /** This is the content model, test or set of values as the old schema has it, if the change is to one of those. */
  readonly before?: string;
  /** This is the same thing as the new schema has it. */
  readonly after?: string;
  /** This lists the local name of every element whose content or attributes the change affects. A wildcard is `*`. */
  readonly elements: readonly string[];
  readonly causes: readonly (Position & {
    readonly side: "old" | "new";
    readonly message: string;
    readonly isRemoval: boolean;
  })[];
  readonly witnesses: readonly Witness[];
  /** This lists the given texts that the change breaks, each with the first place where it breaks. */
  readonly texts: readonly Position[];
}

export interface TextsSummary {
  readonly total: number;
  /** These texts have a fault under the new schema that they do not have under the old. */
  readonly broken: readonly Position[];
  /** These are the URLs of the texts that the old schema rejects too. */
  readonly invalidBefore: readonly string[];
  /** These are the URLs of the texts that the old schema rejects and the new schema accepts. */
  readonly mended: readonly string[];
}

export interface Changes {
  /** The narrowing changes come first. */
  readonly changes: readonly Change[];
  readonly texts: TextsSummary | undefined;
}

const headings: Readonly<Record<Effect, string>> = {
  narrowing: "Narrowing: a valid text may break",
  both: "Both narrowing and widening",
  undecided: "Undecided",
  widening: "Widening: every valid text stays valid",
};
export const effects = Object.keys(headings) as Effect[];
const mostTexts = 5;
const widest = 140;

interface Style {
  heading(text: string): string;
  text(text: string): string;
  code(text: string): string;
  item(number: number, message: string, details: readonly string[]): string;
}

const styles = {
  text: {
    heading: (text) => text,
    text: printable,
    code: printable,
    item: (number, message, details) =>
      [`${String(number).padStart(3)}. ${message}`, ...details.map((line) => `     ${line}`)].join("\n"),
  },
  markdown: {
    heading: (text) => `### ${text}\n`,
    // The entity keeps a forge from taking an attribute's name for a mention of a person.
    text: (text) =>
      printable(text)
        .replace(/[\\`*_[\]<>&|~#$!]/g, "\\$&")
        .replaceAll("@", "@&#8203;"),
    code(text) {
      const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
      return fence.length > 1 ? `${fence} ${printable(text)} ${fence}` : `\`${printable(text)}\``;
    },
    item: (number, message, details) =>
      [
        `${number}. ${message}`,
        ...details.map((line) => `${" ".repeat(String(number).length + 2)}- ${line}`),
      ].join("\n"),
  },
} satisfies Record<string, Style>;

/** Writes the report that a person reads. `nameOf` returns the name to show for a file. */
export function changesReport(
  { changes, texts }: Changes,
  format: keyof typeof styles,
  nameOf: (url: string) => string,
): string {
  const style: Style = styles[format];
  const place = ({ url, line }: Position): string => style.code(`${nameOf(url)}:${line}`);
  const some = (places: readonly Position[]): string =>
    places.slice(0, mostTexts).map(place).join(", ") +
    (places.length > mostTexts ? ` and ${places.length - mostTexts} more` : "");
  const item = ({ message, witnesses, causes: [cause], texts: broken }: Change, number: number): string => {
    const shown = witnesses.map(
      ({ validUnder, fragment }) => `${validUnder === "old" ? "no longer" : "now"} ${style.code(fragment)}`,
    );
    const where = cause && `${cause.isRemoval ? `${style.text(cause.message)}: ` : "see "}${place(cause)}`;
    const evidence = [...shown, ...(where ? [where] : [])];
    const isShort = message.length + evidence.join("; ").length < widest;
    const details = isShort ? [] : evidence.join("; ").length > widest ? evidence : [evidence.join("; ")];
    const head =
      isShort && evidence.length > 0
        ? `${style.text(message)} (${evidence.join("; ")})`
        : style.text(message);
    return style.item(number, head, [...details, ...(broken.length > 0 ? [`breaks ${some(broken)}`] : [])]);
  };

  const sections = effects.flatMap((effect) => {
    const items = changes.flatMap((change, index) =>
      change.effect === effect ? item(change, index + 1) : [],
    );
    return items.length > 0
      ? [style.heading(`${headings[effect]} (${items.length})`), ...items].join("\n")
      : [];
  });
  if (sections.length === 0) sections.push("The two schemas accept the same documents.");
  if (texts) {
    const named = new Set(changes.flatMap((change) => change.texts.map(({ url }) => url)));
    const others = texts.broken.filter(({ url }) => !named.has(url));
    const before =
      texts.invalidBefore.length > 0
        ? ` Invalid under the old schema too: ${texts.invalidBefore.length}.`
        : "";
    const unplaced = others.length > 0 ? ` Not traced to one change: ${some(others)}.` : "";
    sections.push(`Texts that break: ${texts.broken.length} of ${texts.total}.${before}${unplaced}`);
  }
  return `${sections.join("\n\n")}\n`;
}
