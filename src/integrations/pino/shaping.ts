import type { Attrs } from "slogline";
import {
  aString,
  assign,
  check,
  DEFAULT_LIMITS,
  defuse,
  ErrorFields,
  failure,
  isAttrs,
  isError,
  isFunction,
  isObject,
  listOf,
  Message,
  put,
  REDACTED,
  resolveValue,
  Sensitive,
  Snapshot,
  summarizeClientError,
  textOf,
  toText,
} from "#core";
import type { MessageText } from "../../values/message.js";
import type { ValueRules } from "../../values/rules.js";

export type Serializers = Record<string, (value: never) => unknown>;

/** pino's `redact` option. */
export type PinoRedact = string[] | { paths: string[]; censor?: unknown; remove?: boolean | undefined };

interface Serializer {
  readonly shape: Serializers[string];
  readonly isStandardForErrors: boolean;
}

export type SerializersByKey = ReadonlyMap<string, Serializer>;

export function withSerializers(inherited: SerializersByKey, own: Serializers | undefined): SerializersByKey {
  const serializers = new Map(inherited);
  // Fastify chains its serializers through the prototype.
  for (const key in own) {
    const shape = own[key];
    if (!isFunction(shape)) serializers.delete(key);
    else serializers.set(key, { shape, isStandardForErrors: /^err(WithCause)?Serializer$/.test(shape.name) });
  }
  return serializers;
}

/** What a custom serializer made of an error, with the care that an error's text gets. */
function fromErrorSerializer(error: Error, shaped: Attrs): unknown {
  // pino's copies every field of an HTTP client's error, the credentials in its request too.
  const summary = summarizeClientError(error);
  const { type, message, stack } = shaped;
  const fields = summary ? { type, message, stack, ...summary } : assign({}, shaped);
  return new ErrorFields(fields, error);
}

function serializeValue(value: unknown, { shape, isStandardForErrors }: Serializer): unknown {
  try {
    // Ours keeps the causes apart, and summarizes what that one would copy.
    if (isStandardForErrors && isError(value)) return value;
    const shaped = defuse(shape(value as never));
    if (!isObject(shaped)) return shaped;
    if (shaped.raw === value && isError(value)) return fromErrorSerializer(value, shaped);
    const { url } = shaped;
    const mayHoldSecret = typeof url === "string" && /[=@]/.test(url) && isAttrs(shaped);
    return mayHoldSecret ? { ...shaped, url: new Sensitive("url", url) } : shaped;
  } catch (thrown) {
    return isError(value) ? value : failure(thrown);
  }
}

/** A copy, with each serializer applied to its key. */
export const serialize = (attrs: object, serializers: SerializersByKey): Attrs =>
  assign({}, attrs, (key, value) => {
    const serializer = serializers.get(key);
    return serializer === undefined ? value : serializeValue(value, serializer);
  });

const shownAs = (value: unknown) => (value instanceof Sensitive ? value.text : value);

/** Applies pino's paths, which start at the top, match case, and may have `*` for any key. */
export function redactorAsPino(option: PinoRedact): (attrs: Attrs) => Attrs {
  const { paths, censor = REDACTED, remove } = Array.isArray(option) ? { paths: option } : option;
  check('the paths in a child\'s "redact"', paths, listOf(aString));
  const parsed = paths.map((path) =>
    Array.from(path.matchAll(/\[(["'`])(.*?)\1\]|[^.[\]]+/g), (part) => part[2] ?? part[0]),
  );

  const hide = (found: unknown, [segment, ...further]: string[], trail: string[]) => {
    const holder = found instanceof ErrorFields ? found.fields : found;
    if (!isObject(holder) || segment === undefined) return;
    for (const key of segment === "*" ? Object.keys(holder) : [segment]) {
      if (!Object.hasOwn(holder, key)) continue;
      if (further.length) hide(holder[key], further, [...trail, key]);
      else
        put(
          holder,
          key,
          remove
            ? undefined
            : isFunction(censor)
              ? defuse(censor(shownAs(holder[key]), [...trail, key]))
              : censor,
        );
    }
  };
  return (attrs) => {
    // The caller's objects must stay as they are, and `replaceAttr` must not be given what is hidden here.
    const copy = new Snapshot({ limits: DEFAULT_LIMITS, guardsInternals: true, keepsGiven: false }).attrs(
      attrs,
    );
    for (const path of parsed) hide(copy, path, []);
    return copy;
  };
}

/** To pino the message is the key `msg`, which the logger's rules or a child's `redact` can name. */
export function redactMessage(
  message: MessageText,
  rules: ValueRules,
  redact: ((attrs: Attrs) => Attrs) | undefined,
): MessageText {
  const isHidden = rules.redactor?.hidesKey("msg");
  const hide = isHidden ? (attrs: Attrs) => resolveValue(attrs, rules) as Attrs : redact;
  const text = textOf(message);
  if (!hide || text === "") return message;
  const shown = toText(hide({ msg: text }).msg ?? "");
  // The logger's censor function must not get its own result.
  return shown === text ? message : new Message(shown, "plain", isHidden ? [[0, shown.length]] : []);
}
