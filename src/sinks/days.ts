/** The local date, as `2026-01-02`. */
export function dayOf(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export const lastMidnight = (time: number): number => new Date(time).setHours(0, 0, 0, 0);

export const nextMidnight = (time: number): number => new Date(time).setHours(24, 0, 0, 0);

export const endOfDay = (day: string): number => nextMidnight(Date.parse(`${day}T12:00`));

export const dayAfter = (day: string): string => new Date(Date.parse(day) + 864e5).toISOString().slice(0, 10);
