import { platform } from "#platform";
import { defuse } from "../support/attempt.js";
import { isFunction, isObject } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";
import { answersAnything } from "../support/thrown.js";
import { type Attrs, isEmpty } from "./attrs.js";
import { type Converter, converterOf, convertPrimitive, fromGuardedQuery } from "./built-ins.js";
import { clientSummarizerOf, hasFieldsToSummarize, mayBeSummarized } from "./clients.js";
import { classNameOf, describeError, isError, tagOf } from "./errors.js";
import { axiosSummarizerOf, type Shape, summarizerOf } from "./http.js";
import { ErrorFields, failure, isSensitiveKind, Sensitive } from "./stand-ins.js";
import { webConverterOf } from "./web.js";
import { logValue, WRAPPER } from "./wrappers.js";

const MAX_HOOKS = 32;
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** A method of the value's own that says what to log. What it returns is classified in turn. */
interface Hook {
  readonly method: (...args: unknown[]) => unknown;
  readonly args: unknown[];
}

const asProxy = () => "[Proxy]";

const hookOf = (value: object, method: Hook["method"], args: unknown[] = []): Hook | Converter =>
  answersAnything(value) ? asProxy : { method, args };

/** What a class shows of itself in `console.log`, which leaves out what its author hid. */
const inspectArgs = () => [
  2,
  { depth: 2, colors: false, breakLength: Infinity, stylize: (text: string) => text },
  platform.inspect,
];

/** What an object's prototype says about it. */
interface Kind {
  readonly tag: string;
  readonly isError: boolean;
  readonly converter: Converter | undefined;
  /** Whether the class gives its instances nothing that a rule looks for. */
  readonly isOrdinary: boolean;
}

const kinds = new WeakMap<object, Kind>();

function describeKind(value: Shape, prototype: Shape | null): Kind {
  const tag = tagOf(value);
  const isAnError = isError(value);
  // Koa's context has no class, but inherits from a plain object.
  const isClass = !!prototype && (Object.hasOwn(prototype, "constructor") || !("toJSON" in prototype));
  const isOrdinary =
    isClass && tag === "Object" && !isAnError && !(WRAPPER in value) && !mayBeSummarized(prototype);
  return { tag, isError: isAnError, converter: converterOf(value, tag), isOrdinary };
}

/** Nothing if only a hook can keep the object from being logged as its own keys. */
function specialKindOf(value: Shape, prototype: Shape | null): Kind | undefined {
  if (prototype === Object.prototype || prototype === null) {
    const isPlain = value[Symbol.toStringTag] === undefined && !axiosSummarizerOf(value);
    return isPlain ? undefined : describeKind(value, null);
  }
  let kind = kinds.get(prototype);
  if (kind === undefined) {
    kind = describeKind(value, prototype);
    kinds.set(prototype, kind);
  }
  return kind.isOrdinary && !hasFieldsToSummarize(value) && !isEmpty(value) ? undefined : kind;
}

/** An instance with nothing to list, such as one with private fields only, is at least named. */
function blankNamerOf(value: Shape, tag: string): Converter | undefined {
  if (!isEmpty(value)) return undefined;
  const name = tag === "Object" ? classNameOf(value) : tag;
  return name && name !== "Object" && name !== "Module" ? () => `[${name}]` : undefined;
}

/**
 * Tells how an object is logged: by a converter, by a hook, or (with nothing) as its own keys or items.
 * `lastHook` gave this value. A hook that returns `this`, or a copy that has the same hook, is not asked again.
 */
