import { log as defaultLog, withContext } from "slogline";
import { fetchLogger } from "slogline/fetch";
import { captureLogs, createTestLogger } from "slogline/testing";
import { expect, test } from "vitest";
import { capture } from "../helpers/capture.js";

const request = (init) => new Request("http://h.test/a?token=t", init);

test("the response is the handler's own, and further arguments reach it", async () => {
  const { log, records } = createTestLogger();
  const response = Response.json({});
  const handler = fetchLogger(log, (_, extra) => extra, { generateId: () => "made" });
  expect(await withContext({ app: 1 }, () => handler(request(), response))).toBe(response);
  expect(await handler(request(), undefined)).toBeUndefined();
  expect([response.headers.get("x-request-id"), records[0].attrs]).toEqual([
    "made",
    {
      app: 1,
      reqId: "made",
      method: "GET",
      url: "/a?token=[Redacted]",
      status: 200,
      durationMs: expect.any(Number),
    },
  ]);
});

test("a stream that fails is an error, and fails its reader too", async () => {
  const { log, records } = createTestLogger();
  const error = new Error("boom");
  const response = await fetchLogger(
    log,
    () => new Response(new ReadableStream({ pull: (each) => each.error(error) })),
  )(request());
  expect(records).toEqual([]);
  await expect(response.text()).rejects.toBe(error);
  expect(records).toMatchObject([{ level: 8, msg: "request aborted", attrs: { err: { message: "boom" } } }]);
});

test("a redirect that is thrown is no error", async () => {
  const { records, restore } = captureLogs();
  const redirect = Object.assign(new Error("NEXT_REDIRECT"), { digest: "NEXT_REDIRECT;replace;/b;307;" });
  await expect(fetchLogger(defaultLog, () => Promise.reject(redirect))(request())).rejects.toBe(redirect);
  restore();
  expect([records[0].level, records[0].attrs.status, records[0].attrs.err]).toEqual([0, 307, undefined]);
});

test("an option that throws costs neither the request nor its record", async () => {
  const errors = [];
  const { log, records } = createTestLogger({ onError: (error) => errors.push(error) });
  const fail = () => JSON.parse("{");
  const response = await fetchLogger(log, () => new Response("ok"), { generateId: fail, level: fail })(
    request(),
  );
  expect([await response.text(), records.length, errors.length]).toEqual(["ok", 1, 2]);
});

test("the options for the last record are given its duration", async () => {
  const { log, records } = capture();
  const options = { message: (_, __, ms) => `took ${ms}`, attrs: (_, __, ms) => ({ ms }) };
  await fetchLogger(log, () => new Response("ok"), options)(new Request("http://localhost/"));
  const [{ msg, ms, durationMs }] = records();
  expect([msg, ms]).toEqual([`took ${durationMs}`, durationMs]);
});
