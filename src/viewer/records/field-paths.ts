import { type Attrs, assign, isEmpty, put } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";

/** The value under a key, or else at the path that the key spells. */
export function valueAt(fields: Attrs, name: string): unknown {
  const value = fields[name];
  if (value !== undefined) return typeof value === "function" ? undefined : value;
  const dot = name.indexOf(".");
  const inner = dot < 0 ? undefined : fields[name.slice(0, dot)];
  return isContainer(inner) ? valueAt(inner, name.slice(dot + 1)) : undefined;
}

/** Takes out what `valueAt` finds, and any object that this empties. Only the top of `fields` is changed. */
export function removeAt(fields: Attrs, name: string): void {
  if (Object.hasOwn(fields, name)) return put(fields, name, undefined);
  const key = name.slice(0, name.indexOf("."));
  const held = fields[key];
  if (!isContainer(held)) return;
  const inner = { ...held };
  removeAt(inner, name.slice(key.length + 1));
  const rest = withoutUndefined(inner);
  fields[key] = isEmpty(rest) ? undefined : Array.isArray(held) ? Object.values(rest) : rest;
}

export const withoutUndefined = (fields: Attrs): Attrs => assign({}, fields);

/** Whether a dotted key leads to a value that passes. Any of its dots may be part of a name, and it runs through arrays. */
export function someAt(
  value: unknown,
  path: string | undefined,
  passes: (value: unknown) => boolean,
): boolean {
  if (Array.isArray(value)) {
    if (value.some((item) => someAt(item, path, passes))) return true;
    if (path !== undefined && !/^\d/.test(path)) return false;
  }
  if (path === undefined) return value !== undefined && passes(value);
  if (!isContainer(value)) return false;
  for (let dot = path.indexOf("."); dot >= 0; dot = path.indexOf(".", dot + 1)) {
    const name = path.slice(0, dot);
    if (Object.hasOwn(value, name) && someAt(value[name], path.slice(dot + 1), passes)) return true;
  }
  return Object.hasOwn(value, path) && someAt(value[path], undefined, passes);
}
