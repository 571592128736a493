import { isObject } from "../../support/checks.js";
import { type Attrs, isEmpty, put } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";
import { withoutUndefined } from "./field-paths.js";
import { putKeepingBoth, toNumber } from "./parse-json.js";
import { roleOf } from "./roles.js";

const listAt = (holder: unknown, key: string): unknown[] =>
  isObject(holder) && Array.isArray(holder[key]) ? holder[key] : [];

/** OTLP wraps each value in an object that names its type. */
function unwrap(value: unknown): unknown {
  if (!isContainer(value)) return value;
  if (value.arrayValue) return listAt(value.arrayValue, "values").map(unwrap);
  if (value.kvlistValue) return fromPairs(listAt(value.kvlistValue, "values"));
  if (typeof value.intValue === "string" && /^-?\d+$/.test(value.intValue)) return toNumber(value.intValue);
  return Object.values(value)[0] ?? null;
}

function fromPairs(pairs: unknown[]): Attrs {
  const fields: Attrs = {};
  for (const pair of pairs) if (isObject(pair)) putKeepingBoth(fields, String(pair.key), unwrap(pair.value));
  return fields;
}

/** A resource or a scope, with its attributes as plain fields. */
function flattened(holder: unknown): Attrs {
  if (!isContainer(holder)) return {};
  const { attributes, ...rest } = holder;
  const fields = { ...rest };
  if (fields.body !== undefined) fields.body = unwrap(fields.body);
  for (const [key, value] of Object.entries(fromPairs(listAt(holder, "attributes")))) {
    // An attribute must not pass for the record's own level, time or message.
    put(fields, Object.hasOwn(fields, key) || roleOf(key) ? `attributes.${key}` : key, value);
  }
  return fields;
}

/** The records in a batch of OpenTelemetry's logs, as its file exporter writes them. */
export function recordsInOtlp(batch: Attrs): Attrs[] {
  return listAt(batch, "resourceLogs").flatMap((ofResource) => {
    const resource = flattened((ofResource as Attrs | null)?.resource);
    return listAt(ofResource, "scopeLogs").flatMap((ofScope) => {
      const { name: logger, ...scope } = flattened((ofScope as Attrs | null)?.scope);
      const around = {
        logger,
        scope: isEmpty(scope) ? undefined : scope,
        resource: isEmpty(resource) ? undefined : resource,
      };
      return listAt(ofScope, "logRecords").map((record) => ({
        ...flattened(record),
        ...withoutUndefined(around),
      }));
    });
  });
}
