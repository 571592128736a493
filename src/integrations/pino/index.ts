import { type Attrs, type LoggerMethods, logValue } from "slogline";
import {
  afterFatal,
  applyHooks,
  assign,
  attrsFromArgs,
  builtInLevels,
  findLevel,
  flushOutput,
  isAttrs,
  isEmpty,
  isEnabled,
  isError,
  isFunction,
  isObject,
  joinMessage,
  Message,
  messageOf,
  read,
  reject,
  reportFor,
  stateOf,
  toText,
  warnOnce,
  write,
} from "#core";
import type { LoggerState } from "../../logger/state.js";
import type { Entrance } from "../../record/call-site.js";
import type { Level } from "../../record/levels.js";
import { PINO_VALUES } from "../../support/pino-levels.js";
import type { MessageText } from "../../values/message.js";
import { Emitter } from "../emitter.js";
import { formatAsPino } from "./format.js";
import { PinoLevels } from "./levels.js";
import {
  redactMessage,
  redactorAsPino,
  type Serializers,
  type SerializersByKey,
  serialize,
  withSerializers,
} from "./shaping.js";
import type { FullPinoLogger, PinoChildOptions, PinoLogger, PinoLogMethod } from "./types.js";

export type { PinoRedact, Serializers } from "./shaping.js";
export type { FullPinoLogger, PinoChildOptions, PinoLogger, PinoLogMethod } from "./types.js";

type Name = keyof typeof PINO_VALUES;
const NAMES = Object.keys(PINO_VALUES) as Name[];
const OURS = Object.fromEntries(NAMES.map((name) => [name, builtInLevels.get(name)])) as Record<Name, Level>;
/** The last is Fastify's own, which it passes along. */
const KNOWN_OPTIONS = new Set(["level", "serializers", "redact", "msgPrefix", "customLevels", "genReqId"]);

/** Joined to a message, each gives it the care of its kind. */
const [ERROR_TEXT, URL_TEXT] = [new Message("", "error text"), new Message("", "url")];

const ignore = () => {};

/** What a child takes from its parent, unless its options say otherwise. */
interface Shaping {
  readonly levels: PinoLevels;
  readonly serializers: SerializersByKey;
  readonly redact: ((attrs: Attrs) => Attrs) | undefined;
  readonly msgPrefix: string | undefined;
}

function shapingOfChild(parent: Shaping, options: PinoChildOptions): Shaping {
  for (const name in options) {
    if (!KNOWN_OPTIONS.has(name) && options[name as "level"] !== undefined)
      warnOnce(`toPino does not support the option "${name}" of child(), which has no effect`);
  }
  const { serializers: own, redact, msgPrefix, customLevels } = options;
  if (!own && !redact && !msgPrefix && !customLevels) return parent;
  return {
    levels: customLevels ? parent.levels.with(customLevels, isTaken) : parent.levels,
    serializers: withSerializers(parent.serializers, own),
    redact: redact ? redactorAsPino(redact) : parent.redact,
    msgPrefix: msgPrefix ? (parent.msgPrefix ?? "") + msgPrefix : parent.msgPrefix,
  };
}

/** pino gives a lone error, request or response a key of its own. */
function keyed(object: unknown): unknown {
  if (isError(object)) return { err: object };
  if (!isObject(object)) return object;
  if (object.method && object.headers && object.socket) return { req: object };
  return isFunction(object.setHeader) ? { res: object } : object;
}

/** Where Fastify looks for the serializers of the logger that it is given, which then win over its own. */
const SERIALIZERS = Symbol.for("pino.serializers");

class PinoAdapter extends Emitter {
  onChild: (child: object) => void = ignore;
  declare readonly trace: PinoLogMethod;
  declare readonly debug: PinoLogMethod;
  declare readonly info: PinoLogMethod;
  declare readonly warn: PinoLogMethod;
  declare readonly error: PinoLogMethod;
  declare readonly fatal: PinoLogMethod;

  /** The methods are its own, so that they can be torn off, and are made as a logger's are. */
  constructor(
    private readonly state: LoggerState,
    // Kept in one object: Fastify would copy a property named `serializers` over its own.
    private readonly shaping: Shaping,
    private bound: Attrs,
  ) {
    super();
    const trace: PinoLogMethod = (...args) => this.log(OURS.trace, args, trace);
    const debug: PinoLogMethod = (...args) => this.log(OURS.debug, args, debug);
    const info: PinoLogMethod = (...args) => this.log(OURS.info, args, info);
    const warn: PinoLogMethod = (...args) => this.log(OURS.warn, args, warn);
    const error: PinoLogMethod = (...args) => this.log(OURS.error, args, error);
    const fatal: PinoLogMethod = (...args) => this.log(OURS.fatal, args, fatal);
    this.trace = trace;
    this.debug = debug;
    this.info = info;
    this.warn = warn;
    this.error = error;
    this.fatal = fatal;
    for (const [name, level] of shaping.levels.custom) {
      const method: PinoLogMethod = (...args) => this.log(level, args, method);
      Reflect.set(this, name, method);
    }
  }

  private log(level: Level, args: unknown[], entrance: Entrance): void {
    const { state } = this;
    try {
      if (level.value >= state.gate.min && isEnabled(state, level.value))
        this.translate(level, args, entrance);
    } catch (error) {
      reportFor(state, error);
    }
    if (level === OURS.fatal) afterFatal(state);
  }

  get level(): string {
    for (const [name, { value }] of this.shaping.levels.byName) if (isEnabled(this.state, value)) return name;
    return "silent";
  }

