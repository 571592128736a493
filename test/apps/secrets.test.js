// Real clients, against servers on loopback that refuse them.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { promisify } from "node:util";
import { ListBucketsCommand, S3Client } from "@aws-sdk/client-s3";
import express from "express";
import { Hono } from "hono";
import { Redis } from "ioredis";
import knex from "knex";
import Koa from "koa";
import { MongoClient } from "mongodb";
import mysql from "mysql2/promise";
import { NextRequest, NextResponse } from "next/server.js";
import nodemailer from "nodemailer";
import pg from "pg";
import { createClient } from "redis";
import { createLogger } from "slogline";
import Stripe from "stripe";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../helpers/processes.js";

const password = ["hun", "ter2"].join("");
const host = "127.0.0.1";
const caught = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/** The value as JSON has it, having checked that no format shows the secret or a flood of internals. */
function shown(value) {
  const [json] = ["json", "logfmt", "text"].map((format) => {
    let output = "";
    const log = createLogger({ format, sink: (line) => (output += line) });
    log.info("m", { value });
    log.with({ value }).info("m");
    log.info("m", value);
    if (value instanceof Error) log.error(`failed: ${value.message}`);
    expect(output).not.toContain(password);
    expect(output.length).toBeLessThan(15_000);
    return output;
  });
  return JSON.parse(json.split("\n")[0]).value;
}

async function listen(onSocket) {
  const server = createServer((socket) => onSocket(socket.on("error", () => {}))).listen(0, host);
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

const hangUp = () => listen((socket) => socket.destroy());

test("pg: a pool, a client, and the error of an idle client", async () => {
  // "Authenticated" and "ready for a query", in the wire protocol.
  const WELCOME = Buffer.from("520000000800000000" + "5a0000000549", "hex");
  const peers = [];
  const port = await listen((socket) =>
    socket.once("data", () => peers.push(socket) && socket.write(WELCOME)),
  );
  const pool = new pg.Pool({ connectionString: `postgres://app:${password}@${host}:${port}/shop` });
  (await pool.connect()).release();
  peers[0].destroy();
  const [error] = await once(pool, "error");
  expect(shown(error).client).toEqual({ type: "Client", host, port, database: "shop", user: "app" });
  expect(shown(pool).url).toBe(`postgres://app:[Redacted]@${host}:${port}/shop`);
});

test("mysql2 and knex", async () => {
  const connection = { host, port: await hangUp(), user: "app", password, database: "shop" };
  const pool = mysql.createPool(connection);
  const db = knex({ client: "pg", connection });
  onTestFinished(() => Promise.all([pool.end(), db.destroy()]));
  expect(shown(pool)).toMatchObject({ host, database: "shop" });
  expect(shown(await caught(pool.query("select 1"))).code).toMatch(/^[A-Z_]+$/);
  expect(shown(db.client)).toMatchObject({ host, database: "shop" });
});

test.each([2, 3])("ioredis with protocol %i: a refused login, and the client", async (protocol) => {
  const port = await listen((socket) =>
    socket.on("data", (commands) =>
      socket.write("-WRONGPASS no\r\n".repeat(`${commands}`.match(/^\*/gm).length)),
    ),
  );
  const redis = new Redis({ host, port, password, protocol, retryStrategy: () => null });
  onTestFinished(() => redis.disconnect());
  const [error] = await once(redis, "error");
  redis.on("error", () => {});
  expect(shown(error).command.args).toContain("[Redacted]");
  expect(shown(redis)).toMatchObject({ host, port });
});

test("node-redis", () => {
  expect(JSON.stringify(shown(createClient({ url: `redis://app:${password}@${host}:1/2` })))).toContain(host);
});

test("mongodb", async () => {
  const address = `${host}:${await hangUp()}`;
  const client = new MongoClient(`mongodb://app:${password}@${address}/shop`, {
    serverSelectionTimeoutMS: 200,
  });
  onTestFinished(() => client.close());
  for (const value of [client, client.db(), client.db().collection("orders")])
    expect(JSON.stringify(shown(value))).toContain(address);
  expect(shown(await caught(client.connect())).type).toMatch(/^Mongo/);
});

test("the AWS SDK and Stripe", async () => {
  const endpoint = await serve((_, response) => response.writeHead(403).end('{"error":{"message":"no"}}'));
  const credentials = { accessKeyId: "id", secretAccessKey: password, sessionToken: password };
  const s3 = new S3Client({
    endpoint,
    region: "eu-west-1",
    credentials,
    maxAttempts: 1,
    defaultsMode: "standard",
  });
  expect(shown(s3).type).toBe("S3Client");
  shown(await caught(s3.send(new ListBucketsCommand())));
  const stripe = new Stripe(password, {
    host,
    port: new URL(endpoint).port,
    protocol: "http",
    telemetry: false,
  });
  expect(shown(stripe)).toMatchObject({ host });
  expect(shown(await caught(stripe.customers.list())).statusCode).toBe(403);
});

test("nodemailer", async () => {
  const mailer = nodemailer.createTransport({
    host,
    port: await hangUp(),
    auth: { user: "app", pass: password },
  });
  expect(shown(mailer)).toMatchObject({ host });
  shown(await caught(mailer.verify()));
});

test("a failed command", async () => {
  const run = promisify(execFile);
  expect(shown(await caught(run("false", ["--user", "app", "--password", password]))).cmd).toBe(
    "false --user app --password [Redacted]",
  );
  expect(shown(await caught(run("no-such-tool", ["--token", password]))).spawnargs).toEqual([
    "--token",
    "[Redacted]",
  ]);
});

test.each([`{"user":"ada","password":"${password}",}`, `{"user":"ada","password":${password}}`])(
  "a body parser's error %#",
  async (body) => {
    const errors = [];
    const app = express().use(express.json(), (thrown, _request, response, _next) =>
      response.end(void errors.push(thrown)),
    );
    await fetch(await serve(app), { method: "POST", body, headers: { "content-type": "application/json" } });
    expect(shown(errors[0]).body).toContain('"user":"ada"');
  },
);

test("the contexts of Koa and Hono, and Next.js's cookies and address", async () => {
  const [path, headers] = [`/a?token=${password}`, { cookie: `theme=${password}`, "x-custom": password }];
  const summary = { method: "GET", url: expect.stringContaining("/a?token=[Redacted]") };
  const contexts = [];
  const koa = new Koa().use((ctx) => void contexts.push(ctx, ctx.request, ctx.response));
  await fetch((await serve(koa.callback())) + path, { headers });
  await new Hono().get("/a", (c) => c.text(`${contexts.push(c, c.req)}`)).request(path, { headers });
  const request = new NextRequest(`http://${host}${path}`, { headers });
  for (const context of [...contexts, request]) expect(shown(context)).toMatchObject(summary);

  const response = NextResponse.next();
  response.cookies.set("theme", password);
  expect([request.cookies, response.cookies, request.nextUrl].map(shown)).toEqual([
    { theme: "[Redacted]" },
    { theme: "[Redacted]" },
    summary.url,
  ]);
});
