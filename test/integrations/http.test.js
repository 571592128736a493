import { once } from "node:events";
import { request as send } from "node:http";
import http2 from "node:http2";
import express from "express";
import { httpLogger } from "slogline/http";
import { createTestLogger } from "slogline/testing";
import { expect, test, vi } from "vitest";
import { capture } from "../helpers/capture.js";
import { serve } from "../helpers/processes.js";

async function setUp(listener, options) {
  const { log, records } = createTestLogger();
  const middleware = httpLogger(log, options);
  const url = await serve((request, response) =>
    middleware(request, response, () => listener(request, response, log)),
  );
  return { url, records, waitFor: (count) => vi.waitUntil(() => records.length >= count, 10_000) };
}

test("node:http: the id reaches body events, and each request gets one record", async () => {
  const { url, records, waitFor } = await setUp((request, response, log) =>
    request.resume().on("end", () => response.end(void log.info("read"))),
  );
  const response = await fetch(`${url}/a?token=t&b=1`, { method: "POST", body: "x".repeat(1e6) });
  const reqId = response.headers.get("x-request-id");
  await waitFor(2);
  expect(reqId).toMatch(/^[\da-f-]{36}$/);
  expect(records.map(({ msg, attrs }) => [msg, attrs])).toEqual([
    ["read", { reqId }],
    [
      "request completed",
      { reqId, method: "POST", url: "/a?token=[Redacted]&b=1", status: 200, durationMs: expect.any(Number) },
    ],
  ]);
});

test("a sound id is kept, an odd one replaced, and a request can be left out", async () => {
  const options = {
    generateId: () => "made",
    level: (request) => (request.url === "/health" ? "off" : undefined),
  };
  const { url, records, waitFor } = await setUp((_, response) => response.end(), options);
  await fetch(`${url}/health`);
  for (const id of ["abc-1", "a b"]) await fetch(url, { headers: { "x-request-id": id } });
  await waitFor(2);
  expect(records.map((record) => record.attrs.reqId)).toEqual(["abc-1", "made"]);
});

test("an aborted request", async () => {
  const { url, records, waitFor } = await setUp(() => client.destroy());
  const client = send(url).on("error", () => {});
  client.end();
  await waitFor(1);
  expect(records).toMatchObject([
    { level: 4, msg: "request aborted", attrs: { aborted: true, reqId: expect.any(String) } },
  ]);
  expect(records[0].attrs.status).toBeUndefined();
});

test("Express: routers, body parsing and failures, with requests overlapping", async () => {
  const { log, records } = createTestLogger();
  const router = express.Router().post("/:id", async (request, response) => {
    log.info("handling", { body: request.body.id });
    response.sendStatus(Number(request.params.id));
  });
  const url = await serve(express().use(httpLogger(log), express.json()).use("/api", router));
  const ids = ["200", "404", "500"];
  const post = (id) =>
    fetch(`${url}/api/${id}`, {
      method: "POST",
      body: JSON.stringify({ id }),
      headers: { "x-request-id": id, "content-type": "application/json" },
    });
  await Promise.all(ids.map(post));
  await vi.waitUntil(() => records.length === 6, 10_000);
  ids.forEach((id, index) => {
    expect(records.filter((record) => record.attrs.reqId === id)).toMatchObject([
      { attrs: { body: id } },
      { level: index * 4, attrs: { url: `/api/${id}`, status: Number(id) } },
    ]);
  });
});

test.each([
  [`00-${"a".repeat(32)}-${"b".repeat(16)}-01`, "a".repeat(32)],
  [`01-${"a".repeat(32)}-${"b".repeat(16)}-01-more`, "a".repeat(32)],
  [`00-${"a".repeat(32)}-${"b".repeat(16)}-01-more`, undefined],
  [`00-${"0".repeat(32)}-${"b".repeat(16)}-01`, undefined],
  [`00-${"a".repeat(32)}-${"0".repeat(16)}-01`, undefined],
  [`ff-${"a".repeat(32)}-${"b".repeat(16)}-01`, undefined],
  ["nonsense", undefined],
])("traceparent %s", async (traceparent, id) => {
  const { url, records, waitFor } = await setUp((_, response, log) => {
    log.with({ trace_id: "of the span" }).info("in a span");
    response.end();
  });
  await fetch(url, { headers: { traceparent } });
  await waitFor(2);
  expect(records.map(({ attrs }) => attrs.trace_id)).toEqual(["of the span", id]);
});

test("options that fail are reported, and cost neither the request nor its record", async () => {
  const { log, records, errors } = capture();
  const fail = () => JSON.parse("{");
  const middleware = httpLogger(log, { attrs: fail, message: async () => fail(), threshold: () => "loud" });
  const url = await serve((request, response) => middleware(request, response, () => response.end("ok")));
  expect(await (await fetch(url)).text()).toBe("ok");
  await vi.waitFor(() => expect(records()).toMatchObject([{ msg: "request completed", status: 200 }]));
  expect(errors).toHaveLength(3);
});

test("an HTTP/2 request that the client cancels is aborted", async () => {
  const { log, records } = createTestLogger();
  const middleware = httpLogger(log);
  const server = http2.createServer((request, response) =>
    middleware(request, response, () => (request.url === "/" ? response.end() : response.write("a"))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
  await once(client.request({ ":path": "/" }).resume(), "end");
  const stream = client.request({ ":path": "/slow" });
  await once(stream, "data");
  stream.close(http2.constants.NGHTTP2_CANCEL);
  await vi.waitUntil(() => records.length === 2, 10_000);
  client.close();
  server.close();
  expect(records.map(({ msg }) => msg)).toEqual(["request completed", "request aborted"]);
});

test.each([
  [
    "x-amzn-trace-id",
    "Root=1-67891233-abcdef012345678912345678;Parent=53995c3f42cd8ad8;Sampled=1;Lineage=a87bd80c:1|68fd508a:5",
  ],
  ["x-cloud-trace-context", "105445aa7843bc8bf206b12000100000/1;o=1"],
])("the id in %s is used", async (header, id) => {
  const { url, records, waitFor } = await setUp((_, response) => response.end(), { header });
  await fetch(url, { headers: { [header]: id } });
  await waitFor(1);
  expect(records[0].attrs.reqId).toBe(id);
});
