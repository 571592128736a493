/** The same numbers on every run, from 0 up to 1. */
export function seeded(seed: number) {
  let state = seed;
  const next = (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (limit: number): number => Math.floor(next() * limit);
  const pick = <T>(items: readonly T[]): T => items[below(items.length)] as T;
  const hex = (length: number): string => Array.from({ length }, () => below(16).toString(16)).join("");
  const uuid = (): string => flat([8, 4, 4, 4, 12].map(hex).join("-"));
  return { next, below, pick, uuid };
}

/** As a parser would hand it over: one flat string, not a rope of its parts. */
export const flat = (text: string): string => Buffer.from(text).toString();

export const poolOf = <T>(size: number, make: (index: number) => T): T[] =>
  Array.from({ length: size }, (_, index) => make(index));

export const at = <T>(pool: readonly T[], index: number): T => pool[index % pool.length] as T;

export const NOUNS =
  "order user invoice job cart payment shipment report tenant upload product message".split(" ");
export const VERBS = "created updated loaded queued sent rejected retried expired synced validated".split(
  " ",
);
