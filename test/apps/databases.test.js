// Real drivers and ORMs, whose inserts fail.
import "reflect-metadata";
import axios from "axios";
import { drizzle } from "drizzle-orm/node-postgres";
import { pgTable, text } from "drizzle-orm/pg-core";
import { GraphQLError } from "graphql";
import createError from "http-errors";
import knex from "knex";
import mongoose from "mongoose";
import mysql from "mysql2/promise";
import pg from "pg";
import { DataTypes, Sequelize } from "sequelize";
import { createLogger } from "slogline";
import { DataSource, EntitySchema } from "typeorm";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../helpers/processes.js";
import { mockMysql, mockPostgres } from "./databases.js";

const password = ["hun", "ter2"].join("");
const email = "ada@example.com";
const caught = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/** The error as JSON has it, having checked that no way of logging it shows any of `hidden`. */
function shown(error, hidden = [password, email], options = {}) {
  const [json] = ["json", "logfmt", "text"].map((format) => {
    let output = "";
    const log = createLogger({ ...options, format, sink: (line) => (output += line) });
    log.error(error);
    log.with({ error }).error(`failed: ${error.message}`);
    log.error("failed", new Error(`could not save: ${error.message}`, { cause: error }));
    for (const value of hidden) expect(output).not.toContain(value);
    return output;
  });
  return JSON.parse(json.split("\n")[0]).err;
}

function sequelizeOn({ host, port }, logging = false) {
  const db = new Sequelize("shop", "app", "", { dialect: "postgres", host, port, logging });
  onTestFinished(() => db.close());
  const columns = { email: DataTypes.TEXT, password: { type: DataTypes.TEXT, validate: { len: [0, 7] } } };
  return db.define("user", columns, { timestamps: false });
}

function poolOn(connection) {
  const pool = new pg.Pool(connection);
  onTestFinished(() => pool.end());
  return pool;
}

const INSERTS = {
  pg: (connection) =>
    poolOn(connection).query("INSERT INTO users (email, password) VALUES ($1, $2)", [email, password]),
  Drizzle: (connection) =>
    drizzle(poolOn(connection))
      .insert(pgTable("users", { email: text(), password: text() }))
      .values({ email, password }),
  Sequelize: (connection) => sequelizeOn(connection).create({ email, password }),
  Knex(connection) {
    const db = knex({ client: "pg", connection });
    onTestFinished(() => db.destroy());
    return db("users").insert({ email, password });
  },
  async TypeORM(connection) {
    const User = new EntitySchema({
      name: "users",
      columns: { email: { type: "text", primary: true }, password: { type: "text" } },
    });
    const source = await new DataSource({
      ...connection,
      type: "postgres",
      username: "app",
      entities: [User],
    }).initialize();
    onTestFinished(() => source.destroy());
    return source.getRepository(User).insert({ email, password });
  },
};

describe.each(Object.entries(INSERTS))("%s", (name, insert) => {
  test.each([
    ["null", "23502"],
    ["duplicate", "23505"],
  ])("a %s failure hides the row, and keeps the code and the SQL", async (failure, code) => {
    const logged = JSON.stringify(shown(await caught(insert(await mockPostgres(failure)))));
    expect(logged).toContain(code);
    if (name !== "pg") expect(logged).toMatch(/insert into \\"users\\".*values \(.*\$1, ?\$2/i);
  });
});

test("keep shows Drizzle's values again", async () => {
  const error = await caught(INSERTS.Drizzle(await mockPostgres("null")));
  expect(shown(error, [], { redact: { keep: ["params"] } })).toMatchObject({
    params: [email, password],
    message: expect.stringContaining(email),
  });
});

test("what Sequelize and Knex pass to their hooks", async () => {
  const connection = await mockPostgres("null");
  let output = "";
  const log = createLogger({ format: "json", level: "debug", sink: (line) => (output += line) });
  await caught(sequelizeOn(connection, log.debug).create({ email, password }));
  const db = knex({ client: "pg", connection }).on("query-error", log.error);
  await caught(db("users").insert({ email, password })).finally(() => db.destroy());
  expect(output).toMatch(/"bind":"\[Redacted\]".*"bindings":"\[Redacted\]"/s);
  expect(output).not.toMatch(new RegExp(`${password}|${email}`));
});

test("mysql2 and Knex inline their values, of which the secret one is hidden", async () => {
  const connection = await mockMysql();
  const client = await mysql.createConnection(connection);
  const db = knex({ client: "mysql2", connection });
  onTestFinished(() => db.destroy().then(() => client.destroy()));
  const error = await caught(
    client.query("INSERT INTO users (email,password) VALUES (?,?)", [email, password]),
  );
  expect(shown(error, [password])).toMatchObject({
    code: "ER_DUP_ENTRY",
    message: "Duplicate entry '[Redacted]' for key 'users.email'",
    // The address too, since the message has it for a row's value.
    sql: "INSERT INTO users (email,password) VALUES ('[Redacted]','[Redacted]')",
  });
  expect(shown(await caught(db("users").insert({ email, password })), [password]).code).toBe("ER_DUP_ENTRY");
});

test("a failed validation in Sequelize", async () => {
  const error = await caught(sequelizeOn(await mockPostgres()).create({ email, password: `${password}!` }));
  expect(shown(error).errors).toMatchObject([
    { path: "password", value: "[Redacted]", message: "Validation len on password failed" },
  ]);
});

test.each([
  [{ type: String, minlength: 12 }, password, /password: Path `password` \(`\[Redacted\]`.* is shorter than/],
  [Number, password, /password: Cast to Number failed for value "\[Redacted\]"/],
  [String, { nested: password }, /password: Cast to string failed/],
])("a failed validation in Mongoose %#", async (type, value, reason) => {
  const User = new mongoose.Mongoose().model("User", { password: type, age: { type: Number, min: 18 } });
  const { message, errors } = shown(await caught(new User({ password: value, age: 17 }).validate()));
  expect(message).toMatch(reason);
  expect(errors).toMatchObject({ password: { path: "password", value: "[Redacted]" }, age: { value: 17 } });
});

test("the reasons of http-errors, GraphQL and axios", async () => {
  expect(shown(createError(404))).toMatchObject({ status: 404, statusCode: 404 });
  expect(shown(new GraphQLError("no", { originalError: new RangeError("why") }))).toMatchObject({
    originalError: { type: "RangeError" },
  });
  const url = await serve((_, response) =>
    response.writeHead(422).end(JSON.stringify({ error: "bad zip", password })),
  );
  expect(shown(await caught(axios.post(url, { email }, { proxy: false })))).toMatchObject({
    status: 422,
    body: { error: "bad zip" },
  });
});
