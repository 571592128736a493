import { parse } from "@babel/parser";
import type { Options } from "tsup";

interface SyntaxNode {
  type?: string;
  left?: { name?: string };
  argument?: { name?: string };
}

type Export = Record<"local" | "exported", { name: string }>;

/** By name alone: a local that shadows a constant only makes that one stay a `var`. */
function addAssignedNames(node: unknown, names: Set<unknown>): Set<unknown> {
  if (typeof node !== "object" || node === null) return names;
  const { type, left, argument } = node as SyntaxNode;
  if (type === "AssignmentExpression") names.add(left?.name);
  if (type === "UpdateExpression") names.add(argument?.name);
  for (const child of Object.values(node)) addAssignedNames(child, names);
  return names;
}

/**
 * A tsup plugin. esbuild turns every top-level `const` and class into a `var`, which V8 must then
 * load and check at each use, as it must a declared function. This makes constants of them all.
 * It pays: without it `npm run bench -- throughput --against` a build
 * with it shows JSON about 15% slower on Node 20.
 */
export const restoreConst: NonNullable<Options["plugins"]>[number] = {
  name: "restore-const",
  renderChunk(code) {
    const { body, directives, interpreter } = parse(code, { sourceType: "module" }).program;
    const assigned = addAssignedNames(body, new Set());
    let result = code;
    let hoisted = "";
    for (const statement of body.toReversed()) {
      if (statement.type === "ExportNamedDeclaration" && !statement.source && !statement.declaration) {
        // An exported binding lives in a cell, which V8 reads at each use. So a copy is exported.
        const names = statement.specifiers.map((each) => [
          (each as Export).local.name,
          (each as Export).exported.name,
        ]);
        const copies = names.map(([local, name]) => `const ${name}$export = ${local};\n`).join("");
        const exported = names.map(([, name]) => `${name}$export as ${name}`).join(", ");
        result = `${result.slice(0, statement.start ?? 0)}${result.slice(statement.end ?? 0)}\n${copies}export { ${exported} };\n`;
      }
      if (statement.type === "FunctionDeclaration" && !assigned.has(statement.id?.name)) {
        const [start, end] = [statement.start ?? 0, statement.end ?? 0];
        hoisted = `const ${statement.id?.name} = ${code.slice(start, end).replace(/^function \w+(\$\d+)?/, "function")};\n${hoisted}`;
        result = result.slice(0, start) + result.slice(end);
      }
      if (statement.type !== "VariableDeclaration" || statement.kind !== "var") continue;
      const declared = statement.declarations.map(({ id, init, start, end }) => {
        const isConstant = init && id.type === "Identifier" && !assigned.has(id.name);
        return `${isConstant ? "const" : "var"} ${code.slice(start ?? 0, end ?? 0)};`;
      });
      result = result.slice(0, statement.start ?? 0) + declared.join("\n") + result.slice(statement.end ?? 0);
    }
    const top = directives.at(-1)?.end ?? interpreter?.end ?? 0;
    return { code: `${result.slice(0, top)}\n${hoisted}${result.slice(top)}` };
  },
};
