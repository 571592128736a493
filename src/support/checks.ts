/** What an option accepts, in words and as a test. */
export type Rule = readonly [accepts: string, test: (value: unknown) => boolean];

export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === "object" && value !== null;

export const isFunction = (value: unknown): value is (...args: unknown[]) => unknown =>
  typeof value === "function";

export const aString: Rule = ["a string", (value) => typeof value === "string"];
export const aName: Rule = ["a string that is not empty", (name) => typeof name === "string" && name !== ""];
export const aBoolean: Rule = ["true or false", (value) => typeof value === "boolean"];
export const aFunction: Rule = ["a function", isFunction];
export const anObject: Rule = ["an object", (value) => isObject(value) && !Array.isArray(value)];
export const aRegExp: Rule = ["a RegExp", (value) => isObject(value) && isFunction(value.exec)];
/** For an option that the code which reads it checks. */
export const checkedLater: Rule = ["", () => true];

export const anInteger = (min: number, max = Infinity): Rule => [
  `an integer from ${min}${max < Infinity ? ` to ${max}` : " up"}`,
  (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
];

export const oneOf = (...choices: unknown[]): Rule => [
  choices.map(show).join(", "),
  (value) => choices.includes(value),
];

export const either = (...rules: Rule[]): Rule => [
  rules.map((rule) => rule[0]).join(" or "),
  (value) => rules.some((rule) => rule[1](value)),
];

export const listOf = ([accepts, test]: Rule): Rule => [
  `an array, each item ${accepts}`,
  (value) => Array.isArray(value) && value.every(test),
];

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (isObject(value)) return Array.isArray(value) ? "an array" : "an object";
  return isFunction(value) ? "a function" : String(value);
}

export function reject(name: string, accepts: string, value: unknown, hint = ""): never {
  throw new TypeError(`slogline: ${name} must be ${accepts}; got ${show(value)}${hint}`);
}

export function check(name: string, value: unknown, [accepts, test]: Rule): void {
  if (!test(value)) reject(name, accepts, value);
}

/** Throws on an unknown or ill-typed option. `undefined` always means "use the default". */
export function checkOptions(owner: string, options: unknown, rules: Record<string, Rule>): void {
  check(`${owner} options`, options, anObject);
  for (const [name, value] of Object.entries(options as object)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(", ");
      throw new TypeError(`slogline: ${owner} has no option "${name}"; it accepts ${known}`);
    }
    if (value !== undefined) check(`${owner} option "${name}"`, value, rules[name] as Rule);
  }
}
