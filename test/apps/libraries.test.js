// Runs each recipe in docs/libraries.md with its real library.
import { expect, test } from "vitest";
import { recipeUnder } from "../helpers/docs.js";
import { recordsOf, serve } from "../helpers/processes.js";
import { mockPostgres } from "./databases.js";
import { freePort, runProgram } from "./helpers.js";

const VALUE = "ada@example.com";

async function recordsWith(heading, use, env) {
  const { stdout, stderr } = await runProgram(`${recipeUnder("docs/libraries.md", heading)}\n${use}`, {
    LOG_FORMAT: "json",
    LOG_LEVEL: "debug",
    ...env,
  });
  expect(stderr).toBe("");
  expect(stdout).not.toMatch(new RegExp(`${VALUE}|!BADKEY`));
  return recordsOf(stdout);
}

const record = (level, logger, msg, attrs) => expect.objectContaining({ level, logger, msg, ...attrs });
const INSERT = { sql: expect.stringMatching(/^insert into "users"/i) };

test("debug", async () => {
  const use = `createDebug("shop:cart")("added %d of %o", 2, { token: "${VALUE}" }); createDebug("other")("no");`;
  expect(await recordsWith("debug", use, { DEBUG: "shop:*" })).toEqual([
    record("DEBUG", "shop.cart", expect.stringMatching(/^added 2 of .*Redacted/)),
  ]);
});

test("TypeORM", async () => {
  const records = await recordsWith(
    "TypeORM",
    `const { DataSource, EntitySchema } = await import("typeorm");
    const User = new EntitySchema({ name: "users", columns: { email: { type: "text", primary: true } } });
    const source = new DataSource({ ...${JSON.stringify(await mockPostgres("duplicate"))}, type: "postgres", username: "app", entities: [User], logger });
    await source.initialize();
    await source.getRepository(User).insert({ email: "${VALUE}" }).catch(() => source.destroy());`,
  );
  expect(records.slice(-2)).toEqual([
    record("DEBUG", "typeorm", "query", INSERT),
    record("ERROR", "typeorm", "query failed", {
      ...INSERT,
      err: expect.objectContaining({ code: "23505" }),
    }),
  ]);
});

test("Sequelize", async () => {
  const records = await recordsWith(
    "Sequelize",
    `const { Sequelize, DataTypes } = await import("sequelize");
    const orm = new Sequelize({ ...${JSON.stringify(await mockPostgres("null"))}, username: "app", dialect: "postgres", ...options });
    await orm.define("user", { email: DataTypes.TEXT }).findAll({ where: { email: "o'${VALUE}" } });
    await orm.close();`,
  );
  expect(records.at(-1)).toEqual(
    record("DEBUG", "sequelize", "query", {
      sql: expect.stringMatching(/^SELECT.*"email" = \?;$/),
      durationMs: expect.any(Number),
    }),
  );
});

test("Knex", async () => {
  const records = await recordsWith(
    "Knex",
    `const client = connect({ client: "pg", connection: ${JSON.stringify(await mockPostgres("null"))} });
    await client("users").insert({ email: "${VALUE}" }).catch(() => client.destroy());`,
  );
  expect(records).toEqual([
    record("DEBUG", "knex", "query", INSERT),
    record("ERROR", "knex", "query failed", INSERT),
  ]);
});

test("kafkajs", async () => {
  const broker = `127.0.0.1:${await freePort()}`;
  const records = await recordsWith(
    "kafkajs",
    `const { Kafka } = await import("kafkajs");
    await new Kafka({ brokers: ["${broker}"], logCreator, retry: { retries: 0 } }).producer().connect().catch(() => {});`,
  );
  expect(records.slice(0, 2)).toEqual([
    record("WARN", "kafka", expect.stringContaining("partitioner")),
    record("ERROR", "kafka.Connection", expect.stringContaining("ECONNREFUSED"), { broker }),
  ]);
});

test("the AWS SDK", async () => {
  const endpoint = await serve((request, response) => {
    const isDenied = request.url.includes("denied");
    request.resume();
    response
      .writeHead(isDenied ? 403 : 200)
      .end(isDenied ? "<Error><Code>AccessDenied</Code><Message>No</Message></Error>" : "");
  });
  const records = await recordsWith(
    "The AWS SDK",
    `const { S3Client, PutObjectCommand } = await import("@aws-sdk/client-s3");
    const credentials = { accessKeyId: "a", secretAccessKey: "b" };
    const s3 = new S3Client({ endpoint: "${endpoint}", region: "eu-west-1", forcePathStyle: true, credentials, logger });
    for (const Key of ["fine", "denied"]) await s3.send(new PutObjectCommand({ Bucket: "b", Key, Body: "${VALUE}" })).catch(() => {});`,
    { AWS_EC2_METADATA_DISABLED: "true" },
  );
  expect(records).toEqual([
    record("INFO", "aws", "call completed", { command: "PutObjectCommand", httpStatusCode: 200 }),
    record("ERROR", "aws", "call failed", {
      httpStatusCode: 403,
      err: expect.objectContaining({ message: "No" }),
    }),
  ]);
});
