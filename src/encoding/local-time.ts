/** ISO 8601 in the local zone, with its offset: `2026-01-02T04:04:05.678+01:00`. */
export function localIsoTime(time: number): string {
  const minutes = -Math.round(new Date(time).getTimezoneOffset());
  const offset = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return new Date(time + minutes * 60_000).toISOString().replace("Z", (minutes < 0 ? "-" : "+") + offset);
}