function classify(value: Shape, guardsInternals: boolean, lastHook?: unknown): Converter | Hook | undefined {
  const own = value[logValue];
  if (isFunction(own) && own !== lastHook) return hookOf(value, own);
  // A proxy that will not give its prototype must fail here, and not at each later `instanceof`.
  const prototype = Object.getPrototypeOf(value);
  const kind = Array.isArray(value) ? undefined : specialKindOf(value, prototype);
  const tag = kind?.tag ?? "";
  if (kind) {
    if (kind.isError) return (error: Error) => new ErrorFields(describeError(error), error);
    if (tag === "URLSearchParams" && guardsInternals) return fromGuardedQuery;
    // A subclass of Map or Set may hide entries behind `toJSON`.
    const hidesEntries = (tag === "Map" || tag === "Set") && isFunction(value.toJSON) && !lastHook;
    if (kind.converter && !hidesEntries) return kind.converter;
    if (answersAnything(value)) return asProxy;
    // By kind and not by class, since another copy of the package may have made it.
    const wrapper = value[WRAPPER];
    if (isSensitiveKind(wrapper)) return (given: Sensitive) => new Sensitive(wrapper, given.text);
    if (wrapper === "error") return (given: ErrorFields) => new ErrorFields(given.fields, given.original);
    const summarizer = summarizerOf(value, tag) ?? (guardsInternals ? clientSummarizerOf(value) : undefined);
    if (summarizer) return summarizer;
  }
  const { toJSON } = value;
  if (lastHook && (own === lastHook || toJSON === lastHook)) return undefined;
  if (isFunction(toJSON)) return hookOf(value, toJSON);
  const ofTheWeb = kind && webConverterOf(value, tag);
  if (ofTheWeb) return ofTheWeb;
  const inspect = guardsInternals ? value[INSPECT] : undefined;
  if (isFunction(inspect) && inspect !== lastHook) return hookOf(value, inspect, inspectArgs());
  return kind && blankNamerOf(value, tag);
}

/** Whether an object is logged as its own keys, and so can be spread into a record. */
export function isAttrs(value: unknown): value is Attrs {
  try {
    return isObject(value) && !Array.isArray(value) && classify(value, true) === undefined;
  } catch {
    return false;
  }
}

/** Whether a value may be logged in one way where internals are guarded, and in another where they are not. */
export function hasGuardedForm(value: unknown): boolean {
  try {
    if (!isObject(value)) return false;
    const guarded = typeof classify(value, true);
    // A hook may give a client.
    return (
      guarded === "object" || tagOf(value) === "URLSearchParams" || guarded !== typeof classify(value, false)
    );
  } catch {
    return false;
  }
}

/** What an argument's `[logValue]` or `toJSON` gives, if it has one, and whether that is logged as its own keys. */
export function applyHooks(input: unknown): [value: unknown, isAttrs: boolean] {
  let value = input;
  let lastHook: unknown;
  try {
    for (let hooks = 0; hooks < MAX_HOOKS && isObject(value); hooks++) {
      const way = classify(value, true, lastHook);
      if (way === undefined) return [value, !Array.isArray(value)];
      // Only the hook of `util.inspect` has arguments, and that one is for the rules to heed or not.
      if (typeof way === "function" || way.args.length > 0) break;
      lastHook = way.method;
      value = defuse(way.method.call(value));
    }
    return [value, false];
  } catch (thrown) {
    return [failure(thrown), false];
  }
}

/**
 * Converts one value, but not what it holds. The result is a JSON primitive, `undefined`, an object or array to
 * copy, `ErrorFields` or `Sensitive` text. `room` is the bytes left in the record.
 */
export function convert(input: unknown, room: number, guardsInternals: boolean): unknown {
  try {
    let value = input;
    let lastHook: unknown;
    for (let hooks = 0; hooks < MAX_HOOKS; hooks++) {
      if (!isObject(value)) return convertPrimitive(value, room);
      const way = classify(value, guardsInternals, lastHook);
      if (way === undefined) return value;
      if (typeof way === "function") return convertPrimitive(way(value as never, room), room);
      lastHook = way.method;
      value = defuse(way.method.apply(value, way.args));
    }
    return TRUNCATED;
  } catch (thrown) {
    return failure(thrown);
  }
}
