// Every way by which attrs can reach a line of JSON.
import { configure, createLogger, log as defaultLog, handlerFrom, jsonHandler, withContext } from "slogline";
import { toPino } from "slogline/pino";
import { toWinston } from "slogline/winston";
import { resolvedFirst } from "../helpers/capture.js";
import { range } from "../helpers/processes.js";

/** A user's handler in front of `inner`, which passes each record on later. */
export const awaiting = (inner, change = (record) => record) => ({
  enabled: () => true,
  handle: async (record) => inner.handle(change(await record)),
  withAttrs: (attrs) => awaiting(inner.withAttrs({ ...attrs }), change),
  withGroup: (name) => awaiting(inner.withGroup(name), change),
});

const adding = (more) => (record) => ({ ...record, attrs: { ...record.attrs, ...more } });

/** Children that add nothing to a record. */
const deepened = (log, count) => range(count).reduce((parent) => parent.with({ none: undefined }), log);

/** The direct writer takes a shape at its second sighting, and only then sees those inside it. */
const WARM = 4;

function bindBefore(earlier, { options, json, fields, message }) {
  const undos = [configure({ ...earlier, env: false })];
  const child = defaultLog.with(fields);
  undos.push(configure({ ...options, handler: json }));
  child.info(message);
  for (const undo of undos.reverse()) undo();
}

/** Each logs `message` and `fields` to the handler `json`, once or more. `make` gives a logger under the rules. */
export const ROUTES = {
  "a call": ({ make, json, fields, message }) => make(resolvedFirst(json)).info(message, fields),
  "a call, cold and warm": ({ make, json, fields, message }) => {
    const log = make(json);
    for (const _ of range(WARM)) log.info(message, fields);
  },
  "the context": ({ make, json, fields, message }) => withContext(fields, () => make(json).info(message)),
  "bound, cold and warm": ({ make, json, fields, message }) => {
    const log = make(json).with(fields);
    for (const _ of range(3)) log.info(message);
  },
  "bound at depth 20": ({ make, json, fields, message }) => {
    const middle = deepened(deepened(make(json), 2).with(fields), 7);
    for (const log of [middle, deepened(middle, 10), middle]) log.info(message);
  },
  setAttrs: ({ make, json, fields, message }) => {
    const log = make(json).with({ none: undefined });
    log.setAttrs(fields);
    log.setAttrs({ none: undefined });
    log.info(message);
  },
  "bound before configure": (given) => bindBefore({}, given),
  "bound under other rules": (given) =>
    bindBefore({ redact: false, replaceAttr: () => undefined, limits: { size: 256, depth: 1 } }, given),
  "bound on a handler": ({ make, json, fields, message }) => make(json.withAttrs(fields)).info(message),
  "bound on a handler, behind a wrapper": ({ make, json, fields, message }) =>
    make(awaiting(json.withAttrs(fields))).info(message),
  "through a wrapper": ({ make, json, fields, message }) => make(awaiting(json)).info(message, fields),
  "copied by a wrapper": ({ make, json, fields, message }) =>
    make(awaiting(json, adding({}))).info(message, fields),
  "bound through a wrapper": ({ make, json, fields, message }) => {
    const log = make(awaiting(json)).with(fields);
    for (const _ of range(2)) log.info(message);
  },
  "added by a wrapper": ({ make, json, fields, message }) =>
    make(awaiting(json, adding(fields))).info(message),
  "passed on by handlerFrom": ({ make, json, fields, message }) =>
    make(handlerFrom((entry) => json.handle(entry))).info(message, fields),
  also: ({ options, json, fields, message }) =>
    createLogger({ ...options, sink() {}, also: [json] }).info(message, fields),
  "beside a handler that does not want it": ({ options, json, fields, message }) => {
    const log = createLogger({
      ...options,
      handler: json,
      also: [handlerFrom(() => {}, { level: "error" })],
    });
    for (const _ of range(WARM)) log.info(message, fields);
  },
  "child(attrs)": ({ make, json, fields, message }) => make(json).child(fields).info(message),
  toWinston: ({ make, json, fields, message }) => toWinston(make(json)).info("%s", message, fields),
  "a child of toWinston": ({ make, json, fields, message }) =>
    toWinston(make(json)).child(fields).info(message),
  defaultMeta: ({ make, json, fields, message }) =>
    Object.assign(toWinston(make(json)), { defaultMeta: fields }).info(message),
  wrap: ({ options, json, fields, message }) =>
    createLogger({ ...options, handler: json, wrap: (output) => awaiting(output) }).info(message, fields),
  "an independent handler": ({ options, sink, fields, message, layout }) => {
    const also = [jsonHandler({ ...layout, time: false, sink, level: "info", independent: true })];
    createLogger({ ...options, level: "error", sink() {}, also }).info(message, fields);
  },
  toPino: ({ make, json, fields, message }) => toPino(make(json)).info(fields, "%s", message),
  "a child of toPino": ({ make, json, fields, message }) =>
    toPino(make(json)).child(fields).info("%s", message),
};

/** The records that a route writes. */
export async function recordsBy(route, { fields, message }, rules, layout = {}) {
  const lines = [];
  const sink = (line) => lines.push(line);
  const json = jsonHandler({ ...layout, time: false, sink });
  const options = { ...rules, env: false };
  route({
    options,
    json,
    sink,
    layout,
    fields,
    message,
    make: (handler) => createLogger({ ...options, handler }),
  });
  await new Promise(queueMicrotask);
  return lines.map((line) => JSON.parse(line));
}
