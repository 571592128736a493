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

/**
 * For the result of a user's function that was meant to be synchronous. If it is a promise, nobody else holds it,
 * and its rejection would end the process.
 */
export function defuse<T>(result: T, report: Report = () => {}): T {
  try {
    // The method itself tells a promise of any realm from an object that only has a `then`.
    if (isPromise(result)) Promise.prototype.then.call(result, undefined, report);
  } catch {}
  return result;
}
