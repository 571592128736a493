import type { Input } from "./files.js";

/** No input has come for `PAUSE_MS`, or for that long again. */
export const PAUSE: unique symbol = Symbol("pause");

export const PAUSE_MS = 200;

type Item<T> = T extends AsyncGenerator<infer Each> ? Each : never;

/** Also tells of pauses, while `isWanted` says so. */
export async function* withPauses(
  input: Input,
  isWanted: () => boolean,
): AsyncGenerator<Item<Input> | typeof PAUSE> {
  try {
    for (;;) {
      const next = input.next();
      while (isWanted() && (await isSlow(next, PAUSE_MS))) yield PAUSE;
      const { done, value } = await next;
      if (done) return;
      yield value;
    }
  } finally {
    input.return(undefined).catch(() => {});
  }
}

export const isSlow = (work: Promise<unknown>, ms: number): Promise<boolean> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, ms, true);
    const finish = () => {
      clearTimeout(timer);
      resolve(false);
    };
    work.then(finish, finish);
  });
