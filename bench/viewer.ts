import { spawnSync } from "node:child_process";
import { appendFileSync, closeSync, openSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Contender } from "./adapter.js";
import { contenders } from "./contenders.js";
import { median, printTarget, type Settings } from "./report.js";
import { workloads } from "./workloads.js";

// Sampled, because the kernel's own peak for a child starts at the size of its parent.
const REPORT_PEAK = `data:text/javascript,let peak = 0;
  setInterval(() => { peak = Math.max(peak, process.memoryUsage.rss()); }, 10).unref();
  process.on("exit", () => console.error(String(peak)));`;
const OURS = [process.execPath, "--import", REPORT_PEAK, "dist/cli.js"];
const PINO_PRETTY = [process.execPath, "node_modules/pino-pretty/bin.js", "--colorize"];
const MIX = {
  statements: 50_000,
  requests: 30_000,
  instances: 10_000,
  nested: 10_000,
  "non-ASCII": 2000,
  errors: 300,
};
const COPIES = 10;
/** Each selects the same few records in both tools. */
const FILTERS: [ours: string[], jq: string][] = [
  [["-l", "warn"], "select(.level >= 40)"],
  [["-w", "rows>=49"], "select(.rows >= 49)"],
  [["-q", "level>=warn or rows>=49"], "select(.level >= 40 or .rows >= 49)"],
  [["--grep", "ENOENT"], 'select(.err.message? // "" | contains("ENOENT"))'],
  // These select nothing, so the viewer also works out its hints.
  [["-w", "rows=5xx"], 'select(.rows == "5xx")'],
  [["-w", "rows>5000"], "select(.rows > 5000)"],
  [["-l", "warn", "-w", "rwos>=49"], "select(.level >= 40 and .rwos >= 49)"],
];

export async function viewer({ folder }: Settings): Promise<void> {
  const [small, large, output] = ["small.log", "large.log", "out.txt"].map((name) => join(folder, name)) as [
    string,
    string,
    string,
  ];
  const api = await (contenders["pino default"] as Contender)(small);
  for (const [name, count] of Object.entries(MIX)) workloads[name]?.run(api, count);
  await api.flush();
  for (let copy = 0; copy < COPIES; copy++) appendFileSync(large, readFileSync(small));
  console.log(`       the viewer reads ${(statSync(large).size / 1e6).toFixed(0)} MB that pino wrote`);

  function run([command = "", ...args]: string[], input = large) {
    const stdio: [number, number, "pipe"] = [openSync(input, "r"), openSync(output, "w"), "pipe"];
    const start = performance.now();
    const { status, stderr, error } = spawnSync(command, args, { stdio });
    const seconds = (performance.now() - start) / 1000;
    closeSync(stdio[0]);
    closeSync(stdio[1]);
    if (status !== 0) throw error ?? new Error(String(stderr));
    const records = Number(spawnSync("grep", ["-cE", "^(\\{|[^ ]*[0-9]{2}:[0-9]{2})", output]).stdout);
    return { seconds, records, megabytes: Number(String(stderr).trim().split("\n").at(-1)) / 1e6 };
  }

  function compare(label: string, ours: string[], theirs: string[], rounds: number, atLeast: number): void {
    const pairs = Array.from({ length: rounds }, () => [run(ours), run(theirs)] as const);
    for (const [a, b] of pairs)
      if (a.records !== b.records) throw new Error(`${label}: ${a.records} records against ${b.records}`);
    const [own, peer] = [median(pairs.map(([a]) => a.seconds)), median(pairs.map(([, b]) => b.seconds))];
    printTarget(`${label}, ${own.toFixed(1)} s against ${peer.toFixed(1)} s`, peer / own, { atLeast });
  }

  if (spawnSync("jq", ["--version"]).error)
    console.log("       jq is not installed, so filters are not compared");
  else
    for (const [flags, filter] of FILTERS)
      compare(
        `${flags.join(" ")} against jq`,
        [...OURS, "--format", "json", ...flags],
        ["jq", "-c", filter],
        3,
        2,
      );
  compare("coloured text against pino-pretty", [...OURS, "--color"], PINO_PRETTY, 1, 3);

  for (const flags of [
    [],
    ["--stats"],
    ["--sort"],
    ["--stats", "msg", "--of", "rows"],
    ["-l", "warn", "--related", "reqId"],
    ["-l", "warn", "-C", "3"],
    ["-w", "rows=5xx"],
  ]) {
    const [early, late] = [small, large].map((file) => run([...OURS, ...flags], file).megabytes) as [
      number,
      number,
    ];
    printTarget(
      `peak memory ${flags.join(" ")}, ${late.toFixed(0)} MB at ten times the size over ${early.toFixed(0)} MB`,
      late / early,
      { atMost: 1.25 },
    );
  }
}
