import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { range, serve } from "../helpers/processes.js";
import { startWorker } from "./workerd.js";

async function collector() {
  const received = [];
  const url = await serve(async (request, response) => {
    received.push(await text(request));
    await sleep(30);
    response.end();
  });
  return { url, received };
}

test("a request that ends before its record is sent does not break later flushes", async () => {
  const { url, received } = await collector();
  const worker = await startWorker(`import { createLogger, handlerFrom } from "slogline";
    const post = async ({ msg }) => { await scheduler.wait(20); await fetch("${url}", { method: "POST", body: msg }); };
    const log = createLogger({ handler: handlerFrom(post) });
    export default { async fetch(request) {
      const { pathname } = new URL(request.url);
      log.info(pathname);
      if (pathname !== "/careless") await log.flush();
      return new Response();
    } };`);
  await worker.get("/careless");
  for (const i of range(9)) expect((await worker.get(`/${i}`)).status).toBe(200);
  expect(received).toEqual(range(9).map((i) => `/${i}`));
  expect(worker.output().match(/gave up on 1 call/g)).toHaveLength(1);
});

test("with fetchLogger every record arrives", async () => {
  const { url, received } = await collector();
  const worker = await startWorker(`import { createLogger, handlerFrom } from "slogline";
    import { fetchLogger } from "slogline/fetch";
    const post = async ({ attrs }) => { await scheduler.wait(20); await fetch("${url}", { method: "POST", body: attrs.url }); };
    export default { fetch: fetchLogger(createLogger({ handler: handlerFrom(post) }), () => new Response("a")) };`);
  for (const i of range(10)) await (await worker.get(`/${i}`)).text();
  await vi.waitFor(() => expect(received.toSorted()).toEqual(range(10).map((i) => `/${i}`)), 10_000);
  expect(worker.output()).not.toContain("slogline");
});

test.each([
  [["nodejs_als"], '"reqId":7,'],
  [["nodejs_compat"], '"reqId":7,'],
  [[], ""],
])(
  "with the flags %j, nested attrs are whole and the context after an await is %j",
  async (flags, context) => {
    const worker = await startWorker(
      `import { log, withContext } from "slogline";
    export default { fetch: () => withContext({ reqId: 7 }, async () => {
      await scheduler.wait(1);
      log.info("m", { a: { b: { c: { d: 1 } } } });
      return new Response();
    }) };`,
      flags,
    );
    await worker.get("/");
    await vi.waitFor(() => expect(worker.output()).toBe(`INF m {${context}"a":{"b":{"c":{"d":1}}}}\n`));
  },
);
