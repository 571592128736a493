// Random records and rules, for the tests that hold every route to one result.
import { homedir } from "node:os";
import { inspect } from "node:util";
import fc from "fast-check";
import { lazy, secret } from "slogline";
import { SECRET, SECRET_TEXTS, SHAPES } from "../privacy/secrets-table.js";

const fail = () => {
  throw new Error("no");
};

class Entity {
  constructor(fields) {
    Object.defineProperties(this, Object.getOwnPropertyDescriptors(fields));
  }
}

class MailClient {
  options = { host: "mail.test", relay: "internal" };
  send() {}
}

class Shy {
  inside = "internal";
  [inspect.custom]() {
    return { outside: 1 };
  }
}

const name = fc.constantFrom(
  ..."a b id ssn card number user address user.address.street dbPass pin token name value stack err error inner cause errors sql bindings drop old email".split(
    " ",
  ),
  `token=${SECRET}`,
  "ada@example.com",
);

export const words = fc.oneof(
  fc.string({ minLength: 1, maxLength: 12 }),
  fc.constantFrom(
    ...["4821", "--token", "Authorization", "DB_PASSWORD", "ssn=1", "ada@example.com", SECRET, "é\n"],
    ...["SMTP_PASSWORD=abcd efgh ijkl", "Ada Lovelace", SHAPES[2]],
  ),
  fc.constantFrom(...SECRET_TEXTS).map((each) => each.replaceAll("§", SECRET)),
);

/** A failed query, whose message repeats a bound value. */
function failedQuery([value, cause]) {
  const query = "update users set name = $1";
  const error = new Error(`${query} was refused for ${value} today`, cause && { cause });
  return Object.assign(error, { query, parameters: [value] });
}

/** As the language and libraries link errors: not always by a key that is listed. */
const unlisted = (error, key, value) => Object.defineProperty(error, key, { value });

const leaf = fc.oneof(
  { arbitrary: words, weight: 3 },
  fc.constantFrom(1, 4821, 2.5, true, null, undefined, Number.NaN, 7n, Symbol("s"), fail),
  fc.constantFrom(secret(SECRET), Buffer.from("a"), new URL(`db://u:${SECRET}@h/?ssn=1`), new Date(0)),
  fc.constantFrom(new MailClient(), new Shy(), `${homedir()}/notes`),
);

export const { attrs } = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4, depthSize: "medium" },
    { arbitrary: leaf, weight: 5 },
    { arbitrary: fc.array(tie("any"), { maxLength: 4 }), weight: 2 },
    { arbitrary: tie("attrs"), weight: 2 },
    { arbitrary: tie("error"), weight: 3 },
    tie("attrs").map((fields) => new Entity(fields)),
    tie("attrs").map((fields) => new Map(Object.entries(fields))),
    tie("attrs").map((fields) => Object.assign(fields, { loop: fields })),
    tie("attrs").map((fields) => Object.defineProperty(fields, "bad", { get: fail, enumerable: true })),
    fc
      .tuple(fc.oneof(tie("attrs"), fc.array(leaf)), fc.constantFrom("get", "ownKeys", "getPrototypeOf"))
      .map(([target, trap]) => [new Proxy(target, { [trap]: fail })]),
    tie("any").map((inner) => lazy(() => inner)),
    tie("any").map((inner) => ({ toJSON: () => inner })),
    tie("named").map((first) => [first, SECRET]),
    tie("named").chain((label) =>
      fc.constantFrom({ name: label, value: SECRET }, { value: SECRET, key: label }),
    ),
  ),
  named: fc.constantFrom("--token", "DB_PASSWORD", "ssn", "id").chain((text) =>
    fc.constantFrom(
      text,
      lazy(() => text),
      { toJSON: () => text },
    ),
  ),
  error: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(fc.oneof(fc.constantFrom("Ada Lovelace", 1815, new Date(0)), words), fc.option(tie("error")))
      .map(failedQuery),
    fc.tuple(words, tie("attrs")).map(([message, fields]) => Object.assign(new Error(message), fields)),
    fc.tuple(words, tie("any")).map(([message, cause]) => new Error(message, { cause })),
    tie("error").map((inner) => Object.assign(new Error(`outer: ${inner.message}`), { inner })),
    fc.array(tie("error"), { maxLength: 2 }).map((errors) => new AggregateError(errors, "several")),
    fc
      .tuple(tie("error"), tie("error"))
      .map(([a, b]) => unlisted(unlisted(new Error(b.message), "error", a), "suppressed", b)),
    fc.constantFrom("ssn", "token").map((path) => {
      const reason = Object.assign(new Error(`${path} is too short`), { path, value: SECRET });
      return Object.assign(new Error("invalid"), { errors: { [path]: reason } });
    }),
  ),
  attrs: fc.dictionary(name, tie("any"), { maxKeys: 4, noNullPrototype: true }),
}));

/** A message, which may repeat that of an error among the attrs. */
export const record = fc.tuple(attrs, words, fc.boolean()).map(([fields, text, repeats]) => {
  const error = Object.values(fields).find((each) => each instanceof Error);
  const message = repeats && error ? `failed: ${error.message}` : text;
  // fast-check's own way to print a case would run its getters.
  return {
    fields,
    message,
    [fc.toStringMethod]: () => inspect({ fields, message }, { depth: null, showProxy: true }),
  };
});

/** Its result shows whether it has been applied twice, and what it was given. */
const telling = (value, path) =>
  `x${path.length}y${typeof value === "string" ? value.length : value?.constructor?.name}z`;

/** Like `telling`, it shows a second pass, and a value that is not the caller's own. */
function replaceAttr(groups, { key, value }) {
  if (key === "drop") return undefined;
  if (value instanceof Date) return { key, value: { ms: value.getTime() } };
  if (key === "error" && value instanceof Error) return { key, value: value.name };
  if (key === "old") return { key: "token", value };
  return { key, value: typeof value === "number" ? value * 2 + groups.length : value };
}

const redact = fc.record(
  {
    keys: fc.subarray(["ssn", "card.number", "user.address", "a.*", "*.0", "err", "name", /^em/]),
    keep: fc.subarray(["token", "b.pin", "parameters", "stack"]),
    patterns: fc.subarray([/abcd efgh ijkl/, /Love\w+/, /y\d/, /--t/]),
    censor: fc.constantFrom("*", telling),
    personal: fc.boolean(),
    defaults: fc.constantFrom(true, true, true, "exact", false),
  },
  { requiredKeys: [] },
);

/** A value to give to `addSecret`. */
export const known = fc.constantFrom(undefined, undefined, SECRET, "Lovelace", "fast-check", "user.address");

export const rules = fc.oneof(fc.constant({}), {
  weight: 5,
  arbitrary: fc.record(
    {
      redact: fc.oneof({ arbitrary: redact, weight: 8 }, fc.constant(false)),
      replaceAttr: fc.constantFrom(undefined, replaceAttr),
      paths: fc.boolean(),
      limits: fc.constantFrom(undefined, undefined, { depth: 3 }),
    },
    { requiredKeys: ["redact"] },
  ),
});
