import { isFunction, isObject } from "../support/checks.js";
import { type Attrs, read } from "./attrs.js";
import { classNameOf, tagOf } from "./errors.js";
import { requestSummary, type Shape, shape } from "./http.js";
import { Sensitive } from "./stand-ins.js";

// A framework's context, or a client of a database or a cloud, holds its credentials and kilobytes of
// internals. Each is known by its shape, and only the fields that say which one it is are read.

/** A class with one of these methods talks to something. */
const CLIENT_METHODS =
  "connect query acquire getConnection sendCommand sendMail disconnect authenticate $connect createQueryBuilder transaction send request collection insertOne getApiField close".split(
    " ",
  );
/** Where such classes keep their settings, nearest first. */
const SETTINGS =
  "connectionParameters connectionConfig connection config options _options opts client pool s _api".split(
    " ",
  );
const NAMES = {
  host: ["host", "hostname", "hosts"],
  port: ["port"],
  database: ["database", "db", "dbName", "databaseName"],
  user: ["user", "username"],
  region: ["region"],
  url: ["connectionString", "url", "uri", "baseURL"],
};
const MAX_SETTINGS = 24;

/** The object itself and the settings within it, breadth first. */
function settingsOf(client: Shape): Shape[] {
  const found = [client];
  for (const holder of found) {
    for (const name of [...SETTINGS, "socket"]) {
      const inner = read(holder, name);
      if (isObject(inner) && !found.includes(inner) && found.length < MAX_SETTINGS) found.push(inner);
    }
  }
  return found;
}

function identityOf(client: Shape): Attrs {
  const settings = settingsOf(client);
  const fields: Attrs = {};
  for (const [field, names] of Object.entries(NAMES)) {
    const value = settings
      .flatMap((holder) => names.map((name) => read(holder, name)))
      .map((each) => (Array.isArray(each) ? each.join() : each))
      .find((each) => (typeof each === "string" && each) || typeof each === "number");
    if (value !== undefined) fields[field] = field === "url" ? new Sensitive("url", String(value)) : value;
  }
  return fields;
}

const hasClientMethod = (value: object) => CLIENT_METHODS.some((name) => name in value);

function isClient(value: Shape): boolean {
  const hasMethod = CLIENT_METHODS.some((name) => name in value && isFunction(read(value, name)));
  if (!hasMethod || classNameOf(value) === "Object") return false;
  if ("middlewareStack" in value) return true;
  // An app's own class with a `send` or a `close` is no client, unless it is built like one.
  const isBuiltLikeOne =
    isFunction(value.emit) ||
    /Client$|Pool$|Connection$|^(Db|Collection|Sequelize|DataSource)$/.test(classNameOf(value));
  if (!SETTINGS.some((name) => isObject(read(value, name)))) return false;
  return (
    isBuiltLikeOne ||
    "getApiField" in value ||
    ("request" in value && typeof read(value, "baseURL") === "string")
  );
}

function summarizeContext(value: Shape): (() => unknown) | undefined {
  // Koa's context, request and response, and whatever else wraps a pair of Node's.
  if (
    isObject(value.req) &&
    isObject(value.res) &&
    ("app" in value || "ctx" in value) &&
    "rawHeaders" in value.req
  ) {
    const { method, url } = value.req;
    return () => requestSummary(method, value.originalUrl ?? url, "ctx" in value ? value.status : undefined);
  }
  // Hono's context and request, an event of h3, SvelteKit or Astro, and a request of hapi.
  const holder =
    isFunction(value.json) || isFunction(value.respondWith) || "route" in value || "cookies" in value;
  if (!holder) return undefined;
  const request = [value.raw, shape(value.req).raw, shape(value.raw).req, value.request].find(
    (each) =>
      isObject(each) && (tagOf(each) === "Request" || "rawHeaders" in each || isFunction(each.arrayBuffer)),
  );
  return isObject(request) ? () => requestSummary(request.method, request.url) : undefined;
}

/** Next.js's cookie jars, whose every value is a secret, and its wrapper of a URL. */
function summarizeNext(value: Shape): (() => unknown) | undefined {
  if (isFunction(value.getAll) && isObject(value._parsed) && isFunction(value._parsed.keys)) {
    const names = value._parsed as unknown as Map<string, unknown>;
    return () => Object.fromEntries(Array.from(names.keys(), (name) => [name, new Sensitive("secret")]));
  }
  const isUrl = "searchParams" in value && "pathname" in value && typeof value.href === "string";
  return isUrl ? () => new Sensitive("url", value.href as string) : undefined;
}

/** Whether instances of this prototype could be summarized, here or as requests, or are objects of the web platform. */
export function mayBeSummarized(prototype: object): boolean {
  const marks = [
    "on",
    "setHeader",
    "createSocket",
    "listen",
    "json",
    "getAll",
    "searchParams",
    "target",
    "preventDefault",
    "route",
    "cookies",
    "raw",
    "req",
    "rawHeaders",
    "statusText",
  ];
  return hasClientMethod(prototype) || marks.some((name) => name in prototype);
}

/** For an instance of any other prototype, which so has no getter of these names. */
export const hasFieldsToSummarize = (value: Shape): boolean =>
  (value.raw ?? value.req ?? value.rawHeaders ?? value.statusText ?? value.on) !== undefined;

/** Tells how to summarize a context or a client; nothing for any other object. */
export function clientSummarizerOf(value: Shape): (() => unknown) | undefined {
  const summarize = summarizeContext(value) ?? summarizeNext(value);
  if (summarize || isFunction(value.toJSON) || !isClient(value)) return summarize;
  return () => ({ type: classNameOf(value), ...identityOf(value) });
}
