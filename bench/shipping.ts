// Records a second to a collector on loopback. The collector is this process, and each sender has one of its own.
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { median, printTable, printTarget, type Settings } from "./report.js";

const SMALL = { count: 200_000, size: 0 };
const LARGE = { count: 2000, size: 60_000 };
const SENDERS = ["slogline", "slogline, gzip", "winston"];
const WORKER = fileURLToPath(new URL("shipping-worker.js", import.meta.url));

async function measure(
  sender: string,
  { count, size }: typeof SMALL,
): Promise<{ rate: number; stall: number }> {
  let [arrived, lastAt] = [0, 0];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const text = String(request.headers["content-encoding"] ? gunzipSync(body) : body);
    arrived += text.split('"orderId"').length - 1;
    lastAt = Date.now();
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const { stdout } = await promisify(execFile)(process.execPath, [
    WORKER,
    sender,
    `${port}`,
    `${count}`,
    `${size}`,
  ]);
  server.close();
  if (arrived !== count) throw new Error(`${sender} delivered ${arrived} of ${count} records`);
  const { startedAt, stall } = JSON.parse(stdout);
  return { rate: (count / (lastAt - startedAt)) * 1000, stall };
}

export async function shipping({ rounds }: Settings): Promise<void> {
  const runs = SENDERS.map((): { rate: number; stall: number }[] => []);
  for (let round = 0; round < rounds; round++)
    for (const [at, sender] of SENDERS.entries()) runs[at]?.push(await measure(sender, SMALL));
  const rates = runs.map((each) => median(each.map(({ rate }) => rate)));
  const stalls = runs.map((each) => median(each.map(({ stall }) => stall)));
  printTable(
    ["sender", "records a second", "longest stall"],
    SENDERS.map((name, at) => [
      name,
      Math.round(rates[at] ?? 0).toLocaleString("en"),
      `${stalls[at]?.toFixed(0)} ms`,
    ]),
  );
  printTarget("records a second to a collector", rates[0] ?? 0, { atLeast: 100_000 });
  const large: number[] = [];
  for (let round = 0; round < rounds; round++) large.push((await measure("slogline", LARGE)).rate);
  printTarget("MB a second, in records of 60 KB", (median(large) * LARGE.size) / 1e6, { atLeast: 20 });
}
