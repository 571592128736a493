import { hides } from "./secret-names.js";
import { isSecretFlag, type Judge } from "./secret-pairs.js";

const LISTED_NAME = /^[\w-]{2,48}$/;
const FIELD_NAME = /^[a-z][A-Za-z_]*$/;

/**
 * Whether an item is the value of a secret name just before it: in `argv`, in raw headers, or in an entry of a
 * list of pairs. `["password", "email"]` on its own is a list of fields.
 */
export function followsSecretName(
  list: readonly unknown[],
  index: number,
  name: string,
  value: unknown,
  isEntry: boolean,
  judge: Judge,
): boolean {
  if (!LISTED_NAME.test(name)) return false;
  if (name[0] === "-") {
    const commandLine = () =>
      list
        .slice(0, Math.min(index, 32))
        .filter((each) => typeof each === "string")
        .join(" ");
    return typeof value === "string" && isSecretFlag(name, value, commandLine, judge);
  }
  if (index % 2 === 0 || list.length % 2 === 1 || !hides(judge(name), value)) return false;
  const isHeader = /-|^[A-Z][a-z]|^(authorization|cookie)$/.test(name);
  return (
    isHeader ||
    (isEntry && list.length === 2) ||
    (typeof value === "string" && !FIELD_NAME.test(value) && judge(value) === "never")
  );
}

/** Whether this is the `value` of an object such as `{ name: "DB_PASSWORD", value }`, as lists of settings and headers have. */
export function isNamedSecret(holder: object, key: string, value: unknown, judge: Judge): boolean {
  if (!/^value$/i.test(key)) return false;
  return ["name", "Name", "key", "Key"].some((field) => {
    // Not read, since a getter would then run twice.
    const name: unknown = Object.getOwnPropertyDescriptor(holder, field)?.value;
    return typeof name === "string" && hides(judge(name), value);
  });
}
