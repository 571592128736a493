import { isObject } from "../../support/checks.js";
import { type Attrs, displacedKey, without } from "../../values/attrs.js";
import { findError, textOfCause } from "../../values/error-shape.js";
import type { Layout } from "../layout.js";
import { conventionalFields, REQUEST_KEYS, type RequestFields, setField, takeRequest } from "./request.js";

/** ECS's field sets, by the field in each that a lone value most likely means. Those with none go to `labels`. */
const FIELD_SETS = {
  name: "agent container dll group host interface network observer orchestrator organization os package process rule service user",
  address: "client destination server source",
  id: "device entity span trace transaction vlan vulnerability",
  original: "url user_agent",
  message: "error",
  action: "event",
  path: "file registry",
  provider: "cloud",
  "": "as code_signature data_stream dns ecs elf email faas gen_ai geo hash http labels log macho pe related risk threat tls volume x509",
};

const fittingFields = (): Map<string, string> =>
  new Map(
    Object.entries(FIELD_SETS).flatMap(([field, sets]) =>
      sets.split(" ").map((set): [string, string] => [set, field ? `${set}.${field}` : `labels.${set}`]),
    ),
  );

const isFieldSet = (value: unknown) => (Array.isArray(value) ? value.some(isObject) : isObject(value));

function fieldFor(key: string, value: unknown, usual: string): string {
  if (typeof value === "number" && /^(user|group|organization)$/.test(key)) return `${key}.id`;
  if (key === "process" && Number.isInteger(value)) return "process.pid";
  return key === "user" && String(value).includes("@") ? "user.email" : usual;
}

function requestFields(request: RequestFields): Attrs {
  const { url, reqId, nanoseconds } = request;
  return {
    "url.original": url,
    ...conventionalFields(request),
    "http.request.id": reqId,
    "event.duration": nanoseconds,
  };
}

/** Elasticsearch fixes a field's type when it first sees it, so a cause is always an object. */
function withObjectCause(error: Attrs): Attrs {
  const { cause } = error;
  if (cause === undefined || cause === null) return error;
  if (isObject(cause) && !Array.isArray(cause)) return { ...error, cause: withObjectCause(cause) };
  return { ...error, cause: { message: textOfCause(cause) } };
}

function reshapeForEcs(given: Attrs, fitting: Map<string, string>): { own: Attrs; rest: Attrs } {
  const found = findError(given);
  const attrs = found ? found.replace() : given;
  const [request, others] = takeRequest(attrs) ?? [undefined, attrs];
  const rest = without(others, "trace_id", "span_id");
  const own: Attrs = { "trace.id": others.trace_id, "span.id": others.span_id };
  if (found) {
    const { stack, ...fields } = found.error;
    own.error = { ...withObjectCause(fields), stack_trace: stack };
  }
  // Elasticsearch refuses a whole record that has a scalar where its mapping has an object.
  const moves = request ? Object.entries(requestFields(request)) : [];
  for (const [key, value] of Object.entries(rest)) {
    const field = fitting.get(key);
    if (!field || value === null || isFieldSet(value) || Object.hasOwn(own, key)) continue;
    delete rest[key];
    moves.push([fieldFor(key, value, field), value]);
  }
  for (const [field, value] of moves) {
    if (value !== undefined && (own[field] !== undefined || !setField(rest, field, value)))
      rest[displacedKey(field, (name) => name in rest)] = value;
  }
  return { own, rest };
}

export function ecsLayout(): Layout {
  const fitting = fittingFields();
  return {
    keys: {
      time: "@timestamp",
      level: "log.level",
      logger: "log.logger",
      msg: "message",
      source: "log.origin",
    },
    time: "iso",
    level: (level) => level.label.toLowerCase(),
    source: ({ file, line, function: name }) => ({ file: { name: file, line }, function: name }),
    constants: { "ecs.version": "8.11.0" },
    messageFirst: true,
    reshapedKeys: [...REQUEST_KEYS, "trace_id", "span_id", ...fitting.keys()],
    reshape: (attrs) => reshapeForEcs(attrs, fitting),
  };
}
