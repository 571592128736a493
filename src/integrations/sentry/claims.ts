// An error gets one event, however often it is logged or caught, and one more if it goes on to crash the program.

import { type Client, type Hint, OURS } from "./client.js";

/** The mechanisms of Sentry's own handlers for what nothing has caught, on Node and in browsers. */
const UNCAUGHT = /\b(onuncaughtexception|onunhandledrejection|onerror)$/;

/** Captures the redacted copy of an error once more, as the crash that Sentry has caught. */
export type CaptureCrash = (caught: Hint) => void;

/** The errors that have had their event, with nothing once that was a crash. They are not marked, as Sentry would, since a log call changes nothing. */
const claims = new WeakMap<object, CaptureCrash | undefined>();

/** Which event a logged error needs, if any. From then on, Sentry's own integrations pass it over. */
export function claim(
  original: Error,
  isCrash: boolean,
  captureCrash: CaptureCrash,
): "first" | "second" | undefined {
  const isKnown = claims.has(original);
  if (isKnown ? !isCrash || !claims.get(original) : "__sentry_captured__" in original) return undefined;
  claims.set(original, isCrash ? undefined : captureCrash);
  return isKnown ? "second" : "first";
}

export function guardClaims(client: Client): void {
  // Not in the processor below, which Sentry's Dedupe comes before.
  client.on?.("preprocessEvent", (_event, hint?: Hint) => {
    const error = hint?.originalException as object;
    const captureCrash = claims.get(error);
    if (!hint || !captureCrash || !UNCAUGHT.test(hint.mechanism?.type ?? "")) return;
    claims.set(error, undefined);
    captureCrash(hint);
  });
  client.addEventProcessor?.((event, hint) => (claims.has(hint?.originalException as object) ? null : event));
  // After the integrations, which would copy its unredacted fields into the event, and before `beforeSend`.
  client.on?.("postprocessEvent", (_event, hint?: Hint) => {
    const original = hint?.[OURS]?.original;
    if (hint && original) hint.originalException = original;
  });
}
