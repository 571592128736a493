import { platform } from "#platform";
import { protocol } from "./protocol.js";

/** Where 0.1 and 0.2, which know no protocol, keep their shared state. */
const ROOTS = [1, 2, 3, 4].map((number) => Symbol.for(`slogline.${number}.root`));

function warn(): void {
  if (!protocol.hasWarned)
    platform.warn(
      "slogline: a release before 0.3 is loaded too, and does not share this one's default logger, redaction or context; `npm ls slogline` shows who needs it",
    );
  protocol.hasWarned = true;
}

/** Warns once if an earlier release is loaded, now or later. */
export function watchForEarlierReleases(): void {
  for (const root of ROOTS) {
    if (Reflect.get(globalThis, root)) warn();
    else if (!(root in globalThis)) {
      const set = (value: unknown) => {
        Object.defineProperty(globalThis, root, { value, writable: true });
        warn();
      };
      Reflect.defineProperty(globalThis, root, { set, configurable: true });
    }
  }
}
