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

/** Abbreviations that several zones use. Each counts only where one of the local zone's names fits. */
const AMBIGUOUS: [abbreviation: string, offset: string, localName: RegExp][] = [
  ["AST", "-04:00", /^Atlantic |AST4/],
  ["AST", "+03:00", /^Arabian /],
  ["BST", "+01:00", /^British |Jersey|Guernsey|Isle_of_Man|GMT0BST/],
  ["CDT", "-05:00", /^Central (Standard|Daylight)|CST6/],
  ["CDT", "-04:00", /^Cuba /],
  ["CST", "-06:00", /^Central (Standard|Daylight)|CST6/],
  ["CST", "-05:00", /^Cuba /],
  ["CST", "+08:00", /^(China|Taipei|Taiwan) |CST-8/],
  ["IST", "+01:00", /^Irish |Eire/],
  ["IST", "+02:00", /^Israel /],
  ["IST", "+05:30", /^India |IST-5/],
  ["PST", "-08:00", /^Pacific |PST8/],
  ["PST", "+08:00", /^Philippine /],
  ["SST", "-11:00", /^(American )?Samoa /],
];

const OFFSETS = new Map(
  Object.entries(UNAMBIGUOUS).flatMap(([offset, names]) => names.split(" ").map((name) => [name, offset])),
);

/** The source of a pattern for every abbreviation above. */
export const ZONE_NAMES = [...OFFSETS.keys(), ...new Set(AMBIGUOUS.map(([name]) => name))].join("|");

let localZoneNames: string | undefined;

/** Its English name, which some zones lack, then its id and `TZ`. Loading `Intl` is slow, so it waits until needed. */
function namesOfLocalZone(): string {
  const format = new Intl.DateTimeFormat("en", { timeZoneName: "long" });
  // In July, London and Dublin have names of their own.
  const name = format.formatToParts(new Date().setMonth(6, 15)).find(({ type }) => type === "timeZoneName");
  return [name?.value, format.resolvedOptions().timeZone, process.env.TZ].join(" ");
}

/** `+02:00` for `CEST`. Nothing for an abbreviation that is unknown, or that could mean several zones. */
export function offsetOfZone(abbreviation: string): string | undefined {
  const sure = OFFSETS.get(abbreviation);
  if (sure) return sure;
  localZoneNames ??= namesOfLocalZone();
  const local = localZoneNames;
  return AMBIGUOUS.find(([name, , localName]) => name === abbreviation && localName.test(local))?.[1];
}

export const isAmbiguousZone = (abbreviation: string): boolean =>
  AMBIGUOUS.some(([name]) => name === abbreviation);

/** Shaped like a zone, as SGT, NOVST, GMT+8 and Asia/Tokyo are. */
const LIKE_A_ZONE =
  /\d:\d\d(?:[.,]\d+)? ([A-Z][A-Zh]{1,2}T|[A-Z]{3}[SD]T|(?:UTC|GMT)[+-]\d(?::\d\d)?|(?:Africa|America|Asia|Australia|Europe|Pacific)\/[\w/-]{1,30})(?![\w+-])/;
const WORDS_LIKE_A_ZONE = /^(?:BOOT|CRIT|EXIT|GET|HOST|INIT|MQTT|OUT|POST|PUT|REST|ROOT|TEST)$/;

/** What follows a time in this text, if it seems to be a zone and is none of those above. */
export function unknownZoneIn(text: string): string | undefined {
  const zone = LIKE_A_ZONE.exec(text)?.[1];
  return !zone || OFFSETS.has(zone) || isAmbiguousZone(zone) || WORDS_LIKE_A_ZONE.test(zone)
    ? undefined
    : zone;
}
