// This file restates, as regular expressions of XML Schema, which normalised texts `xsdTypes` takes for each type. Here
// \i and \c stand for the characters that start and continue an NCName.

/** A type accepts what matches `valid` and not `except`. It may or may not accept what matches `doubtful`. */
export interface LexicalSpace {
  readonly valid: string;
  readonly except?: string;
  readonly doubtful?: string;
}

const ncName = "\\i\\c*";
const nameToken = "(\\c|:)+";
const unsigned = "([0-9]+(\\.[0-9]*)?|\\.[0-9]+)";
export const decimal = `[+\\-]?${unsigned}`;
const floating = { valid: `${decimal}([eE][+\\-]?[0-9]+)?|-?INF|NaN` };
const ncNames = { valid: `${ncName}( ${ncName})*` };
// Only the prefix xml is declared in every document.
const qName = { valid: `(xml:)?${ncName}`, doubtful: `${ncName}:${ncName}` };

const base64Digit = "[A-Za-z0-9+/] ?";
const base64End = `${base64Digit}(${base64Digit}[AEIMQUYcgkosw048]|[AQgw] ?=) ?=`;

const scheme = "[a-zA-Z][a-zA-Z0-9+.\\-]*:";
const path = "(/[^?#\\[\\]]*)?([?#].*)?";
const authority = "[^/?#\\[\\]]*|([^/?#\\[\\]@]*@)?\\[[0-9a-fA-F:.]+\\](:[0-9]*)?";
const uri = {
  valid: `(${scheme})?(//(${authority})${path}|/([^/?#\\[\\]]+${path}|([?#].*)?))|${scheme}[^/#].*|[^:/?#\\[\\]]+${path}|([?#].*)?`,
  except: `.*#.*#.*|.*%[0-9a-fA-F]?([^0-9a-fA-F].*)?|(${scheme})?//([?#].*//)?`,
};

const year = "-?([1-9][0-9]{3,8}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])";
// The validator reckons with a longer year inexactly.
const longYear = "-?[1-9][0-9]{9,}";
const month = "(0[1-9]|1[0-2])";
const monthAndDay = `(${month}-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)`;
const fourth = "(0[48]|[2468][048]|[13579][26])";
// XML Schema 1.0 has no year 0, so the leap years before it are -0001, -0005 and so on.
const afterFourth = "(0[59]|[2468][159]|[13579][37])";
const leapYear = `([0-9]*([0-9]{2}${fourth}|(00|${fourth})00)|-[0-9]*([0-9]{2}${afterFourth}|(00|${fourth})01))`;
const date = `(${year}-${monthAndDay}|${leapYear}-02-29)`;
const badYear = "-?(0000|0[0-9]{4,}|[0-9]{10,})-.*";
const longDate = `${longYear}-${month}-[0-3][0-9]`;
const time = "(([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\\.[0-9]*)?|24:00:00(\\.0*)?)";
// A fraction that is small enough is rounded to zero.
const nearMidnight = "24:00:00\\.0{20}[0-9]*";
const zone = "(Z|[+\\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?";

/** The types that take any text are not listed. Each integer type has the space of `integer`, and bounds. */
export const lexicalSpaces: Readonly<Record<string, LexicalSpace>> = {
  language: { valid: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*" },
  Name: { valid: "(\\i|:)(\\c|:)*" },
  NMTOKEN: { valid: nameToken },
  NMTOKENS: { valid: `${nameToken}( ${nameToken})*` },
  NCName: { valid: ncName },
  ID: { valid: ncName },
  IDREF: { valid: ncName },
  ENTITY: { valid: ncName },
  IDREFS: ncNames,
  ENTITIES: ncNames,
  anyURI: uri,
  QName: qName,
  NOTATION: qName,
  boolean: { valid: "true|false|1|0" },
  hexBinary: { valid: "([0-9a-fA-F]{2})*" },
  base64Binary: { valid: `((${base64Digit}){4})*(${base64End})?` },
  decimal: { valid: decimal },
  integer: { valid: "[+\\-]?[0-9]+" },
  float: floating,
  double: floating,
  duration: {
    valid: `-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?(${unsigned}S)?)?`,
    except: ".*[PT]",
  },
  dateTime: {
    valid: `${date}T${time}${zone}`,
    except: badYear,
    doubtful: `(${longDate}T${time}|(${date}|${longDate})T${nearMidnight})${zone}`,
  },
  time: { valid: time + zone, doubtful: nearMidnight + zone },
  date: { valid: date + zone, except: badYear, doubtful: longDate + zone },
  gYearMonth: { valid: `${year}-${month}${zone}`, doubtful: `${longYear}-${month}${zone}` },
  gYear: { valid: year + zone, doubtful: longYear + zone },
  gMonthDay: { valid: `--(${monthAndDay}|02-29)${zone}` },
  gDay: { valid: `---(0[1-9]|[12][0-9]|3[01])${zone}` },
  gMonth: { valid: `--${month}${zone}` },
};
