// Real validators, a real query builder and a real Postgres, whose errors quote what they refuse.
import { PGlite } from "@electric-sql/pglite";
import Ajv from "ajv";
import Joi from "joi";
import * as kysely from "kysely";
import { createLogger } from "slogline";
import * as v from "valibot";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as yup from "yup";
import { z } from "zod";

const SECRET = ["hun", "ter2"].join("");
const caught = async (action) => {
  try {
    await action();
  } catch (error) {
    return error;
  }
  expect.unreachable();
};

/** Checks that no format shows the secret, and that each shows `reason`. */
function expectSafe(act, reason) {
  for (const format of ["json", "logfmt", "text", "gcp"]) {
    let output = "";
    const log = createLogger({ format, sink: (line) => (output += line) });
    for (let i = 0; i < 3; i++) act(log);
    expect(output).not.toContain(SECRET);
    expect(output).toContain(reason);
  }
}

const expectSafeError = (error, reason) =>
  expectSafe((log) => {
    log.error(error);
    log.with({ error }).error(`failed: ${error.message}`);
    log.error("failed", new Error(`could not save: ${error.message}`, { cause: error }));
  }, reason);

function ajvErrors(data) {
  const user = { type: "object", properties: { password: { type: "integer" } } };
  const validate = new Ajv({ verbose: true }).compile({ type: "object", properties: { user } });
  validate(data);
  return validate.errors;
}

const valibotSchema = (password) => v.object({ user: v.object({ password }) });
const joiSchema = Joi.object({ user: { password: Joi.string().pattern(/^\d+$/) } });
const yupSchema = (password) => yup.object({ user: yup.object({ password }), id: yup.string().required() });
const zodSchema = z.object({ user: z.object({ password: z.number() }) });

describe.each([SECRET, `a "${SECRET}" \\ é`])("the rejected password %s", (password) => {
  const data = { user: { password } };

  test.each([
    ["Valibot's type", () => v.parse(valibotSchema(v.number()), data), "Expected number"],
    [
      "Valibot's pattern",
      () => v.parse(valibotSchema(v.pipe(v.string(), v.regex(/^\d+$/))), data),
      "Invalid format",
    ],
    ["Valibot's union", () => v.parse(valibotSchema(v.union([v.number(), v.null()])), data), "Invalid type"],
    ["Joi", () => Joi.attempt(data, joiSchema), "fails to match"],
    ["Joi's assert", () => Joi.assert(data, joiSchema), "fails to match"],
    ["Yup's type", () => yupSchema(yup.number()).validate(data, { abortEarly: false }), "must be a `number`"],
    [
      "Yup's length",
      () => yupSchema(yup.string().min(99)).validate(data, { abortEarly: false }),
      "at least 99",
    ],
    ["zod", () => zodSchema.parse(data, { reportInput: true }), "expected number"],
    ["Ajv", () => Promise.reject(new Ajv.ValidationError(ajvErrors(data))), "must be integer"],
  ])("in the error of %s", async (_, validate, reason) => expectSafeError(await caught(validate), reason));

  test.each([
    ["Valibot", () => ({ issues: v.safeParse(valibotSchema(v.number()), data).issues }), "Expected number"],
    ["Joi", () => ({ details: joiSchema.validate(data).error.details }), "fails to match"],
    [
      "zod",
      () => ({ issues: zodSchema.safeParse(data, { reportInput: true }).error.issues }),
      "expected number",
    ],
    ["Ajv", () => ({ errors: ajvErrors(data) }), "must be integer"],
  ])("in the result of %s", (_, attrs, reason) => expectSafe((log) => log.warn("invalid", attrs()), reason));
});

test("Kysely's NoResultError and its log event", async () => {
  const events = [];
  const dialect = {
    createAdapter: () => new kysely.PostgresAdapter(),
    createDriver: () => new kysely.DummyDriver(),
    createIntrospector: (db) => new kysely.PostgresIntrospector(db),
    createQueryCompiler: () => new kysely.PostgresQueryCompiler(),
  };
  const db = new kysely.Kysely({ dialect, log: (event) => events.push(event) });
  for (const query of [
    db.selectFrom("users").selectAll().where("a", "=", SECRET).where("b", "in", [SECRET]),
    db
      .insertInto("users")
      .values({ a: SECRET, b: kysely.sql`lower(${SECRET})` })
      .returningAll(),
  ]) {
    expectSafeError(await caught(() => query.executeTakeFirstOrThrow()), "users");
    expectSafe((log) => log.info("query", events.at(-1)), "$1");
  }
});

describe("Postgres", () => {
  const TYPES = { m: "mood", a: "text[]", j: "jsonb", i: "int", d: "date" };
  const db = new PGlite();
  beforeAll(() =>
    db.exec("create type mood as enum ('calm'); create table t (m mood, a text[], j jsonb, i int, d date)"),
  );
  afterAll(() => db.close());

  test.each([
    ["m", SECRET, "invalid input value for enum mood"],
    ["a", `{"a","${SECRET}"`, "malformed array literal"],
    ["j", `{"a": ${SECRET}}`, "for type json"],
    ["j", `{"a" "${SECRET}"}`, "for type json"],
    ["i", SECRET, "for type integer"],
    ["d", SECRET, "for type date"],
  ])("refuses in column %s: %s", async (column, value, reason) => {
    const error = await caught(() =>
      db.query(`insert into t (${column}) values ($1::text::${TYPES[column]})`, [value]),
    );
    expectSafeError(error, reason);
    // Most drivers do not put the query's values on the error.
    expectSafeError(Object.assign(error, { query: undefined, params: undefined }), reason);
  });
});
