import { BAD_KEY } from "../../src/record/args.js";
import { type Attrs, isEmpty } from "../../src/values/attrs.js";
import { isContainer } from "./scalars.js";

/** The values that came with no key, and the attrs without them. In a group they are its last key. */
export function takeStrays(attrs: Attrs, groupCount: number): [strays: unknown, rest: Attrs] | undefined {
  if (attrs[BAD_KEY] !== undefined) {
    const { [BAD_KEY]: strays, ...rest } = attrs;
    return [strays, rest];
  }
  if (groupCount === 0) return undefined;
  let last: string | undefined;
  for (last in attrs);
  const group = last === undefined ? undefined : attrs[last];
  const found = isContainer(group) && !Array.isArray(group) ? takeStrays(group, groupCount - 1) : undefined;
  if (!found) return undefined;
  const { [last as string]: _, ...others } = attrs;
  return [found[0], isEmpty(found[1]) ? others : { ...attrs, [last as string]: found[1] }];
}