  /** A number is on pino's scale. */
  set level(level: string | number) {
    const isNumeric = typeof level === "number" || /^\d+$/.test(level);
    const name = level === Infinity ? "silent" : isNumeric ? this.levels.labels[Number(level)] : level;
    if (isNumeric && !name)
      reject("a level's number", "10, 20, 30, 40, 50 or 60, as in pino, or a custom level's", level);
    const before = this.eventNames().length > 0 && [this.level, this.levelVal];
    if (name) this.state.setLevel(this.shaping.levels.byName.get(name)?.value ?? name);
    if (name && before) this.emit("level-change", this.level, this.levelVal, ...before, this);
  }

  get levelVal(): number {
    return this.levels.values[this.level] ?? Infinity;
  }

  set levelVal(value: number) {
    this.level = value;
  }

  get version(): string {
    return "10.0.0";
  }

  get customLevels(): object {
    return Object.fromEntries(this.shaping.levels.custom.map(([name]) => [name, this.levels.values[name]]));
  }

  get useOnlyCustomLevels(): boolean {
    return false;
  }

  get [SERIALIZERS](): Serializers {
    return Object.fromEntries(Array.from(this.shaping.serializers, ([key, { shape }]) => [key, shape]));
  }

  get levels(): PinoLogger["levels"] {
    return this.shaping.levels.table;
  }

  get msgPrefix(): string | undefined {
    return this.shaping.msgPrefix;
  }

  silent(): void {}

  [logValue](): string {
    return "[Logger]";
  }

  isLevelEnabled(name: string): boolean {
    const level = this.shaping.levels.byName.get(name) ?? findLevel(name, this.state.levels);
    return level ? isEnabled(this.state, level.value) : name === "silent";
  }

  child(bindings: Attrs, options?: PinoChildOptions | null): PinoAdapter {
    const shaping = options ? shapingOfChild(this.shaping, options) : this.shaping;
    const child = new PinoAdapter(this.state.child(), shaping, this.bound);
    child.setBindings(bindings);
    if (options?.level) child.level = options.level;
    child.onChild = this.onChild;
    this.onChild(child);
    return child;
  }

  bindings(): Attrs {
    return { ...this.bound };
  }

  setBindings(bindings: Attrs): void {
    const attrs = assign({}, attrsFromArgs([bindings]));
    this.bound = isEmpty(this.bound) ? attrs : { ...this.bound, ...attrs };
    this.state.addAttrs(this.reshapes(attrs) ? this.shape(attrs) : attrs);
  }

  flush(done?: (error?: Error) => void): void {
    Promise.resolve(flushOutput(this.state)).then(() => done?.());
  }

  private reshapes(attrs: Attrs): boolean {
    const { serializers, redact } = this.shaping;
    for (const key in attrs) if (serializers.has(key)) return true;
    return redact !== undefined;
  }

  /** Returns a copy. */
  private shape(given: object): Attrs {
    const { serializers, redact } = this.shaping;
    const attrs = serialize(given, serializers);
    return redact ? redact(attrs) : attrs;
  }

  /** `shape` for a value that fills a placeholder. */
  private shapeAny(given: unknown): unknown {
    const [value, areAttrs] = applyHooks(given);
    return areAttrs ? this.shape(value as Attrs) : value;
  }

  /** Writes a call in pino's order of arguments. */
  private translate(level: Level, args: unknown[], entrance: Entrance): void {
    const values = this.state.effective.settings.values.current();
    const hasObject = isObject(args[0]) || (args[0] == null && args.length > 1);
    const first = hasObject ? (args[0] ?? undefined) : undefined;
    const object = first === undefined || isAttrs(first) ? first : attrsFromArgs([keyed(first)]);
    const attrs = object && this.shape(object);
    const textAt = hasObject ? 1 : 0;
    const text = args[textAt];
    const hasText = args.length > textAt && !isObject(text);
    const restAt = hasText ? textAt + 1 : textAt;
    const rest = args.length > restAt ? args.slice(restAt) : [];
    let message: MessageText = "";
    // Not for a message from the attrs, which have been through it.
    let { redact } = this.shaping;
    if (typeof text === "string") message = formatAsPino(text, rest, values, (value) => this.shapeAny(value));
    else if (hasText) message = toText(text ?? "");
    else if (typeof attrs?.msg === "string") {
      message = attrs.msg;
      redact = undefined;
      attrs.msg = undefined;
    }
    const err = attrs && Object.hasOwn(attrs, "err") ? read(object as Attrs, "err") : undefined;
    // Fastify logs an error's message as text, and quotes the URL when it has no route for it.
    if (isObject(err))
      message = joinMessage([message || ("message" in err ? messageOf(err) : ""), ERROR_TEXT]);
    else if (values.redactor?.isThorough === false) message = joinMessage([message, URL_TEXT]);
    if (this.shaping.msgPrefix) message = joinMessage([this.shaping.msgPrefix, message]);
    message = redactMessage(message, values, redact);
    const more = rest.length > 0 && this.shape(attrsFromArgs(rest));
    const ours = more ? [attrs, more] : (attrs ?? []);
    write(this.state, level, message, ours, entrance);
  }
}

/** Whether a custom level may not have this name. */
const isTaken = (name: string): boolean =>
  name in PinoAdapter.prototype || ["state", "shaping", "bound", "entries", "onChild"].includes(name);

/** Gives a logger pino's interface, as in `Fastify({ loggerInstance: toPino(log) })`. */
export function toPino<Own extends string = never>(
  logger: LoggerMethods<Own>,
): FullPinoLogger & Record<Own, PinoLogMethod> {
  const state = stateOf(logger, "toPino").child();
  const shaping = {
    levels: PinoLevels.of(state.levels, isTaken),
    serializers: new Map(),
    redact: undefined,
    msgPrefix: undefined,
  };
  return new PinoAdapter(state, shaping, {}) as unknown as FullPinoLogger & Record<Own, PinoLogMethod>;
}
