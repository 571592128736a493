import { createReadStream, readFileSync } from "node:fs";
import { get } from "node:http";
import { devNull } from "node:os";
import { runInNewContext } from "node:vm";
import axios from "axios";
import got from "got";
import { expect, test } from "vitest";
import { inEveryFormat, logged } from "../helpers/capture.js";
import { serve } from "../helpers/processes.js";

const stack = expect.stringContaining("\n    at ");
const caught = (promise) => promise.catch((error) => error);
const headers = { Authorization: "Bearer s3cr3t", "X-Custom": "s3cr3t" };
const refuse = () => serve((_, response) => response.writeHead(403, { "set-cookie": "s3cr3t" }).end());

function expectNoSecret(value) {
  for (const output of inEveryFormat((log) => log.error(value, { again: [value] })))
    expect(output).not.toContain("s3cr3t");
}

test("causes of any type, aggregates and cycles", () => {
  const inner = new RangeError("inner", { cause: 42 });
  const err = new AggregateError([inner, "text"], "outer");
  err.cause = err;
  expect(logged({ deep: [{ err }] }).deep[0].err).toEqual({
    type: "AggregateError",
    message: "outer",
    stack,
    cause: "[Circular]",
    errors: [{ type: "RangeError", message: "inner", stack, cause: 42 }, "text"],
  });
});

test("both halves of a SuppressedError", () => {
  const halves = { error: { value: new Error("close") }, suppressed: { value: new Error("body") } };
  const err = Object.defineProperties(new Error("both"), halves);
  expect(logged(err).err).toMatchObject({ error: { message: "close" }, suppressed: { message: "body" } });
});

test.each([
  [runInNewContext("new TypeError('m')"), { type: "TypeError" }],
  [new DOMException("m", "AbortError"), { type: "AbortError" }],
  [new (class PaymentError extends Error {})("m"), { type: "PaymentError" }],
  [new (class _b extends Error {})("m"), { type: "Error" }],
  [Object.assign(new (class aZe extends Error {})("m"), { name: "aZe" }), { type: "Error" }],
  [Object.assign(new (class t extends Error {})("m"), { name: "PaymentError" }), { type: "PaymentError" }],
  [new (class Bad extends Error {})("m"), { type: "Bad" }],
  [
    Object.assign(new Error("m"), { name: "Named", type: "system" }),
    { type: "Named", "fields.type": "system" },
  ],
  [Object.assign(new Error("m"), { pin: 1, toJSON: () => ({ shown: 2 }) }), { type: "Error", shown: 2 }],
])("type and fields %#", (err, fields) => {
  expect(logged(err).err).toEqual({ message: "m", stack, ...fields });
});

test("a failed read", () => {
  expect.assertions(1);
  try {
    readFileSync("/no/such/file");
  } catch (error) {
    expect(logged(error).err).toMatchObject({
      code: "ENOENT",
      syscall: "open",
      path: "/no/such/file",
      stack,
    });
  }
});

test("a failed fetch", async () => {
  const url = await serve((request) => request.socket.destroy());
  expect(logged(await caught(fetch(url))).err).toMatchObject({
    message: "fetch failed",
    cause: { code: expect.any(String), stack },
  });
  expectNoSecret(await caught(fetch(url.replace("//", "//user:s3cr3t@"))));
});

test("axios errors and responses are summarized", async () => {
  const baseURL = await refuse();
  const error = await caught(
    axios.post("/pay?token=s3cr3t", { card: "s3cr3t" }, { baseURL, headers, proxy: false }),
  );
  const summary = { method: "POST", url: `${baseURL}/pay?token=[Redacted]`, status: 403 };
  expect(logged(error).err).toEqual({
    type: "AxiosError",
    message: error.message,
    stack,
    code: "ERR_BAD_REQUEST",
    ...summary,
  });
  expect(logged({ response: error.response, request: error.request })).toEqual({
    response: summary,
    request: summary,
  });
  for (const value of [error, error.response, error.request]) expectNoSecret(value);
});

test("got errors are summarized", async () => {
  const url = await refuse();
  const error = await caught(got(`${url}/?api_key=s3cr3t`, { headers }));
  expect(logged(error).err).toMatchObject({
    type: "HTTPError",
    method: "GET",
    url: `${url}/?api_key=[Redacted]`,
    status: 403,
  });
  expectNoSecret(error);
  expectNoSecret(error.response);
});

test("requests, responses, sockets and streams are summarized", async () => {
  let served;
  const base = await serve((request, response) => {
    served = logged({ request, response, socket: request.socket });
    response.end();
  });
  const url = "/a?password=[Redacted]";
  const reply = await new Promise((done) => get(`${base}/a?password=s3cr3t`, { headers }, done));
  expect(served).toEqual({
    request: { method: "GET", url },
    response: { method: "GET", url, status: 200 },
    socket: { type: "Socket", remoteAddress: "127.0.0.1", remotePort: expect.any(Number) },
  });
  expect(logged({ reply }).reply).toEqual({ method: "GET", url: base + url, status: 200 });
  expect(
    logged({
      request: new Request(base, { headers }),
      response: await fetch(base),
      stream: createReadStream(devNull).destroy(),
    }),
  ).toEqual({
    request: { method: "GET", url: `${base}/` },
    response: { url: `${base}/`, status: 200 },
    stream: { type: "ReadStream", path: devNull },
  });
});
