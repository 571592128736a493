/** Where one library keeps a query's values, or a body. A field is known by the fields that stand beside it. */
interface Row {
  readonly fields: string;
  /** All of these. */
  readonly beside: string;
  /** Whether it counts outside an error too, as in what a library passes to its logging hook. */
  readonly anywhere?: true;
  /** Default: the field holds a query's values, and is hidden. */
  readonly holds?: "response" | "request" | "command";
}

/** To know another library's errors, add a row. */
const LIBRARIES: Record<string, Row> = {
  Drizzle: { fields: "params", beside: "query" },
  TypeORM: { fields: "parameters", beside: "query" },
  "postgres.js": { fields: "parameters args", beside: "query" },
  "Sequelize, and drivers' wrappers": { fields: "parameters params values", beside: "sql" },
  "Sequelize's unique constraint": { fields: "fields", beside: "sql errors" },
  "Sequelize's validators": { fields: "instance", beside: "validatorKey" },
  "Sequelize's logging": { fields: "bind replacements instance where", beside: "bind plain", anywhere: true },
  "Sequelize's logging of raw queries": { fields: "replacements", beside: "plain", anywhere: true },
  Knex: { fields: "bindings", beside: "sql", anywhere: true },
  "MongoDB's duplicate key": { fields: "keyValue", beside: "keyPattern" },
  "MongoDB's bulk write": { fields: "op", beside: "errmsg" },
  "MongoDB's schema": { fields: "consideredValue", beside: "reason" },
  "axios and got": { fields: "body", beside: "method url", holds: "response" },
  "the AI SDK's response": { fields: "responseBody", beside: "url", holds: "response" },
  "the AI SDK's request": { fields: "requestBodyValues requestBody", beside: "message", holds: "request" },
  "Octokit's request": { fields: "body", beside: "method url headers", holds: "request" },
  Redis: { fields: "command", beside: "message", holds: "command" },
};

const ROWS_BY_FIELD = new Map<string, Row[]>();
// A later row goes first, so that Octokit's narrower one is tried before that of axios.
for (const row of Object.values(LIBRARIES))
  for (const field of row.fields.split(" "))
    ROWS_BY_FIELD.set(field, [row, ...(ROWS_BY_FIELD.get(field) ?? [])]);

/** Whether a key needs a look at its neighbours. Some do only in an error. */
export const isHeldByLibrary = (key: string, isInError = false): boolean =>
  !!ROWS_BY_FIELD.get(key)?.some((row) => isInError || row.anywhere);

/** What `holder[key]` is, if a library's row says. */
export function heldAt(holder: object, key: string, isInError: boolean): "values" | Row["holds"] {
  const fits = ({ beside, anywhere }: Row) =>
    (isInError || anywhere) &&
    beside.split(" ").every((name) => Object.prototype.propertyIsEnumerable.call(holder, name));
  const row = ROWS_BY_FIELD.get(key)?.find(fits);
  return row && (row.holds ?? "values");
}
