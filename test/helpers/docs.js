import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./processes.js";

export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

/** The first block of code under a heading. */
export const recipeUnder = (page, heading) =>
  new RegExp(`^#+ ${heading}.*?^\`\`\`[jt]s\\n(.*?)^\`\`\``, "ms").exec(textOf(page))[1];

/** Every block of TypeScript that stands alone in the manual, as a file's name and its text. Those of the guide do not. */
export const snippets = () =>
  PAGES.filter((page) => page !== "docs/guide.md").flatMap((page) =>
    Array.from(textOf(page).matchAll(/^```ts\n(.*?)^```/gms), ([, code], at) => [`${page}.${at}.mts`, code]),
  );

/** Whether a snippet imports a package that only test/apps installs. */
export const needsApps = ([, code]) => /(?:from|import) "(?!slogline|node:|express"|fastify"|\.)/.test(code);
