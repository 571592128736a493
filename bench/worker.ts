// One contender's process. It warms up on every workload, as an app mixes them, then measures whichever it is sent.
import assert from "node:assert";
import { readFileSync, statSync, truncateSync } from "node:fs";
import benny from "benny";
import type { Contender, Workload } from "./adapter.js";
import { contenders } from "./contenders.js";
import { workloads } from "./workloads.js";

const [name = "", file = ""] = process.argv.slice(2);
const api = await (contenders[name] as Contender)(file);
const canRun = ({ needs }: Workload) => !needs || api[needs];

async function batch(workload: Workload): Promise<void> {
  workload.run(api, workload.count);
  await api.flush();
}

const sizes = new Map<Workload, number>();

/** Runs one batch, checks that every record is in the file, and returns its size. */
async function check(workload: Workload): Promise<number> {
  truncateSync(file);
  await batch(workload);
  const lines = readFileSync(file, "utf8").split("\n").slice(0, -1);
  const records = api.isText
    ? lines.filter((line) => /^\S*\d\d:\d\d/.test(line))
    : lines.map((line) => JSON.parse(line));
  assert.equal(records.length, workload.isSilent ? 0 : workload.count, `records written by ${name}`);
  return statSync(file).size;
}

/** Nanoseconds a record, for each of benny's samples. */
async function measure(workload: Workload, seconds: number): Promise<number[]> {
  const bytes = sizes.get(workload) as number;
  truncateSync(file);
  let batches = 0;
  const timed = () => {
    batches++;
    return batch(workload);
  };
  const options = { maxTime: seconds, minTime: 0.01, minSamples: 1, delay: 0 };
  const { results } = await benny.suite(name, benny.add(name, timed, options));
  assert(
    Math.abs(statSync(file).size - bytes * batches) <= bytes * batches * 0.03,
    `bytes written by ${name}`,
  );
  truncateSync(file);
  return results[0]?.details.sampleResults.map((sample) => (sample * 1e9) / workload.count) ?? [];
}

for (let round = 0; round < 4; round++) {
  for (const workload of Object.values(workloads).filter(canRun)) sizes.set(workload, await check(workload));
}
process.on("message", async ({ load, seconds }: { load: string; seconds: number }) => {
  const workload = workloads[load] as Workload;
  process.send?.(canRun(workload) ? await measure(workload, seconds) : []);
});
process.on("disconnect", () => process.exit());
process.send?.([]);
