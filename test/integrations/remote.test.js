import { createLogger, jsonHandler } from "slogline";
import { httpSink } from "slogline/remote";
import { expect, test, vi } from "vitest";
import { collector } from "../helpers/collector.js";
import { program, range, start } from "../helpers/processes.js";

const TOKEN = ["s3cr", "et-t0ken"].join("");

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

test("batches leave in order, when they are full and after the interval", async () => {
  const { server, write, arrived } = await setUp(undefined, { maxBatch: 10, interval: 20, gzip: true });
  write(25);
  await vi.waitFor(() => expect(arrived()).toEqual(range(25)), 10_000);
  expect(server.requests.map(({ lines }) => lines.length)).toEqual([10, 10, 5]);
  expect(server.requests[0].headers).toMatchObject({
    "content-type": "application/x-ndjson",
    "content-encoding": "gzip",
  });
});

test("headers are asked for each request, and body makes the envelope", async () => {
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

test.each([
  ["408", () => 408],
  ["503", () => 503],
  ["a reset", (response) => response.socket.resetAndDestroy() && null],
  ["a hang", () => null],
])("%s is retried, and nothing is lost", async (_, fault) => {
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

test("Retry-After is heeded", async () => {
  const { server, write, log } = await setUp((_, response, n) =>
    n > 1 || !response.setHeader("retry-after", "1") ? 200 : 429,
  );
  write(1);
  await log.flush();
  expect(server.requests[1].at - server.requests[0].at).toBeGreaterThan(990);
});

test("413 splits a batch, down to the one record that is too large", async () => {
  const { write, log, arrived, lost } = await setUp(({ body }) => (body.length > 1000 ? 413 : 200));
  write(40);
  log.info("x".repeat(2000));
  await log.flush();
  expect([arrived(), lost()]).toEqual([range(40), 1]);
});

test("another 4xx drops that batch, and the error holds no credential", async () => {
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

test("a redirect is followed within its origin alone", async () => {
  const other = await collector();
  const { write, log, arrived, lost } = await setUp(({ url, lines }, response) => {
    response.setHeader("location", lines.length > 1 ? other.url : "/moved");
    return url === "/moved" ? 200 : 307;
  });
  for (const count of [1, 2]) await log.flush(write(count));
  expect([arrived(), lost(), other.requests]).toEqual([[0], 2, []]);
});

test("past maxQueue the least severe go, and the count is exact", async () => {
  const { server, log, lost } = await setUp((_seen, _response, n) => (n < 3 ? 503 : 200), { maxQueue: 100 });
  for (const i of range(5000)) log.log(i % 100 ? "debug" : "error", "m", { i });
  await log.flush();
  const records = server.records();
  expect([records.length, lost(), records.filter(({ level }) => level === "ERROR").length]).toEqual([
    100, 4900, 50,
  ]);
  expect(records.map(({ i }) => i)).toEqual(records.map(({ i }) => i).sort((a, b) => a - b));
});

test("bad options are named, and never quoted", () => {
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

test("also gives a handler each record beside the built-in output", () => {
  const [main, beside] = [[], []];
  const also = [jsonHandler({ level: "debug", sink: (line) => beside.push(JSON.parse(line).msg) })];
  const log = createLogger({ format: "logfmt", sink: (line) => main.push(line), also });
  log.debug("a");
  log.withFormat("text").info("b");
  expect([main, beside]).toEqual([[expect.stringMatching(/INF b\n$/)], ["a", "b"]]);
  expect(() => createLogger({ also: [() => {}] })).toThrow(/"also".*Handler/);
});

async function runWith(url, code, flags = []) {
  const setUpLog = `const { httpSink } = await import("slogline/remote"); const sink = httpSink("${url}", { maxQueue: 5000 });
    configure({ format: "json", sink });`;
  const result = start([...flags, ...program(setUpLog + code)]);
  const [status] = await result.ended;
  const lost = Array.from(result.stderr.matchAll(/lost (\d+)/g)).reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );
  return { ...result, status, lost };
}

test("a natural exit sends the rest, and process.exit counts it", async () => {
  const { url, lines } = await collector((_seen, _response, n) => (n === 1 ? 500 : 200));
  expect(await runWith(url, 'log.info("a"); log.info("b");')).toMatchObject({ status: 0, stderr: "" });
  expect(await runWith(url, 'log.info("c"); process.exit();')).toMatchObject({ status: 0, lost: 1 });
  expect(lines).toHaveLength(2);
});

test("against a collector that hangs, a flood stays in a small heap, and a close or an exit gives up", async () => {
  const { url } = await collector(() => null);
  const flood = `for (let i = 0; i < 300; i++) { for (let j = 0; j < 1000; j++) log.info("x".repeat(500), { i, j }); await new Promise(setImmediate); }`;
  const ends = [`${flood} await log.close();`, 'log.info("a");'].map((code) =>
    runWith(url, code, ["--max-old-space-size=64"]),
  );
  expect(await Promise.all(ends)).toMatchObject([
    { status: 0, lost: 300_000 },
    { status: 0, lost: 1 },
  ]);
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
