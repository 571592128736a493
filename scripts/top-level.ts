// Plugins for tsup that rewrite the top-level statements of a bundle.
import { parse } from "@babel/parser";
import MagicString from "magic-string";
import type { Options } from "tsup";

type Plugin = NonNullable<Options["plugins"]>[number];

interface SyntaxNode {
  type?: string;
  left?: { name?: string };
  argument?: { name?: string };
}

type Export = Record<"local" | "exported", { name: string }>;

const spanOf = ({ start, end }: { start?: number | null; end?: number | null }): [number, number] => [
  start ?? 0,
  end ?? 0,
];

/** By name alone: a local that shadows a constant only makes that one stay a `var`. */
function addAssignedNames(node: unknown, names: Set<unknown>): Set<unknown> {
  if (typeof node !== "object" || node === null) return names;
  const { type, left, argument } = node as SyntaxNode;
  if (type === "AssignmentExpression") names.add(left?.name);
  if (type === "UpdateExpression") names.add(argument?.name);
  for (const child of Object.values(node)) addAssignedNames(child, names);
  return names;
}

/** An exported binding lives in a cell, which V8 reads at each use. So a copy is exported. */
function exportCopies(exports: Export[]): string {
  const copies = exports.map(({ local, exported }) => `const ${exported.name}$export = ${local.name};\n`);
  const names = exports.map(({ exported }) => `${exported.name}$export as ${exported.name}`);
  return `${copies.join("")}export { ${names.join(", ")} };`;
}

/**
 * esbuild turns every top-level `const` and class into a `var`, which V8 must load and check at each use, as it
 * must a declared function. This makes constants of them. It pays: without it JSON is about 10% slower on Node 26.
 */
export const makeConstants: Plugin = {
  name: "make-constants",
  renderChunk(code) {
    const { body, directives, interpreter } = parse(code, { sourceType: "module" }).program;
    const assigned = addAssignedNames(body, new Set());
    const result = new MagicString(code);
    const top = directives.at(-1)?.end ?? interpreter?.end ?? 0;
    for (const statement of body) {
      if (statement.type === "ExportNamedDeclaration" && !statement.source && !statement.declaration) {
        result.update(...spanOf(statement), exportCopies(statement.specifiers as Export[]));
      } else if (
        statement.type === "FunctionDeclaration" &&
        statement.id &&
        !assigned.has(statement.id.name)
      ) {
        // It moves to the top, where the engine would have hoisted it.
        const [[start, end], [nameStart, nameEnd]] = [spanOf(statement), spanOf(statement.id)];
        const unnamed = code.slice(start, nameStart) + code.slice(nameEnd, end);
        result.appendLeft(top, `\nconst ${statement.id.name} = ${unnamed};`).update(start, end, "");
      } else if (statement.type === "VariableDeclaration" && statement.kind === "var") {
        const declared = statement.declarations.map((each) => {
          const isConstant = each.init && each.id.type === "Identifier" && !assigned.has(each.id.name);
          return `${isConstant ? "const" : "var"} ${code.slice(...spanOf(each))};`;
        });
        result.update(...spanOf(statement), declared.join("\n"));
      }
    }
    return { code: result.toString() };
  },
};

/** A bundler puts a number in place of its name only if that is a `const` at the very top, and esbuild has made it a `var`. */
export const hoistNumbers: Plugin = {
  name: "hoist-numbers",
  renderChunk(code) {
    const { body, directives } = parse(code, { sourceType: "module" }).program;
    const assigned = addAssignedNames(body, new Set());
    const result = new MagicString(code);
    for (const statement of body) {
      if (statement.type !== "VariableDeclaration") continue;
      const others = statement.declarations.flatMap((each) => {
        const text = `${code.slice(...spanOf(each))};\n`;
        const [, name] = /^([\w$]+) = -?\d[\d\se.<*+/-]*;\n$/.exec(text) ?? [];
        if (!name || assigned.has(name)) return [`${statement.kind} ${text}`];
        result.appendLeft(directives.at(-1)?.end ?? 0, `const ${text}`);
        return [];
      });
      result.update(...spanOf(statement), others.join(""));
    }
    return { code: result.toString() };
  },
};

/** Whether a bundler has to assume an effect. In a class, a computed key is enough for that. */
const looksImpure = ({ type, body }: { type: string; body?: unknown }): boolean =>
  type === "ClassExpression"
    ? (body as { body: { computed?: boolean }[] }).body.some(({ computed }) => computed)
    : /^(Call|New|Object|Array|Binary|Member)Expression$|^TemplateLiteral$/.test(type);

/** No top-level value has an effect. Saying so lets a user's bundler drop the patterns and tables that go unused. */
export const markPure: Plugin = {
  name: "mark-pure",
  renderChunk(code) {
    const result = new MagicString(code);
    for (const statement of parse(code, { sourceType: "module" }).program.body) {
      if (statement.type !== "VariableDeclaration") continue;
      for (const { init } of statement.declarations) {
        if (!init || !looksImpure(init)) continue;
        const [start, end] = spanOf(init);
        result.appendLeft(start, "/* @__PURE__ */ (() => (").appendLeft(end, "))()");
      }
    }
    return { code: result.toString() };
  },
};
