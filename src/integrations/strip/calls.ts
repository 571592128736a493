import type { ParserPlugin } from "@babel/parser";
import { isObject } from "#core";
import { MagicString, parse } from "./peers.js";

interface Node {
  type: string;
  start: number;
  end: number;
  [field: string]: unknown;
}

const DERIVING_METHOD = /^(child|with|withGroup|withLevel|withFormat|withCallerSkip)$/;
const TRANSPARENT = /^(TSNonNull|TSAs|TSSatisfies|Parenthesized)Expression$/;

const isCall = (node: Node) => node.type === "CallExpression" || node.type === "OptionalCallExpression";
const isMember = (node: Node) => node.type === "MemberExpression" || node.type === "OptionalMemberExpression";

function unwrap(node: Node): Node {
  return TRANSPARENT.test(node.type) ? unwrap(node.expression as Node) : node;
}

/** The last name in `log`, `this.log`, `this.#log` or `app["log"]`. */
function nameOf(node: Node): string | undefined {
  if (node.type === "Identifier") return node.name as string;
  if (!isMember(node)) return undefined;
  const property = node.property as Node;
  if (node.computed) return property.type === "StringLiteral" ? (property.value as string) : undefined;
  return nameOf(property.type === "PrivateName" ? (property.id as Node) : property);
}

/** The method and the receiver of `receiver.method(...)`. */
function methodCall(node: Node): [method: string, receiver: Node] | undefined {
  const callee = isCall(node) ? unwrap(node.callee as Node) : undefined;
  return callee && isMember(callee) ? [nameOf(callee) ?? "", unwrap(callee.object as Node)] : undefined;
}

function parseFile(code: string, id: string): Node {
  const file = id.replace(/\?.*/, "");
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const plugins: ParserPlugin[] = ["decorators", "decoratorAutoAccessors", "explicitResourceManagement"];
  if (isTypeScript) plugins.push("typescript");
  // In a .ts file `<T>x` is a cast.
  if (!isTypeScript || file.endsWith("x")) plugins.push("jsx");
  // Whether the code is valid is the compiler's business, so whatever can be read past is.
  return parse(code, { sourceType: "unambiguous", errorRecovery: true, attachComment: false, plugins })
    .program as unknown as Node;
}

/** Replaces each call of `levels` on a logger by `void 0`. Returns nothing if there is none. */
export function stripCalls(
  code: string,
  id: string,
  levels: string[],
  isLoggerName: (name: string) => boolean,
) {
  const isLogger = (node: Node): boolean => {
    const derived = methodCall(node);
    if (derived) return DERIVING_METHOD.test(derived[0]) && isLogger(derived[1]);
    const name = nameOf(node);
    return name !== undefined && isLoggerName(name);
  };

  const output = new MagicString(code);
  const queue: [node: unknown, parent: Node | undefined][] = [[parseFile(code, id), undefined]];
  for (const [value, parent] of queue) {
    if (!isObject(value)) continue;
    const node = value as unknown as Node;
    const call = methodCall(node);
    if (call && levels.includes(call[0]) && isLogger(call[1])) {
      // A logger's methods return nothing, so one whose result is used is not a logger's.
      const isUsed = parent && [parent.object, parent.callee, parent.tag].includes(node);
      if (!isUsed) output.overwrite(node.start, node.end, "void 0");
      continue;
    }
    for (const [field, child] of Object.entries(node)) {
      if (field !== "loc" && field !== "extra") queue.push([child, Array.isArray(node) ? parent : node]);
    }
  }
  if (!output.hasChanged()) return undefined;
  return {
    code: output.toString(),
    map: output.generateMap({ source: id, hires: "boundary", includeContent: true }),
  };
}
