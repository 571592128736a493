import { wordsOf } from "../privacy/secret-names.js";
import { isFunction, isObject } from "../support/checks.js";
import { type Attrs, isEmpty, put, read } from "./attrs.js";
import { classNameOf, isError } from "./errors.js";
import { Sensitive } from "./stand-ins.js";
import { wrapperOf } from "./wrappers.js";

// The objects of the web platform keep their state behind getters on the prototype. Unlike those of a
// class, these getters are enumerable, which is how they are found here whoever implements them.

type Shape = Record<string, unknown>;

/** What every event has, and no reader wants. */
const EVENT_MECHANICS =
  /^(isTrusted|bubbles|cancelable|composed|eventPhase|timeStamp|returnValue|cancelBubble|defaultPrevented|srcElement|currentTarget|view|ports|promise)$/;
/** The fields that hold what an object is about, whatever their type. */
const PAYLOAD = ["message", "error", "reason", "code", "data", "detail", "signal"];
const CONSTANT_OR_LISTENER = /^([A-Z][A-Z\d_]*|on[a-z]+)$/;
/** The fields of an event that tell what was typed. */
const TYPED = /^(key|code|keyCode|charCode|which|data)$/;
/** Among the words of an input's `type`, `autocomplete`, `name` and `id`. A password that is being shown has the type `text`. */
const SECRET_INPUT = /passw|passcode|pwd|secret|token|one time|card|cv[vc]|\b(cc|otp|pin|pass)\b/;

export const isEvent = (value: object): boolean =>
  !Object.hasOwn(value, "target") && "target" in value && typeof read(value, "type") === "string";

export function describeNode(node: Shape, tag: string): string {
  const id = typeof node.id === "string" && node.id ? `#${node.id}` : "";
  return `[${tag} ${String(node.nodeName).toLowerCase()}${id}]`;
}

const isNode = (value: Shape) => typeof value.nodeType === "number" && "nodeName" in value;

/** Other objects of the platform lead on to whole documents and windows. */
const isData = (value: unknown) =>
  !isObject(value) ||
  Array.isArray(value) ||
  isError(value) ||
  Object.getPrototypeOf(value)?.constructor === Object;

/** Whether a key or input event may come from a secret field. */
function isTypingSecret(event: Shape): boolean {
  if (!("view" in event && ("key" in event || "data" in event))) return false;
  const path = isFunction(event.composedPath) ? (event.composedPath() as unknown[]) : [];
  const field = (path[0] ?? event.target) as Shape | null;
  // Of a field in a shadow tree, an event may name only the host, or nothing once it has been handled.
  if (!field || field.shadowRoot || `${field.nodeName}`.includes("-")) return true;
  const words = wordsOf(`${field.type} ${field.autocomplete} ${field.name} ${field.id}`);
  return field.nodeName === "INPUT" && SECRET_INPUT.test(words.join(" "));
}

function fieldsOf(value: Shape, isAnEvent: boolean): Attrs {
  const hidesTyped = isAnEvent && isTypingSecret(value);
  const fields: Attrs = isAnEvent ? { type: value.type } : {};
  const names = new Set(PAYLOAD.filter((name) => name in value));
  for (const name in value) names.add(name);
  for (const name of names) {
    const isOwn = Object.hasOwn(value, name);
    if ((isAnEvent && EVENT_MECHANICS.test(name)) || (!isOwn && CONSTANT_OR_LISTENER.test(name))) continue;
    const field = read(value, name);
    if (!isOwn && (field === null || field === "" || isFunction(field))) continue;
    const isWanted =
      isOwn || PAYLOAD.includes(name) || isData(field) || isNode(field as Shape) || wrapperOf(field);
    if (isWanted) put(fields, name, hidesTyped && TYPED.test(name) ? new Sensitive("secret") : field);
  }
  return fields;
}

function hasGetters(value: object): boolean {
  for (let owner = Object.getPrototypeOf(value); owner; owner = Object.getPrototypeOf(owner)) {
    if (Object.keys(owner).some((name) => Object.getOwnPropertyDescriptor(owner, name)?.get)) return true;
  }
  return false;
}

/** Tells how to log an event, a blob, a signal and their like; nothing for any other object. */
export function webConverterOf(value: Shape, tag: string): (() => unknown) | undefined {
  // React and jQuery wrap an event, repeat what was typed, and lead on to all of a component's state.
  const event = "preventDefault" in value ? (value.nativeEvent ?? value.originalEvent ?? value) : value;
  if (isObject(event) && isEvent(event)) return () => fieldsOf(event, true);
  if (value.globalThis === value) return () => `[${tag}]`;
  if (tag === "Object" && !isEmpty(value)) return undefined;
  if (isNode(value)) return () => describeNode(value, tag);
  if (!hasGetters(value)) return undefined;
  return () => {
    const fields = fieldsOf(value, false);
    const name = tag === "Object" ? classNameOf(value) : tag;
    if (isEmpty(fields)) return `[${name}]`;
    // A blob's `type` is its media type.
    return { ["type" in fields ? "kind" : "type"]: name || undefined, ...fields };
  };
}
