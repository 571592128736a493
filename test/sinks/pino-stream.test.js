import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import pino from "pino";
import { createLogger } from "slogline";
import { httpSink } from "slogline/remote";
import { expect, test } from "vitest";
import { collector } from "../helpers/collector.js";
import { linesOf, range, scratch } from "../helpers/processes.js";

function inFile(open) {
  const file = join(scratch(), "app.log");
  return [open(file), () => linesOf(readFileSync(file, "utf8"))];
}

function slowWritable() {
  const lines = [];
  const write = (line, _, done) => setImmediate(() => done(void lines.push(line)));
  return [new Writable({ write }), () => lines];
}

test.each([
  ["an async destination", () => inFile((dest) => pino.destination({ dest, sync: false }))],
  [
    "a destination with a buffer",
    () => inFile((dest) => pino.destination({ dest, sync: false, minLength: 4096 })),
  ],
  [
    "a transport",
    () => inFile((destination) => pino.transport({ target: "pino/file", options: { destination } })),
  ],
  ["a Writable", slowWritable],
  ["another multistream", () => slowWritable().map((each, at) => (at ? each : pino.multistream([each])))],
  ["an httpSink", () => collector().then(({ url, lines }) => [httpSink(url), () => lines])],
])("a flush waits for %s inside a multistream", async (_, make) => {
  const [stream, read] = await make();
  const log = createLogger({ sink: pino.multistream([{ stream }]), env: false });
  for (const i of range(500)) log.info("m", { i });
  await log.flush();
  expect(read()).toHaveLength(500);
  stream.end?.();
});
