import { commonEnds } from "../../diagnostics/common-ends.js";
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
  /**
   * This lists the given texts that the change breaks, each with the first place where it breaks. A text that only
   * gains a warning is marked.
   */
  readonly texts: readonly (Position & { readonly isWarning?: true })[];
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
const widest = 140;
/**
 * Where the old and the new form of a long model begin or end alike, this many characters of the like part are shown.
 */
const likeContext = 30;
const longestForm = 600;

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
  const list = (places: readonly Position[]): string => places.map(place).join(", ");
  const listed = (verb: string, places: readonly Position[]): string[] =>
    places.length > 0 ? [`${verb} ${list(places)}`] : [];
  const item = (change: Change, number: number): string => {
    const {
      message,
      witnesses,
      causes: [cause],
      texts: broken,
    } = change;
    const forms = abridged(change.before, change.after).flatMap((form, index) =>
      form === undefined ? [] : `${index === 0 ? "old:" : "new:"} ${style.code(form)}`,
    );
    const shown = witnesses.map(
      ({ validUnder, fragment }) => `${validUnder === "old" ? "no longer" : "now"} ${style.code(fragment)}`,
    );
    const where =
      cause &&
      `${cause.isRemoval ? `${cause.side === "old" ? "in the old ODD, " : ""}${style.text(cause.message)}: ` : "see "}${place(cause)}`;
    const evidence = [...shown, ...(where ? [where] : [])];
    const isShort = forms.length === 0 && message.length + evidence.join("; ").length < widest;
    const details = isShort ? [] : evidence.join("; ").length > widest ? evidence : [evidence.join("; ")];
    const head =
      isShort && evidence.length > 0
        ? `${style.text(message)} (${evidence.join("; ")})`
        : style.text(message);
    return style.item(number, head, [
      ...forms,
      ...details.filter(Boolean),
      ...listed(
        "breaks",
        broken.filter(({ isWarning }) => !isWarning),
      ),
      ...listed(
        "warns in",
        broken.filter(({ isWarning }) => isWarning),
      ),
    ]);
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
    const named = new Set(
      changes.flatMap((change) => change.texts.flatMap(({ url, isWarning }) => (isWarning ? [] : url))),
    );
    const others = texts.broken.filter(({ url }) => !named.has(url));
    const stillInvalid = texts.invalidBefore.length - texts.mended.length;
    const worse = texts.broken.filter(({ url }) => texts.invalidBefore.includes(url)).length;
    const ofThose =
      worse > 0 ? `, of which ${worse} ${worse === 1 ? "is" : "are"} counted for having new errors` : "";
    const before = stillInvalid > 0 ? ` Invalid under the old schema too: ${stillInvalid}${ofThose}.` : "";
    const unplaced = others.length > 0 ? ` Not traced to one change: ${list(others)}.` : "";
    sections.push(`Texts that break: ${texts.broken.length} of ${texts.total}.${before}${unplaced}`);
    if (texts.mended.length > 0)
      sections.push(
        `Texts that become valid: ${texts.mended.map((url) => style.code(nameOf(url))).join(", ")}.`,
      );
  }
  return `${sections.join("\n\n")}\n`;
}

/** Shortens the old and the new form of something to the part in which they differ, if they are too long for a line. */
function abridged(before: string | undefined, after: string | undefined): (string | undefined)[] {
  const cut = (form: string | undefined): string | undefined =>
    form && form.length > longestForm ? `${form.slice(0, longestForm)} …` : form;
  if (before === undefined || after === undefined || Math.max(before.length, after.length) <= widest)
    return [before, after].map(cut);

  const { start, end } = commonEnds(before, after);

  // Each cut is made at a space, so that no name is shown in part.
  const head = before.lastIndexOf(" ", Math.max(0, start - likeContext));
  const tailAt = before.indexOf(" ", before.length - end + likeContext);
  const tail = tailAt < 0 ? 0 : before.length - tailAt;
  return [before, after].map((form) =>
    cut(`${head > 0 ? "…" : ""}${form.slice(Math.max(head, 0), form.length - tail)}${tail > 0 ? " …" : ""}`),
  );
}
