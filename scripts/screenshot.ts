// Draws the demo's real output, colours included, as docs/demo.svg.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { COLOR_SEQUENCE } from "../src/support/escape.js";

const CELL = { width: 7.8, height: 19 };
const INK: Record<number, string> = {
  31: "#ff7b72",
  32: "#56d364",
  33: "#e3b341",
  35: "#d2a8ff",
  36: "#39c5cf",
  39: "#e6edf3",
  90: "#8b949e",
};
/** A colour of xterm's 6 × 6 × 6 cube, which starts at number 16. */
function fromCube(number: number): string {
  const steps = [36, 6, 1].map((unit) => Math.floor((number - 16) / unit) % 6);
  return `rgb(${steps.map((step) => step && 55 + step * 40).join()})`;
}
const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs a copy of the demo under a home directory of its own, so that no path of this machine shows. */
function demoOutput(): string {
  const HOME = realpathSync(mkdtempSync(join(tmpdir(), "slogline-demo-")));
  const cwd = join(HOME, "shop");
  mkdirSync(join(cwd, "node_modules"), { recursive: true });
  symlinkSync(root, join(cwd, "node_modules/slogline"));
  cpSync(join(root, "examples/demo.js"), join(cwd, "app.mjs"));
  try {
    return execFileSync(process.execPath, ["app.mjs"], {
      cwd,
      env: { HOME, FORCE_COLOR: "1" },
      encoding: "utf8",
    });
  } finally {
    rmSync(HOME, { recursive: true });
  }
}

/** Each run of one style is placed at its own column, so that it lines up in any monospace font. */
function draw(line: string, row: number) {
  let [column, ink, weight] = [0, INK[39], 22];
  let spans = "";
  for (const part of line.split(COLOR_SEQUENCE)) {
    const code = part[0] === "\x1b" ? Number.parseInt(part.slice(2), 10) : undefined;
    if (code === 38) ink = fromCube(Number.parseInt(part.slice("\x1b[38;5;".length), 10));
    else if (code && code in INK) ink = INK[code];
    else if (code) weight = code;
    if (code) continue;
    const text = part.trim().replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    const x = (16 + (column + part.search(/\S/)) * CELL.width).toFixed(1);
    const style = `fill="${weight === 2 ? "#8b949e" : ink}"${weight === 1 ? ' font-weight="bold"' : ""}`;
    if (text) spans += `<tspan x="${x}" ${style}>${text}</tspan>`;
    column += part.length;
  }
  return { columns: column, svg: `<text y="${28 + row * CELL.height}">${spans}</text>` };
}

const lines = demoOutput().trimEnd().split("\n").map(draw);
const width = Math.ceil(Math.max(...lines.map((line) => line.columns)) * CELL.width) + 32;
writeFileSync(
  join(root, "docs/demo.svg"),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${lines.length * CELL.height + 26}" width="${width}" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13">
<title>The output of slogline's demo</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${lines.map((line) => line.svg).join("\n")}
</svg>
`,
);
