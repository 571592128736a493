import { TRUNCATED } from "../support/markers.js";
import type { Encoder, Place } from "./encoder.js";
import { fit, MAX_UNIT_BYTES } from "./limits.js";
import type { ValueRules } from "./rules.js";

/** Text this far past the cut is still searched, so that the cut cannot hide half a secret from its pattern. */
const PATTERN_OVERLAP = 4096;
const FIRST_FRAME = "\n    at ";

/** Writes a string, cleaned as its place demands and cut to `room` bytes. Returns false if it was cut. */
export function writeString(
  place: Place,
  value: string,
  out: Encoder,
  rules: ValueRules,
  room: number,
  isInError: boolean,
): boolean {
  const isStack = typeof place !== "number" && place.isStack;
  let text = value;
  let isHuge = false;
  if (isStack || isInError || rules.altersText) {
    const searched = Math.max(room, 0) + PATTERN_OVERLAP;
    isHuge = value.length > searched;
    if (isHuge) text = value.slice(0, searched);
    const framesAt = isStack ? text.indexOf(FIRST_FRAME) : -1;
    const trace = framesAt < 0 ? undefined : rules.traceOf(text.slice(framesAt));
    if (trace) text = text.slice(0, framesAt);
    const isWhole = trace && !isHuge && !rules.hasPatterns;
    const fits = (head: string) => isWhole && (head.length + trace.text.length) * MAX_UNIT_BYTES < room;
    if (trace && rules.errorGuard && fits(text) && out.stack(place, text, trace, rules.errorGuard))
      return true;
    text = isStack || isInError ? rules.cleanErrorText(text) : rules.maskSecrets(text);
    if (trace && fits(text)) return out.stack(place, text, trace);
    text = rules.maskPatterns(trace ? text + trace.text : text);
    if (isHuge) text = text.slice(0, -PATTERN_OVERLAP) + TRUNCATED;
  }
  const fitted =
    text.length * MAX_UNIT_BYTES > room ? fit(text, room, Math.min(rules.spare, room >> 1)) : text;
  out.string(place, fitted);
  return !isHuge && fitted === text;
}
