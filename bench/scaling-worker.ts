import { createLogger, type Logger } from "slogline";
import { median } from "./report.js";

const log = createLogger({ format: "json", env: false });

/** Megabytes in use after a tenth of the records, and after all of them. */
function growth(records: number, kind: "heapUsed" | "rss", write: (index: number) => void) {
  const used = () => {
    globalThis.gc?.();
    return process.memoryUsage()[kind] / 1e6;
  };
  let early = 0;
  for (let i = 0; i < records; i++) {
    write(i);
    if (i === records / 10) early = used();
  }
  return { early, late: used(), records };
}

function childCost(parent: Logger) {
  const kept = new Array(64);
  const start = performance.now();
  for (let i = 0; i < 1e5; i++) kept[i % 64] = parent.with({ reqId: i });
  return (performance.now() - start) * 10;
}

const cases: Record<string, () => object> = {
  depth() {
    let deep = log;
    for (let depth = 0; depth < 50; depth++) deep = deep.with({ [`key${depth}`]: depth });
    const shallow = log.with({ key: 0 });
    const rounds = Array.from({ length: 21 }, () => [childCost(shallow), childCost(deep)] as const);
    return { early: median(rounds.map((round) => round[0])), late: median(rounds.map((round) => round[1])) };
  },
  children: () => growth(1e6, "heapUsed", (i) => log.child(`job${i}`, { i }).info("done")),
  keys: () => growth(1e6, "heapUsed", (i) => log.info("done", { [`key${i}`]: i })),
  pipe: () => growth(1e7, "rss", (i) => log.info("done", { i })),
};

process.send?.(cases[process.argv[2] ?? ""]?.(), () => process.disconnect());
