import { changeDefault, foreignHost, ownDefault } from "../logger/default-state.js";
import { LoggerFace } from "../logger/logger.js";
import { LoggerState } from "../logger/state.js";
import { STATE, stateOf } from "../logger/state-of.js";
import type { Logger } from "../logger/types.js";
import { warnOnce } from "../platform/faults.js";
import { processWide } from "../platform/process-wide.js";
import { type Host, protocol } from "../platform/protocol.js";
import { attrsFromArgs } from "../record/args.js";
import { builtInLevels } from "../record/levels.js";
import { aName, check, reject } from "../support/checks.js";
import type { LoggerOptions } from "./options.js";
import { DEFAULT_SET_UP, forwardingRoot, rootState } from "./root.js";
import { rootFromOptions } from "./set-up.js";

const makeRoot = (other?: Host<Logger>): LoggerState =>
  other ? forwardingRoot(other) : rootState(DEFAULT_SET_UP);

export const ownDefaultState = (): LoggerState => ownDefault(makeRoot);

const current = (): LoggerState =>
  (!foreignHost() && (processWide.chosenDefault as LoggerState | undefined)) || ownDefaultState();

function followDefault(name = ""): LoggerState {
  const state = new LoggerState(builtInLevels, undefined, name);
  state.findParent = current;
  return state;
}

function makeDefault(): Logger {
  const face = new LoggerFace(followDefault());
  const logger = Object.defineProperty(face, STATE, { get: current }) as unknown as Logger;
  protocol.first ??= { release: processWide, log: logger, libraryLogger };
  return logger;
}

const host = (): Host => ({ release: processWide, log, libraryLogger });

/**
 * The default logger, ready to use. Until `configure` sets it up, it writes text to stdout from info up.
 *
 * @example
 * log.info("listening", { port: 8080 });
 */
export const log: Logger = /* @__PURE__ */ makeDefault();

/**
 * Sets up `log` and all its descendants, whenever they were made, and wakes the loggers of libraries.
 * Each call starts from the defaults and reads the environment anew. Returns a function that undoes it.
 *
 * @example
 * configure({ name: "shop", format: "auto", redact: ["ssn"] });
 */
export function configure(options: Omit<LoggerOptions, "levels"> = {}): () => void {
  const defaultRoot = rootFromOptions("configure", options);
  const earlier = processWide.defaultRoot as LoggerState | undefined;
  if (earlier?.effective.settings.hasOwnRedact && options.redact === undefined)
    warnOnce(
      'configure() has dropped the "redact" rules of an earlier call; pass them again, or redact: true',
    );
  return changeDefault({ defaultRoot, chosenDefault: undefined, isConfigured: true }, host());
}

/**
 * Redirects `log`, in every loaded copy and release of the package. Children made from it earlier stay as they
 * are: to reach them, use `configure`. Returns the undo.
 */
export function setDefault(logger: Logger): () => void {
  const state = stateOf(logger, "setDefault");
  // It would be its own ancestor.
  if (state.top.findParent && state.top !== ownDefaultState())
    reject("the argument of setDefault", "a logger that does not itself write through the default", logger);
  return changeDefault({ chosenDefault: state, isConfigured: true }, host());
}

/**
 * A logger for a package to use. It writes through the app's default logger, and is silent until the
 * app has called `configure` or `setDefault`, or a rule in `LOG_LEVEL` names it.
 */
export function libraryLogger(name: string, attrs?: object): Logger {
  check("the name of a library's logger", name, aName);
  const state = followDefault(name).override({ isLibrary: true });
  return new LoggerFace(attrs ? state.addAttrs(attrsFromArgs([attrs], true)) : state) as unknown as Logger;
}
