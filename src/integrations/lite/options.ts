import { normalize, parsePath } from "../../privacy/key-list.js";
import {
  anObject,
  aRegExp,
  aString,
  checkedLater,
  checkOptions,
  either,
  listOf,
  type Rule,
} from "../../support/checks.js";
import { bind } from "./args.js";
import { dottedPattern, readLevelRules } from "./level-rules.js";
import { defaultSetUp, defaults, log, rootLogger, STATE } from "./logger.js";
import type { Hides } from "./secrets.js";
import type { Logger, LoggerOptions, Output } from "./types.js";
import type { SetUp } from "./write.js";

const anOutput: Rule = [
  "from the jsonHandler of slogline/lite",
  (value) => !!(value as Output | undefined)?.print,
];

/** Forms write nested fields as `user[ssn]`. */
const IN_BRACKETS = /(?:\[|%5b)(\w+)(?:\]|%5d)?/g;

function toHides(rule: string | RegExp): Hides {
  if (typeof rule !== "string") return (key) => key.search(rule) >= 0;
  const steps = parsePath(rule);
  const isPath = steps.length > 1 || rule === "*";
  const pattern = dottedPattern(steps.join("."), isPath ? "^" : "(^|\\.)");
  return (key, path) => pattern.test(normalize(isPath ? path : key).replace(IN_BRACKETS, ".$1"));
}

function readOptions(owner: string, options: LoggerOptions): SetUp {
  checkOptions(`${owner} of slogline/lite`, options, {
    name: aString,
    level: checkedLater,
    attrs: anObject,
    also: listOf(anOutput),
    redact: listOf(either(aString, aRegExp)),
  });
  const { name = "", level = null, attrs, also = [], redact = [] } = options;
  const { rules, outputs } = defaultSetUp();
  const hiders = redact.map(toHides);
  return {
    name,
    rules: level === null ? rules : [...rules, readLevelRules(level)],
    bound: bind([attrs]),
    outputs: [...outputs, ...also],
    hides: (key, path) => hiders.some((hides) => hides(key, path)),
  };
}

/**
 * Makes a logger that writes to the console. A bad option throws here, never later.
 *
 * @example
 * const log = createLogger({ name: "shop", level: "debug" });
 */
export function createLogger(options: LoggerOptions = {}): Logger {
  const setUp = readOptions("createLogger", options);
  return rootLogger(() => setUp);
}

function replaceDefault(setUp: SetUp | undefined): void {
  if (defaults[STATE]) log.flush();
  defaults[STATE] = setUp;
}

/**
 * Sets up `log` and all its descendants, whenever they were made. Each call starts from the defaults and reads
 * `LOG_LEVEL` anew. Returns a function that undoes it.
 *
 * @example
 * configure({ name: "shop", redact: ["ssn"] });
 */
export function configure(options: LoggerOptions = {}): () => void {
  const [earlier, setUp] = [defaults[STATE], readOptions("configure", options)];
  let isUndone = false;
  replaceDefault(setUp);
  return () => {
    if (!isUndone) replaceDefault(earlier);
    isUndone = true;
  };
}
