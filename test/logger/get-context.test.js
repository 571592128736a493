import { addContext, getContext, lazy, secret, withContext } from "slogline";
import { fetchLogger } from "slogline/fetch";
import { expect, test } from "vitest";
import { capture } from "../helpers/capture.js";

test("it gives a copy of all the attrs, as they were given", async () => {
  const given = { user: { id: 7 }, password: "p", key: secret("k"), later: lazy(() => 1) };
  expect(getContext()).toBeUndefined();
  await withContext({ a: 1, b: 1 }, async () => {
    await withContext({ b: 2, ...given }, async () => {
      await null;
      addContext(lazy(() => ({ c: 3 })));
      const attrs = getContext();
      expect(attrs).toStrictEqual({ a: 1, b: 2, c: 3, ...given });
      for (const key in given) expect(attrs[key]).toBe(given[key]);
    });
    getContext().a = 9;
    expect([getContext(), withContext({}, getContext, { inherit: false })]).toStrictEqual([
      { a: 1, b: 1 },
      {},
    ]);
  });
});

test("in a request it has the ids that the records have", async () => {
  const trace_id = "ab".repeat(16);
  const headers = { "x-request-id": "r1", traceparent: `00-${trace_id}-${"c".repeat(16)}-01` };
  const handler = fetchLogger(capture().log, () => Response.json(getContext()));
  expect(await (await handler(new Request("http://localhost/", { headers }))).json()).toEqual({
    reqId: "r1",
    trace_id,
  });
});
