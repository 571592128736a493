// npm run bench -- [suite ...] [--loggers PATTERN] [--workloads PATTERN] [--rounds 5] [--seconds 0.02] [--against FOLDER]
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Settings } from "./report.js";

const suites: Record<string, () => Promise<(settings: Settings) => unknown>> = {
  throughput: async () => (await import("./throughput.js")).throughput,
  startup: async () => (await import("./footprint.js")).startup,
  size: async () => (await import("./footprint.js")).size,
  scaling: async () => (await import("./scaling.js")).scaling,
  servers: async () => (await import("./servers.js")).servers,
  shipping: async () => (await import("./shipping.js")).shipping,
  damage: async () => (await import("./damage.js")).damage,
  viewer: async () => (await import("./viewer.js")).viewer,
};
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    loggers: { type: "string", default: "" },
    workloads: { type: "string", default: "" },
    rounds: { type: "string", default: "5" },
    seconds: { type: "string", default: "0.02" },
    against: { type: "string", default: "" },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(suites, name));
if (unknown) throw new Error(`no suite "${unknown}"; there are ${Object.keys(suites).join(", ")}`);
// The contenders' own processes must know it too.
process.env.BENCH_AGAINST = values.against;

const settings: Settings = {
  folder: mkdtempSync(join(tmpdir(), "slogline-bench-")),
  loggers: new RegExp(values.loggers),
  workloads: new RegExp(values.workloads),
  rounds: Number(values.rounds),
  seconds: Number(values.seconds),
};
console.log(`Node ${process.versions.node}, ${process.platform}, ${cpus().length} x ${cpus()[0]?.model}`);
try {
  for (const [name, load] of Object.entries(suites))
    if (!positionals.length || positionals.includes(name)) await (await load())(settings);
} finally {
  rmSync(settings.folder, { recursive: true });
}
