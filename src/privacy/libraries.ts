/** What a field holds. */
export type Held =
  /** A query's values, which are hidden. */
  | "values"
  /** A value that is hidden if a field beside it names a secret. */
  | "named"
  /** A validator's issues, which repeat their values as an error does. */
  | "issues"
  | "response"
  | "request"
  /** A Redis command. */
  | "command"
  /** What a child process printed. */
  | "output";

/** Where one library keeps something. A field is known by the fields that stand beside it. */
interface Row {
  readonly fields: string;
  /** All of these. */
  readonly beside?: string;
  /** What the `kind` beside it must be. */
  readonly kind?: RegExp;
  /** Whether it counts outside an error too, as in what a library passes to its logging hook. */
  readonly anywhere?: true;
  /** Default: `"values"`. */
  readonly holds?: Held;
}

/** To know another library's errors, add a row. */
const LIBRARIES: Record<string, Row> = {
  "settings, headers and most validators": { fields: "value Value VALUE", anywhere: true, holds: "named" },
  "storage events and audit trails": { fields: "oldValue newValue", anywhere: true, holds: "named" },
  Yup: { fields: "originalValue", beside: "path", anywhere: true, holds: "named" },
  "zod and Valibot": { fields: "input", beside: "path message", anywhere: true, holds: "named" },
  "their results": { fields: "issues", anywhere: true, holds: "issues" },
  Ajv: { fields: "data", beside: "instancePath", anywhere: true, holds: "named" },
  Drizzle: { fields: "params", beside: "query" },
  TypeORM: { fields: "parameters", beside: "query" },
  "postgres.js": { fields: "parameters args", beside: "query" },
  "Sequelize, and drivers' wrappers": { fields: "parameters params values", beside: "sql" },
  "Sequelize's unique constraint": { fields: "fields", beside: "sql errors" },
  "Sequelize's validators": { fields: "instance", beside: "validatorKey" },
  "Sequelize's logging": { fields: "bind replacements instance where", beside: "bind plain", anywhere: true },
  "Sequelize's logging of raw queries": { fields: "replacements", beside: "plain", anywhere: true },
  Knex: { fields: "bindings", beside: "sql", anywhere: true },
  "Kysely's compiled query": { fields: "parameters", beside: "sql query", anywhere: true },
  "Kysely's tree": {
    fields: "value values",
    beside: "kind",
    kind: /^(Value|PrimitiveValueList)Node$/,
    anywhere: true,
  },
  "MongoDB's duplicate key": { fields: "keyValue", beside: "keyPattern" },
  "MongoDB's bulk write": { fields: "op", beside: "errmsg" },
  "MongoDB's schema": { fields: "consideredValue", beside: "reason" },
  "axios and got": { fields: "body", beside: "method url", holds: "response" },
  "the AI SDK's response": { fields: "responseBody", beside: "url", holds: "response" },
  "the AI SDK's request": { fields: "requestBodyValues requestBody", beside: "message", holds: "request" },
  "Octokit's request": { fields: "body", beside: "method url headers", holds: "request" },
  Redis: { fields: "command", beside: "message", holds: "command" },
  child_process: { fields: "stdout stderr", beside: "message", holds: "output" },
  execa: { fields: "all", beside: "stdout stderr", holds: "output" },
};

const ROWS_BY_FIELD = new Map<string, (Row & { readonly names: string[] })[]>();
// A later row goes first, so that Octokit's narrower one is tried before that of axios.
for (const row of Object.values(LIBRARIES))
  for (const field of row.fields.split(" "))
    ROWS_BY_FIELD.set(field, [
      { ...row, names: row.beside?.split(" ") ?? [] },
      ...(ROWS_BY_FIELD.get(field) ?? []),
    ]);

/** Whether a row may apply to `key`: among these keys, or with none given, among any. */
export const isHeldByLibrary = (key: string, isInError: boolean, among?: string[]): boolean =>
  !!ROWS_BY_FIELD.get(key)?.some(
    ({ names, anywhere }) => (isInError || anywhere) && names.every((name) => !among || among.includes(name)),
  );

function hasKind(holder: object, kind: RegExp): boolean {
  const given: unknown = Object.getOwnPropertyDescriptor(holder, "kind")?.value;
  return typeof given === "string" && kind.test(given);
}

/** What `holder[key]` is, if a library's row says. */
export function heldAt(holder: object, key: string, isInError: boolean): Held | undefined {
  const has = (name: string) =>
    Object.hasOwn(holder, name) && Object.prototype.propertyIsEnumerable.call(holder, name);
  const row = ROWS_BY_FIELD.get(key)?.find(
    ({ names, anywhere, kind }) =>
      (isInError || anywhere) && names.every(has) && (!kind || hasKind(holder, kind)),
  );
  return row && (row.holds ?? "values");
}
