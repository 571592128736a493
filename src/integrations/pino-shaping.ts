import type { Attrs } from "slogline";
import {
  aString,
  assign,
  bind,
  CapturedError,
  check,
  failure,
  hideCommandSecrets,
  isAttrs,
  isError,
  isFunction,
  isObject,
  listOf,
  put,
  REDACTED,
  summarizeClientError,
} from "#core";
import type { LoggerState } from "../logger/state.js";
import type { ValueRules } from "../values/rules.js";

export type Serializers = Record<string, (value: never) => unknown>;

/** pino's `redact` option. */
export type PinoRedact = string[] | { paths: string[]; censor?: unknown; remove?: boolean };

const STANDARD_ERROR_SERIALIZER = /^err(WithCause)?Serializer$/;

/** What a custom serializer made of an error, with the care that an error's text gets. */
function fromErrorSerializer(error: Error, shaped: Attrs): unknown {
  // pino's copies every field of an HTTP client's error, the credentials in its request too.
  const summary = summarizeClientError(error);
  const { type, message, stack } = shaped;
  const fields = summary ? { type, message, stack, ...summary } : assign({}, shaped);
  hideCommandSecrets(fields);
  return assign(new CapturedError() as unknown as Attrs, fields);
}

function serializeValue(value: unknown, serializer: Serializers[string], rules: ValueRules): unknown {
  try {
    // Ours keeps the causes apart, and summarizes what that one would copy.
    if (isError(value) && STANDARD_ERROR_SERIALIZER.test(serializer.name)) return value;
    const shaped = serializer(value as never);
    if (!isObject(shaped)) return shaped;
    if (isError(value) && shaped.raw === value) return fromErrorSerializer(value, shaped);
    const { url } = shaped;
    const mayHoldSecret = typeof url === "string" && /[=@]/.test(url) && isAttrs(shaped);
    return mayHoldSecret ? { ...shaped, url: rules.maskUrls(url) } : shaped;
  } catch (thrown) {
    return isError(value) ? value : failure(thrown);
  }
}

/** Applies each serializer to its key, in place. */
export function serialize(attrs: Attrs, serializers: Serializers, state: LoggerState): Attrs {
  for (const key in attrs) {
    const serializer = Object.hasOwn(serializers, key) ? serializers[key] : undefined;
    if (isFunction(serializer))
      put(attrs, key, serializeValue(attrs[key], serializer, state.refresh().settings.values));
  }
  return attrs;
}

/** Applies pino's paths, which start at the top, match case, and may have `*` for any key. */
export function redactorAsPino(option: PinoRedact): (attrs: Attrs) => Attrs {
  const { paths, censor = REDACTED, remove } = Array.isArray(option) ? { paths: option } : option;
  check('the paths in a child\'s "redact"', paths, listOf(aString));
  const parsed = paths.map((path) =>
    Array.from(path.matchAll(/\[(["'`])(.*?)\1\]|[^.[\]]+/g), (part) => part[2] ?? part[0]),
  );

  const hide = (holder: unknown, [segment, ...further]: string[], trail: string[]) => {
    if (!isObject(holder) || segment === undefined) return;
    for (const key of segment === "*" ? Object.keys(holder) : [segment]) {
      if (!Object.hasOwn(holder, key)) continue;
      if (further.length) hide(holder[key], further, [...trail, key]);
      else
        put(
          holder,
          key,
          remove ? undefined : isFunction(censor) ? censor(holder[key], [...trail, key]) : censor,
        );
    }
  };
  return (attrs) => {
    // A deep copy, since the caller's objects must stay as they are.
    const copy = bind(attrs).attrs;
    for (const path of parsed) hide(copy, path, []);
    return copy;
  };
}
