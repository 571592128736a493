// How much harmless text the rules change: each distinct line of the READMEs in node_modules, and each of its manifests.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { RedactOption } from "slogline";
import { globSync } from "tinyglobby";
import { printTable } from "./report.js";

type Slogline = typeof import("slogline");

/** Each string in `value`, with the key that it stands under. */
function addStrings(value: unknown, key: string, into: Set<string>): void {
  if (typeof value === "string") into.add(JSON.stringify({ [key]: value }));
  else if (typeof value === "object" && value !== null)
    for (const [name, inner] of Object.entries(value))
      addStrings(inner, Array.isArray(value) ? key : name, into);
}

function corpus(): string[] {
  const samples = new Set<string>();
  const files = globSync(["{.,test/apps}/node_modules/**/{README.md,readme.md,package.json}"]);
  for (const file of files.sort()) {
    const text = readFileSync(file, "utf8");
    try {
      addStrings(
        file.endsWith(".json") ? JSON.parse(text) : text.split(/\r?\n/).filter(Boolean),
        "text",
        samples,
      );
    } catch {
      // A package's test of broken manifests.
    }
  }
  return [...samples];
}

function changedBy(
  { createLogger, handlerFrom }: Slogline,
  redact: RedactOption,
  samples: string[],
): string[] {
  let written = "";
  const handler = handlerFrom(({ attrs }) => {
    written = JSON.stringify(attrs);
  });
  const log = createLogger({ handler, redact, paths: false, env: false });
  return samples.flatMap((sample) => {
    log.info("", JSON.parse(sample));
    return written === sample ? [] : [`${sample} -> ${written}`];
  });
}

export async function damage(): Promise<void> {
  const samples = corpus();
  const builds: Record<string, string> = { slogline: "slogline" };
  const other = process.env.BENCH_AGAINST;
  if (other) builds.other = pathToFileURL(resolve(other, "dist/index.js")).href;
  const rows: string[][] = [];
  for (const [name, from] of Object.entries(builds)) {
    for (const [rules, redact] of Object.entries({ default: true, personal: { personal: true } })) {
      const changed = changedBy(await import(from), redact, samples);
      writeFileSync(`bench/out/changed-${name}-${rules}.txt`, `${changed.join("\n")}\n`);
      rows.push([
        `${name}, ${rules}`,
        `${changed.length}`,
        `${((100 * changed.length) / samples.length).toFixed(3)}%`,
      ]);
    }
  }
  console.log(
    `\nOf ${samples.length} distinct strings, those that are changed. They are listed in bench/out.`,
  );
  printTable(["rules", "changed", "share"], rows);
}
