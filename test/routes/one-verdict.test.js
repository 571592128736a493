import fc from "fast-check";
import { addSecret, createLogger } from "slogline";
import { winstonHandler } from "slogline/winston";
import { expect, test } from "vitest";
import { escapeControls } from "../../src/support/escape.ts";
import { known, record, rules } from "./cases.js";
import { ROUTES, recordsBy } from "./routes.js";

const TRUNCATED = "[Truncated]";
const byCall = async (...args) => (await recordsBy(ROUTES["a call"], ...args))[0];

/** `check` is given each record that a route writes. */
async function onEveryRoute(check, given, options, layout) {
  const isMaskedAlone = (await byCall({ ...given, fields: {} }, options)).msg !== given.message;
  for (const [name, route] of Object.entries(ROUTES)) {
    // An error that joins a record behind the logger is held against the message as the logger has masked it.
    if (/on a handler|added/.test(name) && isMaskedAlone && given.message.startsWith("failed: ")) continue;
    // Fastify quotes a request's URL in a message, so toPino masks URLs there even where other text is not searched.
    const masksMore = name.includes("toPino") && (options.redact?.defaults ?? true) !== true;
    if (masksMore && /[=@]/.test(given.message)) continue;
    const written = await recordsBy(route, given, options, layout);
    expect(written.length, name).toBeGreaterThan(0);
    for (const each of written) check(each, name);
  }
}

test("a record under a set of rules has one result by every route", () =>
  fc.assert(
    fc.asyncProperty(record, rules, known, async (given, options, secret) => {
      const forget = addSecret(secret);
      try {
        const expected = await byCall(given, options);
        await onEveryRoute((each, name) => expect(each, name).toEqual(expected), given, options);
      } finally {
        forget();
      }
    }),
  ));

test("a preset lays out that same result", () =>
  fc.assert(
    fc.asyncProperty(
      record,
      rules,
      fc.constantFrom("gcp", "ecs", "datadog", "lambda", "pino"),
      async (given, options, preset) => {
        const { level, msg, ...fields } = await byCall(given, options);
        const expected = await byCall({ fields, message: msg }, { redact: false, paths: false }, { preset });
        await onEveryRoute((each, name) => expect(each, name).toEqual(expected), given, options, { preset });
      },
    ),
    { numRuns: 30 },
  ));

test("a replaceAttr that changes nothing, and so turns every short cut off, changes no result", () =>
  fc.assert(
    fc.asyncProperty(record, rules, async (given, { redact }) => {
      const careful = await byCall(given, { redact, replaceAttr: (_, attr) => attr });
      expect(careful).toEqual(await byCall(given, { redact }));
    }),
  ));

/** Whether `part` shows nothing that `whole` does not. */
function isCutOf(part, whole) {
  if (typeof part === "string" && part.endsWith(TRUNCATED))
    return part === TRUNCATED || String(whole).startsWith(part.replace(/(\[Truncated\])+$/, ""));
  if (typeof part !== "object" || part === null) return part === whole;
  return Object.keys(part).every((key) => key === TRUNCATED || isCutOf(part[key], whole?.[key]));
}

test("wherever the size limit falls, every route writes a part of that result", () =>
  fc.assert(
    fc.asyncProperty(record, rules, fc.nat(300), async ({ fields, message }, options, length) => {
      const padded = Object.entries(fields).map(([key, value]) => [
        key,
        typeof value === "string" ? `${". ".repeat(length)}${value}` : value,
      ]);
      const given = { fields: Object.fromEntries(padded), message };
      const whole = await byCall(given, options);
      const check = (each, name) => isCutOf(each, whole) || expect(each, name).toEqual(whole);
      await onEveryRoute(check, given, { ...options, limits: { ...options.limits, size: 512 } });
    }),
    { numRuns: 80 },
  ));

test("a winston transport and the option `line` are given that same result", () =>
  fc.assert(
    fc.asyncProperty(record, rules, async (given, options) => {
      const { level, msg, ...attrs } = await byCall(given, options);
      const seen = [];
      const line = (shown) => void seen.push(shown);
      const also = [winstonHandler({ log: (shown, done) => done(void seen.push(shown)) })];
      createLogger({ ...options, env: false, sink() {}, text: { line }, also }).info(
        given.message,
        given.fields,
      );
      const [entry, info] = seen;
      const { message, ...others } = attrs;
      expect(info).toMatchObject({ ...others, message: msg });
      expect(info["fields.message"]).toEqual(message);
      const escapeStrings = (_, value) => (typeof value === "string" ? escapeControls(value) : value);
      expect([entry.msg, entry.attrs]).toEqual(JSON.parse(JSON.stringify([msg, attrs], escapeStrings)));
    }),
  ));
