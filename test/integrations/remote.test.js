import { AsyncLocalStorage } from "node:async_hooks";
import { createLogger, handlerFrom, jsonHandler, withContext } from "slogline";
import { httpSink } from "slogline/remote";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { collector as startCollector } from "../helpers/collector.js";
import { range } from "../helpers/processes.js";

const TOKEN = ["s3cr", "et-t0ken"].join("");

// These tests mostly wait, so they run side by side, and their servers stop at the end.
const stops = [];
afterAll(() => Promise.all(stops.map((stop) => stop())));
const collector = (answer) => startCollector(answer, (stop) => stops.push(stop));

async function setUp(answer, options, toUrl = (url) => url) {
  const server = await collector(answer);
  const errors = [];
  const sink = httpSink(toUrl(server.url), options);
  const log = createLogger({
    format: "json",
    level: "debug",
    env: false,
    sink,
    onError: (error) => errors.push(error),
  });
  const write = (count) => range(count).map((i) => log.info("m", { i }));
  const lost = () => errors.reduce((sum, error) => sum + error.lost, 0);
  return { server, log, errors, write, lost, arrived: () => server.records().map(({ i }) => i) };
}

test.concurrent("batches leave in order, when they are full and after the interval", async () => {
  const { server, write, arrived } = await setUp(undefined, { maxBatch: 10, interval: 20, gzip: true });
  write(25);
  await vi.waitFor(() => expect(arrived()).toEqual(range(25)), 10_000);
  expect(server.requests.map(({ lines }) => lines.length)).toEqual([10, 10, 5]);
  expect(server.requests[0].headers).toMatchObject({
    "content-type": "application/x-ndjson",
    "content-encoding": "gzip",
  });
});

test.concurrent("headers are asked for each request, and body makes the envelope", async () => {
  let count = 0;
  const options = {
    maxBatch: 2,
    headers: async () => ({ "x-n": `${++count}` }),
    body: (lines) => `[${lines}]`,
  };
  const { server, write, log } = await setUp(undefined, options);
  write(3);
  await log.flush();
  expect(server.requests.map(({ headers, body }) => [headers["x-n"], JSON.parse(body).length])).toEqual([
    ["1", 2],
    ["2", 1],
  ]);
});

test.concurrent.each([
  ["408", () => 408],
  ["503", () => 503],
  ["a reset", (response) => response.socket.resetAndDestroy() && null],
  ["a hang", () => null],
])("%s is retried, and nothing is lost", { tags: "heavy" }, async (_, fault) => {
  const { write, log, arrived, errors } = await setUp(
    (_seen, response, n) => (n === 2 || n === 3 ? fault(response) : 200),
    {
      maxBatch: 10,
      timeout: 500,
    },
  );
  write(30);
  await log.flush();
  expect([arrived(), errors]).toEqual([range(30), []]);
});

test.concurrent("Retry-After is heeded", { tags: "heavy" }, async () => {
  const { server, write, log } = await setUp((_, response, n) =>
    n > 1 || !response.setHeader("retry-after", "1") ? 200 : 429,
  );
  write(1);
  await log.flush();
  expect(server.requests[1].at - server.requests[0].at).toBeGreaterThan(990);
});

test.concurrent("413 splits a batch, down to the one record that is too large", async () => {
  const { write, log, arrived, lost } = await setUp(({ body }) => (body.length > 1000 ? 413 : 200));
  write(40);
  log.info("x".repeat(2000));
  await log.flush();
  expect([arrived(), lost()]).toEqual([range(40), 1]);
});

test.concurrent("another 4xx drops that batch, and the error holds no credential", async () => {
  const { server, write, log, arrived, errors } = await setUp(
    (_, response, n) => (n === 1 ? response.writeHead(401).end(TOKEN) && null : 200),
    { maxBatch: 5, headers: { "x-key": TOKEN } },
    (url) => `${url.replace("//", `//app:${TOKEN}@`)}/${TOKEN}?key=${TOKEN}`,
  );
  write(8);
  await log.flush();
  expect(arrived()).toEqual([5, 6, 7]);
  expect(errors).toMatchObject([{ lost: 5, message: `lost 5 records for ${server.url}: it answered 401` }]);
  expect(server.requests[0].headers.authorization).toBe(`Basic ${btoa(`app:${TOKEN}`)}`);
});

test.concurrent("a redirect is followed within its origin alone", async () => {
  const other = await collector();
  const { write, log, arrived, lost } = await setUp(({ url, lines }, response) => {
    response.setHeader("location", lines.length > 1 ? other.url : "/moved");
    return url === "/moved" ? 200 : 307;
  });
  for (const count of [1, 2]) await log.flush(write(count));
  expect([arrived(), lost(), other.requests]).toEqual([[0], 2, []]);
});

