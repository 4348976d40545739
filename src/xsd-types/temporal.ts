/** Seconds since 1970 in UTC; a moment without a zone is placed as if it were in UTC. */
export interface Moment {
  readonly seconds: number;
  readonly hasZone: boolean;
}

const year = "(?<year>-?(?:[1-9]\\d{4,}|\\d{4}))";
const month = "(?<month>0[1-9]|1[0-2])";
const day = "(?<day>0[1-9]|[12]\\d|3[01])";
// Jing takes a point with no digit after it, so documents may have one.
const time = "(?<hour>[01]\\d|2[0-4]):(?<minute>[0-5]\\d):(?<second>(?:[0-5]\\d|60)(?:\\.\\d*)?)";
const zone = "(?<zone>Z|[+-](?:(?:0\\d|1[0-3]):[0-5]\\d|14:00))?";

export const momentForms: Readonly<Record<string, string>> = {
  dateTime: `${year}-${month}-${day}T${time}`,
  time,
  date: `${year}-${month}-${day}`,
  gYearMonth: `${year}-${month}`,
  gYear: year,
  gMonthDay: `--${month}-${day}`,
  gDay: `---${day}`,
  gMonth: `--${month}`,
};

const secondsPerDay = 86_400;

/** Days since 1970 to the first of a month, which may lie outside 0 to 11. The calendar repeats every 400 years. */
function daysTo(fullYear: number, monthIndex: number): number {
  const years = fullYear + Math.floor(monthIndex / 12);
  const cycles = Math.floor((years - 2000) / 400);
  return (
    Date.UTC(years - cycles * 400, ((monthIndex % 12) + 12) % 12) / 1000 / secondsPerDay + cycles * 146_097
  );
}

export function momentParser(form: string): (text: string) => Moment | undefined {
  const expression = new RegExp(`^${form}${zone}$`);
  return (text) => {
    const parts = expression.exec(text)?.groups;
    if (!parts) return undefined;

    // There is no year 0, so the year before 1 is a leap year. A date without a year is placed in one too.
    const written = Number(parts.year ?? 2000);
    const fullYear = written < 0 ? written + 1 : written;
    const monthIndex = Number(parts.month ?? 1) - 1;
    const days = daysTo(fullYear, monthIndex) + Number(parts.day ?? 1) - 1;
    const clock = Number(parts.hour ?? 0) * 3600 + Number(parts.minute ?? 0) * 60 + Number(parts.second ?? 0);
    if (
      written === 0 ||
      days >= daysTo(fullYear, monthIndex + 1) ||
      (parts.hour === "24" && clock > secondsPerDay)
    )
      return undefined;

    const [, sign = "+", hours = 0, minutes = 0] = /([+-])(\d+):(\d+)/.exec(parts.zone ?? "") ?? [];
    const offset = Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
    return { seconds: days * secondsPerDay + clock - offset, hasZone: parts.zone !== undefined };
  };
}

/** XML Schema 3.2.7.4: NaN where a missing zone leaves the order open. */
export function compareMoments(one: Moment, other: Moment): number {
  const apart = one.seconds - other.seconds;
  return one.hasZone === other.hasZone || Math.abs(apart) > 14 * 3600 ? Math.sign(apart) : Number.NaN;
}

export interface Duration {
  readonly months: number;
  readonly seconds: number;
}

const duration =
  /^(-)?P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/;

export function parseDuration(text: string): Duration | undefined {
  const match = duration.exec(text);
  if (!match) return undefined;

  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = match
    .slice(2)
    .map((part) => Number(part ?? 0));
  const sign = match[1] ? -1 : 1;
  return {
    months: sign * (years * 12 + months),
    seconds: sign * (days * secondsPerDay + hours * 3600 + minutes * 60 + seconds),
  };
}

/** XML Schema 3.2.6.2: the order holds only if it is the same from each of four dates. */
export function compareDurations(one: Duration, other: Duration): number {
  const starts = [
    [1696, 8],
    [1697, 1],
    [1903, 2],
    [1903, 6],
  ] as const;
  const [first = 0, ...rest] = starts.map(([startYear, startMonth]) => {
    const end = ({ months, seconds }: Duration): number =>
      daysTo(startYear, startMonth + months) * secondsPerDay + seconds;
    return Math.sign(end(one) - end(other));
  });
  return rest.every((order) => order === first) ? first : Number.NaN;
}
