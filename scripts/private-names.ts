// Finds the property names that a build may shorten. A user's minifier cannot, since it does not know who reads them.
import { readFileSync } from "node:fs";
import { parse } from "@babel/parser";
import { globSync } from "tinyglobby";

interface SyntaxNode {
  type?: string;
  accessibility?: string;
  value?: unknown;
  key?: { name?: string };
  property?: { name?: string };
  parameter?: { name?: string; left?: { name?: string } };
  object?: SyntaxNode;
  init?: SyntaxNode;
}

const isThis = (node?: SyntaxNode) => node?.type === "ThisExpression" || node?.type === "Super";

/**
 * Matches each name that is private or protected wherever it is declared, and is only ever read from `this`. One that
 * is read from another instance stays, since that instance may come from another build.
 */
export function privateNames(): RegExp {
  const hidden = new Set<unknown>();
  const shared = new Set<unknown>(["constructor", undefined]);
  function visit(node: SyntaxNode | null): void {
    // `const { name } = this` reads from `this` too.
    if (typeof node !== "object" || node === null || isThis(node.init)) return;
    const { type, accessibility, key, parameter, object, property, value } = node;
    const declared = key?.name ?? parameter?.name ?? parameter?.left?.name;
    (accessibility === "private" || accessibility === "protected" ? hidden : shared).add(declared);
    if (!isThis(object)) shared.add(property?.name);
    if (type === "StringLiteral") shared.add(value);
    if (type || Array.isArray(node)) for (const child of Object.values(node)) visit(child);
  }
  for (const file of globSync(["src/**/*.ts", "handlers/**/*.ts"], {
    ignore: ["**/*.d.ts", "src/viewer/**"],
  }))
    visit(parse(readFileSync(file, "utf8"), { sourceType: "module", plugins: ["typescript"] }).program);
  return new RegExp(`^(${[...hidden].filter((name) => !shared.has(name)).join("|")})$`);
}
