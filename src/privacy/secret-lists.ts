import { isObject } from "../support/checks.js";
import type { Redactor } from "./redact.js";
import { hides, type Verdict } from "./secret-names.js";
import { isSecretFlag } from "./secret-pairs.js";

const LISTED_NAME = /^[\w-]{2,48}$/;
const FIELD_NAME = /^[a-z][A-Za-z_]*$/;

/**
 * Whether `value` belongs to a secret name at the end of `before`: in `argv`, in raw headers, or in an entry of a
 * list of pairs. `["password", "email"]` on its own is a list of fields. `length` is that of the whole list.
 */
export function followsSecretName(
  before: readonly unknown[],
  value: unknown,
  length: number,
  isEntry: boolean,
  redactor: Redactor,
): boolean {
  const name = before[before.length - 1];
  if (typeof name !== "string") return false;
  const { judge } = redactor;
  if (name[0] === "-") {
    const commandLine = () =>
      before
        .slice(0, 32)
        .filter((each) => typeof each === "string")
        .join(" ");
    return (
      typeof value === "string" && LISTED_NAME.test(name) && isSecretFlag(name, value, commandLine, judge)
    );
  }
  if (before.length % 2 === 0 || length % 2 === 1 || !LISTED_NAME.test(name)) return false;
  if (!redactor.mayHoldName(name) || !redactor.mayNameSecret(name) || !hides(judge(name), value))
    return false;
  const isHeader = /-|^[A-Z][a-z]|^(authorization|cookie)$/.test(name);
  return (
    isHeader ||
    (isEntry && length === 2) ||
    (typeof value === "string" && !FIELD_NAME.test(value) && judge(value) === "never")
  );
}

const STRONGEST_FIRST: Verdict[] = ["always", "likely", "plural", "flat", "text", "long", "random", "digits"];

/** Where lists of settings and headers, and the errors of validators, say whose `value` an object holds. */
const NAME_FIELDS = ["name", "Name", "key", "Key", "path", "field", "param", "property", "instancePath"];

/** The last name in a validator's path: `"/user/password"`, `["user", "password"]` or `[{ key: "password" }]`. */
function lastName(field: string, path: unknown): unknown {
  if (!Array.isArray(path))
    return field === "instancePath" && typeof path === "string"
      ? /([^/]*)(\/\d+)?$/.exec(path.slice(-200))?.[1]
      : path;
  const steps = field === "path" ? path.slice(-3) : [];
  return steps
    .map((step) => (isObject(step) ? Object.getOwnPropertyDescriptor(step, "key")?.value : step))
    .findLast((step) => typeof step === "string");
}

/** The verdict on the `value` of an object such as `{ name: "DB_PASSWORD", value }` or `{ path: "password", value }`. */
export function verdictByName(nameAt: (field: string) => unknown, { judge }: Redactor): Verdict {
  const verdicts = NAME_FIELDS.map((field) => lastName(field, nameAt(field))).map(
    (name) => typeof name === "string" && judge(name),
  );
  return STRONGEST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? "never";
}
