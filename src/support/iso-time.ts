const DAY_MS = 864e5;
const YEAR_10000 = 253402300800000;

/** The character code of one decimal digit: `digit(2026, 10)` is that of "2". */
const digit = (value: number, place: number): number => 0x30 + (((value / place) | 0) % 10);

/** `new Date(time).toISOString()`, which alone takes as long as all the rest of a small record. */
export function isoTime(time: number): string {
  if (IS_BROWSER || !(time >= 0 && time < YEAR_10000)) return new Date(time).toISOString();
  const days = Math.floor(time / DAY_MS) | 0;
  const ms = (time - days * DAY_MS) | 0;
  // Years start on 1 March here, so that a leap day is the last of its year. 400 years have 146,097 days.
  const shifted = days + 719468;
  const century = ((shifted * 4 + 3) / 146097) | 0;
  const ofCentury = shifted - ((century * 146097) >> 2);
  const years = ((ofCentury * 4 + 3) / 1461) | 0;
  const ofYear = ofCentury - ((years * 1461) >> 2);
  const months = ((ofYear * 5 + 2) / 153) | 0;
  const year = century * 100 + years + (months < 10 ? 0 : 1);
  const month = months < 10 ? months + 3 : months - 9;
  const day = ofYear - (((months * 153 + 2) / 5) | 0) + 1;
  const hour = (ms / 3_600_000) | 0;
  const minute = ((ms / 60_000) | 0) % 60;
  const ofMinute = ms % 60_000;
  // biome-ignore format: one line for each part of the time
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), 0x2d,
    digit(month, 10), digit(month, 1), 0x2d,
    digit(day, 10), digit(day, 1), 0x54,
    digit(hour, 10), digit(hour, 1), 0x3a,
    digit(minute, 10), digit(minute, 1), 0x3a,
    digit(ofMinute, 10_000), digit(ofMinute, 1000), 0x2e,
    digit(ofMinute, 100), digit(ofMinute, 10), digit(ofMinute, 1), 0x5a,
  );
}
