import { mkdirSync, writeFileSync } from "node:fs";

/** What every suite is given. */
export interface Settings {
  /** Scratch space, removed after the run. */
  folder: string;
  loggers: RegExp;
  workloads: RegExp;
  rounds: number;
  seconds: number;
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** As Markdown, so that it can go straight into the docs. */
export function printTable(head: string[], rows: string[][]): void {
  const widths = head.map((title, at) => Math.max(title.length, ...rows.map((row) => row[at]?.length ?? 0)));
  const line = (cells: string[]) =>
    `| ${widths.map((width, at) => (at ? cells[at]?.padStart(width) : cells[at]?.padEnd(width))).join(" | ")} |`;
  const rule = widths.map((width, at) => (at ? `${"-".repeat(width - 1)}:` : "-".repeat(width)));
  console.log(["", line(head), line(rule), ...rows.map(line), ""].join("\n"));
}

/** Says nothing if what the figure needs was left out of the run. */
export function printTarget(label: string, value: number, { atLeast = -Infinity, atMost = Infinity }): void {
  if (!Number.isFinite(value)) return;
  const target = atMost === Infinity ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(
    `${value >= atLeast && value <= atMost ? "met   " : "MISSED"} ${label}: ${value.toFixed(2)} (${target})`,
  );
}

export function writeChart(ratios: [name: string, ratio: number][]): void {
  if (!ratios.length) return;
  const best = Math.max(...ratios.map(([, ratio]) => ratio));
  const bars = ratios
    .toSorted((a, b) => b[1] - a[1])
    .map(([name, ratio], row) => {
      const y = 48 + row * 26;
      const width = Math.round((ratio / best) * 440);
      const fill = name.startsWith("slogline") ? "#0797b9" : "#9aa0a6";
      return `<text x="140" y="${y + 14}" text-anchor="end">${name.replace(/[<&]/g, "")}</text>
<rect x="150" y="${y}" width="${width}" height="19" fill="${fill}"/><text x="${156 + width}" y="${y + 14}">${ratio.toFixed(2)}x</text>`;
    });
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="660" height="${60 + bars.length * 26}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="16" y="26" font-weight="bold">Speed against batched pino (mean of the application workloads, Node ${process.versions.node})</text>
${bars.join("\n")}
</svg>\n`;
  mkdirSync("bench/results", { recursive: true });
  writeFileSync("bench/results/throughput.svg", svg);
  console.log("chart: bench/results/throughput.svg");
}
