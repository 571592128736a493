import { BAD_KEY } from "../../src/record/args.js";
import { type Item, toItem } from "./item.js";

/** The values that came with no key, and the fields without them. In a group they are in its last member. */
export function takeStrays(fields: Item[], groupCount: number): [strays: Item, rest: Item[]] | undefined {
  for (let at = 0; at < fields.length; at++)
    if ((fields[at] as Item).name === BAD_KEY) return [fields[at] as Item, fields.toSpliced(at, 1)];
  const group = groupCount > 0 ? fields.at(-1) : undefined;
  const found = group && group.kind !== "list" ? takeStrays(group.members, groupCount - 1) : undefined;
  if (!group || !found) return undefined;
  const [strays, others] = found;
  const rest = toItem(group.key, Object.fromEntries(others.map(({ key, value }) => [key?.name, value])));
  return [strays, others.length ? fields.with(-1, rest) : fields.slice(0, -1)];
}
