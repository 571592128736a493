import { BAD_KEY } from "../../src/record/args.js";
import { isContainer } from "../../src/values/stand-ins.js";
import type { Field } from "./fields.js";

/** The values that came with no key, and the fields without them. In a group they are in its last member. */
export function takeStrays(
  fields: Field[],
  groupCount: number,
): [strays: unknown, rest: Field[]] | undefined {
  const at = fields.findIndex((field) => field[0] === BAD_KEY);
  if (at >= 0) return [fields[at]?.[1], fields.toSpliced(at, 1)];
  if (groupCount === 0) return undefined;
  const [name = "", group] = fields.at(-1) ?? [];
  const found =
    isContainer(group) && !Array.isArray(group) && takeStrays(Object.entries(group), groupCount - 1);
  if (!found) return undefined;
  const [strays, others] = found;
  return [strays, others.length ? fields.with(-1, [name, Object.fromEntries(others)]) : fields.slice(0, -1)];
}
