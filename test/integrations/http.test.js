import { request as send } from "node:http";
import express from "express";
import { httpLogger } from "slogline/http";
import { createTestLogger } from "slogline/testing";
import { expect, test, vi } from "vitest";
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