test.concurrent("past maxQueue the least severe go, and the count is exact", async () => {
  const { server, log, lost } = await setUp((_seen, _response, n) => (n < 3 ? 503 : 200), { maxQueue: 100 });
  for (const i of range(5000)) log.log(i % 100 ? "debug" : "error", "m", { i });
  await log.flush();
  const records = server.records();
  expect([records.length, lost(), records.filter(({ level }) => level === "ERROR").length]).toEqual([
    100, 4900, 50,
  ]);
  expect(records.map(({ i }) => i)).toEqual(records.map(({ i }) => i).sort((a, b) => a - b));
});

test.concurrent("bad options are named, and never quoted", () => {
  const url = "http://127.0.0.1/";
  expect(() => httpSink(undefined)).toThrow(/URL of httpSink.*got none/);
  expect(() => httpSink(url, { maxBatch: 0 })).toThrow(/maxBatch/);
  for (const make of [
    () => httpSink(`ftp://${TOKEN}`),
    () => httpSink(url, { headers: TOKEN }),
    () => httpSink(url, { headers: { a: `${TOKEN}\nb` } }),
  ])
    expect(make).toThrow(expect.objectContaining({ message: expect.not.stringContaining(TOKEN) }));
});

test.concurrent("also gives a handler each record beside the built-in output", () => {
  const [main, beside] = [[], []];
  const also = [jsonHandler({ level: "debug", sink: (line) => beside.push(JSON.parse(line).msg) })];
  const log = createLogger({ format: "logfmt", sink: (line) => main.push(line), also });
  log.debug("a");
  log.withFormat("text").info("b");
  expect([main, beside]).toEqual([[expect.stringMatching(/INF b\n$/)], ["a", "b"]]);
  expect(() => createLogger({ also: [() => {}] })).toThrow(/"also".*Handler/);
});

test.concurrent("a batch is due when it is full by size", async () => {
  const { server, log, arrived } = await setUp(undefined, { interval: 600_000 });
  for (const i of range(40)) log.info(" ".repeat(60_000), { i });
  await vi.waitFor(() => expect(arrived()).toEqual(range(34)), 10_000);
  expect(server.requests.map(({ lines }) => lines.length)).toEqual([17, 17]);
  await log.close();
});

const hasBad = ({ lines }) => lines.some((line) => line.includes('"i":70}'));

test.concurrent.each([
  ["draws a 500", (seen) => (hasBad(seen) ? 500 : 200)],
  ["makes body throw", undefined, { body: (lines) => (hasBad({ lines }) ? JSON.parse("{") : undefined) }],
])("a record that %s is the only one lost", { tags: "heavy" }, async (_, answer, options) => {
  const { write, log, arrived, lost } = await setUp(answer, options);
  write(200);
  await log.flush();
  expect([arrived(), lost()]).toEqual([range(200).toSpliced(70, 1), 1]);
});

test.concurrent("a balancer with one dead server of two loses nothing", { tags: "heavy" }, async () => {
  const { write, log, arrived, lost } = await setUp((_seen, _response, n) => (n < 5 || n % 2 ? 500 : 200), {
    maxBatch: 1,
  });
  write(4);
  await log.flush();
  expect([arrived().sort(), lost()]).toEqual([range(4), 0]);
});

test.concurrent("a 200 whose body never ends is one delivery, and its connection is let go", {
  tags: "heavy",
}, async () => {
  let isClosed = false;
  const { server, write, log, errors } = await setUp((_, response) => {
    response.on("close", () => (isClosed = true)).write("and so on");
    return null;
  });
  write(3);
  await log.flush();
  expect([server.requests.length, errors, isClosed]).toEqual([1, [], false]);
  await vi.waitUntil(() => isClosed, 10_000);
});

test.concurrent("a collector that refuses every record gets a request for each, and onError few reports", {
  tags: "heavy",
}, async () => {
  const { server, write, log, errors, lost } = await setUp(() => 413);
  const started = performance.now();
  write(100);
  await log.flush();
  expect([lost(), server.requests.length]).toEqual([100, 107]);
  expect(errors.length).toBeLessThan(2.5 + (performance.now() - started) / 1000);
});

