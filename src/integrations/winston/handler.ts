import { type Handler, handlerFrom, type LevelOption, type LogRecord } from "slogline";
import {
  check,
  checkedLater,
  checkOptions,
  isFunction,
  isObject,
  oneOf,
  parseLevel,
  reject,
  TAKES_ON_ERROR,
  warnOnce,
} from "#core";
import type { Report } from "../../support/attempt.js";
import { Delivery, type Transport } from "./delivery.js";
import { toInfo } from "./info.js";
import { LEVELS, NAMES, valueOfLevel, type WinstonLevel } from "./levels.js";

/** One for each transport, so that a hot reload adds no listeners, and two loggers share one queue. */
const deliveries = new WeakMap<object, Delivery>();

/**
 * Makes a handler of a winston transport, which gets each record redacted, as a winston `info`. By default the level is
 * the transport's own, and as in winston it then holds whatever the logger's level is.
 *
 * @example
 * configure({ also: [winstonHandler(new winston.transports.File({ filename: "error.log", level: "error" }))] });
 */
export function winstonHandler(transport: object, options: LevelOption = {}): Handler {
  check("the argument of winstonHandler", transport, [
    "a winston transport, such as new winston.transports.File(options)",
    (value) => isObject(value) && isFunction(value.log) && !("transports" in value),
  ]);
  checkOptions("winstonHandler", options, { level: checkedLater, independent: checkedLater });
  const { level: given, handleExceptions, handleRejections } = transport as Transport;
  if (handleExceptions || handleRejections)
    warnOnce("a transport's handleExceptions and handleRejections do nothing here; call logUncaught(log)");
  const own = given || undefined;
  if (own) check("the level of a winston transport", own, oneOf(...NAMES));
  const asked = (options.level ?? own) as LevelOption["level"];
  const level = LEVELS.get(asked as string)?.value ?? asked;
  // The transport would drop those records itself.
  if (own && (parseLevel(level) ?? Infinity) < valueOfLevel(own as WinstonLevel))
    reject('option "level" of winstonHandler', `no lower than the transport's own, "${own}"`, asked);
  const delivery = deliveries.get(transport) ?? new Delivery(transport as Transport);
  deliveries.set(transport, delivery);
  const take = (record: LogRecord, report?: Report) => delivery.accept(toInfo(record), report as Report);
  return handlerFrom(Object.assign(take, { [TAKES_ON_ERROR]: true }), {
    level,
    independent: options.independent ?? own !== undefined,
    flush: () => delivery.flush(),
    close: () => delivery.close(),
  });
}
