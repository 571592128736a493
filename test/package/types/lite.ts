// Compiled against the built declarations by lite.test.js, and once more with the main entry in place of lite.
import {
  configure,
  createLogger,
  jsonHandler,
  type Logger,
  type LoggerOptions,
  lazy,
  log,
  logUncaught,
  secret,
} from "slogline/lite";
import { httpSink } from "slogline/remote";

const options: LoggerOptions = {
  name: "shop",
  level: "info,cart=debug",
  attrs: { v: 1 },
  redact: ["ssn", /^x-/],
};
const undo: () => void = configure({
  ...options,
  also: [jsonHandler({ sink: httpSink("/logs"), level: "info" })],
});
const cart: Logger = createLogger(options).child("cart", { items: 2 }).with("user", 7);
cart.setLevel(null);
cart.info("opened", { pin: secret(1).reveal(), total: lazy(() => 1) }, new Error("no"));
export const ended: Promise<unknown> = log.flush().then(logUncaught(cart)).then(undo);

// Only lite refuses the rest.
// @ts-expect-error
configure({ format: "json" });
// @ts-expect-error
configure({ redact: { keys: ["ssn"] } });
// @ts-expect-error
jsonHandler({ preset: "ecs" });
// @ts-expect-error
log.withGroup("sql");
// @ts-expect-error
log.child("a", {}, { inherit: false });
