import { unsupported } from "../errors.js";

const year = "(?<year>-?(?:[1-9]\\d{4,}|\\d{4}))";
const date = `${year}-(?<month>\\d\\d)-(?<day>\\d\\d)`;
const time = "(?<hour>[01]\\d|2[0-4]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)";
const zone = "(?<zone>Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?";
const forms = { date, dateTime: `${date}T${time}`, gYear: year, gYearMonth: `${year}-(?<month>\\d\\d)` };

export type MomentType = keyof typeof forms;
export const momentTypes: readonly MomentType[] = ["date", "dateTime", "gYear", "gYearMonth"];

const expressions = new Map(momentTypes.map((type) => [type, new RegExp(`^${forms[type]}${zone}$`)]));

/** A date, or a date and time. */
export class Moment {
  readonly type: MomentType;
  /** Its canonical form. */
  readonly text: string;
  /** Its fields as they are written, held as if they were UTC. */
  readonly fields: Date;
  /** Milliseconds on the time line. With no zone of its own, it is in the machine's. */
  readonly instant: number;

  constructor(type: MomentType, text: string, fields: Date, minutesEast: number) {
    this.type = type;
    this.text = text;
    this.fields = fields;
    this.instant = fields.getTime() - minutesEast * 60_000;
  }
}

/** Undefined for what is not of the type. */
export function parseMoment(type: MomentType, text: string): Moment | undefined {
  const parts = expressions.get(type)?.exec(text)?.groups;
  if (!parts) return undefined;

  const { year = "", month = "1", day = "1", hour = "0", minute = "0", second = "0", zone } = parts;
  // These have another canonical form, or differ between the versions of XML Schema.
  if (year.length > 5 || Number(year) === 0 || hour === "24" || second.includes(".")) unsupported();
  if (Number(year) < 0 && month === "02" && day === "29") unsupported();

  const fields = new Date(0);
  fields.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (fields.getUTCMonth() !== Number(month) - 1 || fields.getUTCDate() !== Number(day)) return undefined;
  fields.setUTCHours(Number(hour), Number(minute), Number(second));
  return new Moment(type, text.replace(/[+-]00:00$/, "Z"), fields, minutesEastOf(zone));
}

function minutesEastOf(zone: string | undefined): number {
  if (zone === undefined) return -new Date().getTimezoneOffset();
  if (zone === "Z") return 0;
  return (zone.startsWith("-") ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
}

export function today(): Moment | undefined {
  const east = minutesEastOf(undefined);
  const day = new Date(Date.now() + east * 60_000).toISOString().slice(0, 10);
  const zone = new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16);
  return parseMoment("date", `${day}${east < 0 ? "-" : "+"}${zone}`);
}
