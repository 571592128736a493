import { isFunction, isObject } from "./checks.js";

/** Takes a fault of the logging machinery itself. Never throws. */
export type Report = (error: unknown) => void;

export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  isObject(value) && isFunction(value.then);

/** Runs user code and reports its throw or rejection. Gives a promise only if the code did. */
export function attempt(action: () => unknown, report: Report): Promise<void> | undefined {
  try {
    const result = action();
    if (isPromise(result)) return Promise.resolve(result).then(() => {}, report);
  } catch (error) {
    report(error);
  }
  return undefined;
}

/** Runs `action` on every item, whatever the others do. Stays synchronous if they all are. */
export function attemptAll<T>(
  items: readonly T[],
  action: (item: T) => unknown,
  report: Report,
): Promise<void> | undefined {
  const waits = items.map((item) => attempt(() => action(item), report));
  return waits.some(Boolean) ? Promise.all(waits).then(() => {}) : undefined;
}

/** Calls a user's `flush`, then with `isClosing` their `close`, where they exist. */
export function settleInOrder(
  owner: { flush?(): unknown; close?(): unknown },
  isClosing: boolean,
  report: Report,
): Promise<void> | undefined {
  const flushed = attempt(() => owner.flush?.(), report);
  if (!isClosing) return flushed;
  const close = () => attempt(() => owner.close?.(), report);
  return flushed ? flushed.then(close) : close();
}
