import type { Handler, OwnHandler } from "../src/record/handler.js";
import { defuse, type Report } from "../src/support/attempt.js";
import { FilteringHandler } from "./base.js";
import { exposed } from "./exposed.js";
import { guarded } from "./guarded.js";

/** `output` behind the handler that the option `wrap` makes. It is flushed and closed even if that passes on neither. */
export function wrapped(output: OwnHandler, wrap: (output: Handler) => Handler): OwnHandler {
  let passedOn = 0;
  const inner = new FilteringHandler(output, { drain: () => void passedOn++ });
  const outer = guarded(defuse(wrap(exposed(inner))), 'the result of "wrap"');
  const settle = (name: "flush" | "close") => (report?: Report) => {
    const before = passedOn;
    const finish = () => (passedOn > before ? undefined : output[name](report));
    const waiting = outer[name](report);
    return waiting ? waiting.then(finish) : finish();
  };
  return Object.assign(new FilteringHandler(outer, {}), { flush: settle("flush"), close: settle("close") });
}