describe.concurrent("read", () => {
  test("sends again what it says, and counts what is lost", async () => {
    const answers = [(lines) => ({ retry: [lines[3], lines[1]], lost: 2 }), () => {}];
    const read = async (response, lines) => answers[await response.json()](lines);
    const { server, write, log, errors } = await setUp((_, response, n) => response.end(`${n - 1}`) && null, {
      read,
    });
    write(6);
    await log.flush();
    expect(server.requests[1].lines.map((line) => JSON.parse(line).i)).toEqual([1, 3]);
    expect([server.requests.length, errors]).toMatchObject([2, [{ lost: 2 }]]);
  });

  test("of equal lines, sends again as many as it says", async () => {
    const server = await collector();
    const sink = httpSink(server.url, { read: (_, lines) => ({ retry: lines.slice(2) }) });
    for (const _ of range(3)) sink.write("same\n");
    await sink.flush();
    expect(server.requests.map(({ lines }) => lines.length)).toEqual([3, 1]);
  });

  test.each([
    ["throws", () => JSON.parse(TOKEN), 0, /"read" failed/],
    ["hangs", () => new Promise(() => {}), 0, /"read" failed or took too long/],
    ["gives no list", () => ({ retry: "all" }), 0, /"read" failed/],
    ["counts too many", () => ({ lost: 99 }), 3, /refused part/],
    ["makes up a line", () => ({ retry: ["other"] }), 1, /not in the batch/],
  ])("that %s is reported, and the batch is not sent again", async (_, read, lost, message) => {
    const { server, write, log, errors } = await setUp(undefined, { read, timeout: 300 });
    write(3);
    await log.flush();
    expect([server.requests.length, errors]).toMatchObject([
      1,
      [{ lost, message: expect.stringMatching(message) }],
    ]);
    expect(errors[0].message).not.toContain(TOKEN);
  });

  test("cannot turn a refusal into a delivery", async () => {
    const { write, log, lost } = await setUp(() => 401, { read: () => ({}) });
    write(3);
    await log.flush();
    expect(lost()).toBe(3);
  });
});

test.concurrent("a flush from inside a request neither waits for it nor sends it again", async () => {
  const { write, log, arrived } = await setUp(undefined, {
    interval: 0,
    body: () => void log.flush(),
    headers: () => log.flush(),
  });
  write(2);
  await vi.waitFor(() => expect(arrived()).toEqual([0, 1]), 4000);
});

test.concurrent("an async body is refused, and not sent as text", async () => {
  const { server, write, log, errors } = await setUp(undefined, { body: async () => "[]" });
  write(1);
  await log.flush();
  expect([server.requests, errors]).toMatchObject([
    [],
    [{ lost: 1, message: expect.stringMatching(/"body".*async/) }],
  ]);
});

test.concurrent("a request is outside the caller's context, and what it logs is not shipped", async () => {
  const span = new AsyncLocalStorage();
  const [server, beside] = [await collector(), []];
  const headers = async () => {
    await null;
    log.info("token refreshed", { span: span.getStore() });
  };
  const also = [handlerFrom(({ msg, attrs }) => beside.push({ msg, ...attrs }))];
  const log = createLogger({ format: "json", env: false, sink: httpSink(server.url, { headers }), also });
  await span.run("a user's", () => withContext({ user: 7 }, () => log.flush(log.info("paid"))));
  await log.flush();
  expect(beside).toEqual([{ msg: "paid", user: 7 }, { msg: "token refreshed" }]);
  expect(server.records()).toMatchObject([{ msg: "paid" }]);
});

test.concurrent("the logger's onError is still told after it has logged", async () => {
  const { url } = await collector(() => 400);
  const counts = [];
  const onError = ({ lost }) => counts.push(lost) === 1 && log.warn("lost");
  const log = createLogger({ sink: httpSink(url, { maxBatch: 2 }), onError });
  for (const _ of range(5)) log.info("m");
  await log.flush();
  expect(counts).toEqual([2, 4]);
});

test("fake timers that were there before the import do not stop a retry", { tags: "heavy" }, async () => {
  const server = await collector((_seen, _response, n) => (n === 1 ? 503 : 200));
  onTestFinished(() => void vi.useRealTimers());
  vi.resetModules();
  vi.useFakeTimers({ toNotFake: ["setImmediate"] });
  const sink = (await import("slogline/remote")).httpSink(server.url);
  sink.write("a\n");
  await sink.flush();
  expect(server.lines).toEqual(["a"]);
});

test("a Sink of one's own is told the level, and a close is not drawn out by a flush before it", async () => {
  const calls = [];
  const note = (name) => async (_, level) => void calls.push(level ?? name);
  const sink = { write: note(), flush: note("flush"), close: note("close"), [Symbol.asyncDispose]: note() };
  const log = createLogger({ sink });
  log.warn("a");
  await log.close();
  expect(calls).toEqual([4, "close"]);
});
