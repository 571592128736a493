import { platform } from "#platform";
import { isFunction, isObject } from "../support/checks.js";
import { TRUNCATED } from "../support/markers.js";
import { type Attrs, isEmpty } from "./attrs.js";
import { converterOf, convertPrimitive } from "./built-ins.js";
import { clientSummarizerOf, hasFieldsToSummarize, mayBeSummarized } from "./clients.js";
import { classNameOf, describeError, isError, tagOf } from "./errors.js";
import { type Shape, summarizerOf } from "./http.js";
import { failure, isSensitiveKind, Sensitive } from "./stand-ins.js";
import { webConverterOf } from "./web.js";
import { logValue, WRAPPER } from "./wrappers.js";

const MAX_HOOKS = 32;
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** An error is an object whose text gets cleaned. */
export type Kind = "object" | "array" | "error";

/** What a value with members is logged as. */
export class Container {
  constructor(
    readonly content: object,
    readonly kind: Kind = Array.isArray(content) ? "array" : "object",
  ) {}
}

/** Whether a class gives its instances nothing that a rule looks for. */
const ordinaryClasses = new WeakMap<object, boolean>();

function hasOrdinaryClass(value: Shape, maker: object): boolean {
  let isOrdinary = ordinaryClasses.get(maker);
  if (isOrdinary === undefined) {
    const prototype = Object.getPrototypeOf(value);
    if (prototype?.constructor !== maker) return false;
    isOrdinary =
      tagOf(value) === "Object" && !isError(value) && !(WRAPPER in value) && !mayBeSummarized(prototype);
    ordinaryClasses.set(maker, isOrdinary);
  }
  return isOrdinary;
}

/** The time of a Date that has no hook of its own; NaN for any other value. */
export function timeOfPlainDate(value: unknown): number {
  try {
    const isPlain = value instanceof Date && value.constructor === Date && !(logValue in value);
    return isPlain ? value.getTime() : Number.NaN;
  } catch {
    return Number.NaN;
  }
}

/** The quick test that spares arrays, object literals, errors and simple classes every rule. Nothing for any other value. */
export function plainKindOf(input: unknown): Kind | undefined {
  if (typeof input !== "object" || input === null) return undefined;
  const value = input as Shape;
  try {
    // Arrays have few shapes, so they get look-ups of their own, which V8 can then make free.
    if (Array.isArray(input))
      return value.toJSON === undefined && value[logValue] === undefined ? "array" : undefined;
    // `getPrototypeOf` would say more, and take as long as all these together.
    const maker = value.constructor;
    if (maker === Object) {
      // `statusText` gives away an axios response, which is an object literal.
      if (value.statusText !== undefined || value[Symbol.toStringTag] !== undefined) return undefined;
    } else if (input instanceof Error) return value[logValue] === undefined ? "error" : undefined;
    else if (maker === Date || !isFunction(maker) || !hasOrdinaryClass(value, maker)) return undefined;
    else if (hasFieldsToSummarize(value) || isEmpty(value)) return undefined;
    const hook = value.toJSON ?? value[logValue] ?? value[INSPECT];
    return hook === undefined ? "object" : undefined;
  } catch {
    return undefined;
  }
}

/** An instance with nothing to list, such as one with private fields only, is at least named. */
function nameIfBlank(value: Shape, tag: string): string | undefined {
  if (Array.isArray(value) || !isEmpty(value)) return undefined;
  const name = tag === "Object" ? classNameOf(value) : tag;
  return name && name !== "Object" && name !== "Module" ? `[${name}]` : undefined;
}

/** Whether an object is logged as its own keys, and so can be spread into a record. */
export function isAttrs(value: unknown): value is Attrs {
  const kind = plainKindOf(value);
  if (kind !== undefined) return kind === "object";
  try {
    if (!isObject(value) || Array.isArray(value) || isError(value)) return false;
    const tag = tagOf(value);
    if (isFunction(value[logValue]) || isFunction(value.toJSON) || isFunction(value[INSPECT])) return false;
    const special = converterOf(value, tag) ?? summarizerOf(value, tag) ?? clientSummarizerOf(value);
    return !(special ?? webConverterOf(value, tag) ?? nameIfBlank(value, tag));
  } catch {
    return false;
  }
}

/** What a class shows of itself in `console.log`, which leaves out what its author hid. */
function inspected(value: Shape, hook: (...args: unknown[]) => unknown): unknown {
  const options = { depth: 2, colors: false, breakLength: Infinity, stylize: (text: string) => text };
  return hook.call(value, 2, options, platform.inspect);
}

function applyHooks(input: unknown, room: number, guardsInternals: boolean): unknown {
  let value = input;
  // A hook that returns `this`, or a copy that has the same hook, is not asked again.
  let lastHook: unknown;
  for (let hooks = 0; hooks < MAX_HOOKS; hooks++) {
    if (!isObject(value)) return convertPrimitive(value, room);
    const wrapper = value[WRAPPER];
    if (isSensitiveKind(wrapper)) return new Sensitive(wrapper, value.text as string);
    if (wrapper === "error") return new Container(value, "error");

    let hook = value[logValue];
    if (!isFunction(hook) || hook === lastHook) {
      if (isError(value)) return convertError(value, guardsInternals);
      const tag = tagOf(value);
      const converter = converterOf(value, tag);
      // A subclass of Map or Set may hide entries behind `toJSON`.
      if (converter && !(isFunction(value.toJSON) && (tag === "Map" || tag === "Set") && !lastHook)) {
        return convertPrimitive(converter(value as never, room), room);
      }
      const summarize = summarizerOf(value, tag) ?? (guardsInternals ? clientSummarizerOf(value) : undefined);
      if (summarize) return summarize();
      if (hook === lastHook && hook) return value;
      hook = value.toJSON;
      if (hook === lastHook && hook) return value;
      if (!isFunction(hook)) {
        const convertWeb = webConverterOf(value, tag);
        if (convertWeb) return convertWeb();
        const custom = guardsInternals ? value[INSPECT] : undefined;
        if (!isFunction(custom) || custom === lastHook) return nameIfBlank(value, tag) ?? value;
        lastHook = custom;
        value = inspected(value, custom);
        continue;
      }
    }
    lastHook = hook;
    value = (hook as () => unknown).call(value);
  }
  return TRUNCATED;
}

/** Converts one value, not what it holds. The result is a JSON primitive, `undefined`, a `Sensitive` or a `Container`. */
export function convert(value: unknown, room: number, guardsInternals: boolean): unknown {
  try {
    const result = applyHooks(value, room, guardsInternals);
    return isObject(result) && !(result instanceof Container || result instanceof Sensitive)
      ? new Container(result)
      : result;
  } catch (thrown) {
    return failure(thrown);
  }
}

/** `convert` for an error that has no hook of its own. */
export function convertError(error: Error, guardsInternals: boolean): Container | Sensitive {
  try {
    return new Container(describeError(error, guardsInternals), "error");
  } catch (thrown) {
    return failure(thrown);
  }
}
