/** Abbreviations that stand for one offset, by that offset. */
const UNAMBIGUOUS: Record<string, string> = {
  "-10:00": "HST",
  "-09:00": "AKST HDT",
  "-08:00": "AKDT",
  "-07:00": "MST PDT",
  "-06:00": "MDT",
  "-05:00": "EST",
  "-04:00": "EDT",
  "-03:30": "NST",
  "-03:00": "ADT",
  "-02:30": "NDT",
  "+00:00": "UTC GMT WET",
  "+01:00": "CET MET WAT WEST",
  "+02:00": "CAT CEST EET MEST SAST",
  "+03:00": "EAT EEST IDT MSK",
  "+05:00": "PKT",
  "+07:00": "WIB",
  "+08:00": "AWST HKT WITA",
  "+09:00": "JST KST WIT",
  "+09:30": "ACST",
  "+10:00": "AEST",
  "+10:30": "ACDT",
  "+11:00": "AEDT",
  "+12:00": "NZST",
  "+13:00": "NZDT",
};

/** Abbreviations that several zones use. Each counts only where the local zone's English name fits. */
const AMBIGUOUS: [abbreviation: string, offset: string, localName: RegExp][] = [
  ["AST", "-04:00", /^Atlantic /],
  ["AST", "+03:00", /^Arabian /],
  ["BST", "+01:00", /^British /],
  ["CDT", "-05:00", /^Central (Standard|Daylight)/],
  ["CDT", "-04:00", /^Cuba /],
  ["CST", "-06:00", /^Central (Standard|Daylight)/],
  ["CST", "-05:00", /^Cuba /],
  ["CST", "+08:00", /^(China|Taipei|Taiwan) /],
  ["IST", "+01:00", /^Irish /],
  ["IST", "+02:00", /^Israel /],
  ["IST", "+05:30", /^India /],
  ["PST", "-08:00", /^Pacific /],
  ["PST", "+08:00", /^Philippine /],
  ["SST", "-11:00", /^(American )?Samoa /],
];

const OFFSETS = new Map(
  Object.entries(UNAMBIGUOUS).flatMap(([offset, names]) => names.split(" ").map((name) => [name, offset])),
);

/** The source of a pattern for every abbreviation above. */
export const ZONE_NAMES = [...OFFSETS.keys(), ...new Set(AMBIGUOUS.map(([name]) => name))].join("|");

let localZoneName: string | undefined;

/** In July, when London and Dublin have names of their own. Loading `Intl` is slow, so it waits until needed. */
function nameOfLocalZone(): string {
  const july = new Date().setMonth(6, 15);
  const parts = new Intl.DateTimeFormat("en", { timeZoneName: "long" }).formatToParts(july);
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
}

/** `+02:00` for `CEST`. Nothing for an abbreviation that is unknown, or that could mean several zones. */
export function offsetOfZone(abbreviation: string): string | undefined {
  const sure = OFFSETS.get(abbreviation);
  if (sure) return sure;
  localZoneName ??= nameOfLocalZone();
  const local = localZoneName;
  return AMBIGUOUS.find(([name, , localName]) => name === abbreviation && localName.test(local))?.[1];
}

export const isAmbiguousZone = (abbreviation: string): boolean =>
  AMBIGUOUS.some(([name]) => name === abbreviation);
