const UNITS: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1e3,
  m: 6e4,
  min: 6e4,
  h: 36e5,
  d: 864e5,
  w: 6048e5,
};
const PART = /(\d+(?:\.\d+)?) ?([nuµμm]?s|min|[mhdw]) ?/gy;
/** The unit that a field's name gives to a bare number. */
const UNIT_OF_KEY: [RegExp, number][] = [
  [/(?:[a-z]Ms|(?:^|[_.])ms|[mM]illis(?:econds)?|responseTime)$/, 1],
  [/(?:[a-z]Us|[_.]us|[mM]icros(?:econds)?)$/, 1e-3],
  [/(?:[a-z]Ns|[_.]ns|[nN]anos(?:econds)?)$/, 1e-6],
  [/(?:[_.]s|[sS]ec(?:ond)?s?)$/, 1e3],
];

/** Milliseconds, from text such as `1.2s` or `1h30m`. */
export function parseDuration(text: string): number | undefined {
  let [ms, length] = [0, 0];
  for (const [part, count, unit = ""] of text.slice(0, 64).matchAll(PART)) {
    ms += Number(count) * (UNITS[unit] as number);
    length += part.length;
  }
  // Rounded to nanoseconds, or 1.1s would not be 1100ms.
  return length > 0 && length === text.length ? Number(ms.toFixed(6)) : undefined;
}

/** Milliseconds before now, from `1h`, `-1h`, `1 hour ago` or `now`. */
export function parseAge(text: string): number | undefined {
  const short = text
    .trim()
    .replace(/^-| +ago$/gi, "")
    .replace(/^an? /i, "1 ")
    .replace(/(?<=\d ?)(?:sec(?:ond)?|min(?:ute)?|hour|hr|day|week)s?\b/gi, (word) =>
      word.charAt(0).toLowerCase(),
    );
  return short === "now" ? 0 : parseDuration(short);
}

/** Milliseconds in one of what the field counts, if its name says. */
export const unitOfKey = (key: string): number | undefined =>
  UNIT_OF_KEY.find(([name]) => name.test(key))?.[1];
