import { isFunction, isObject } from "../support/checks.js";
import { type Attrs, ownValue } from "./attrs.js";
import { Sensitive } from "./stand-ins.js";

// These objects reach credentials by many routes (raw header text, options, agents), so only named
// fields are read. They are known by shape, which needs no import of the packages that make them.

export type Shape = Record<PropertyKey, unknown>;

export const shape = (value: unknown): Shape => (isObject(value) ? value : {});

export function requestSummary(method: unknown, url: unknown, status?: unknown): Attrs {
  return {
    method: typeof method === "string" && method ? method.toUpperCase() : undefined,
    url: url ? new Sensitive("url", String(url)) : undefined,
    status: status ?? undefined,
  };
}

function summarizeAxios(config: unknown, status: unknown): Attrs {
  const { method, baseURL, url = "" } = shape(config);
  const isRelative = baseURL && !/^([a-z][\w+.-]*:)?\/\//i.test(String(url));
  const full = isRelative ? `${String(baseURL).replace(/\/$/, "")}/${String(url).replace(/^\//, "")}` : url;
  return requestSummary(method, full, status);
}

/** The fields to show for an error of axios or got; nothing for any other error. */
export function summarizeClientError(error: object): Attrs | undefined {
  const fields = error as Shape;
  if (fields.isAxiosError !== undefined) {
    const { status, data } = shape(fields.response);
    return { ...summarizeAxios(fields.config, status), code: fields.code, body: data || undefined };
  }
  if ("timings" in error && "options" in error) {
    const { method, url } = shape(fields.options);
    const { statusCode, body } = shape(fields.response);
    return { ...requestSummary(method, url, statusCode), code: fields.code, body: body || undefined };
  }
  return undefined;
}

/** An axios response is the one plain object that is summarized. */
export function axiosSummarizerOf(value: Shape): (() => unknown) | undefined {
  const isResponse = value.statusText !== undefined && "request" in value && isObject(value.config);
  return isResponse ? () => summarizeAxios(value.config, value.status) : undefined;
}

/** The outline of a request's body: its numbers and its model, and only the size of all else. */
export function summarizeBody(body: unknown): unknown {
  const sizeOf = (value: unknown) => {
    if (typeof value === "string" || Array.isArray(value))
      return `[${typeof value === "string" ? "String" : "Array"}(${value.length})]`;
    return isObject(value) ? "[Object]" : value;
  };
  if (!isObject(body) || Array.isArray(body)) return sizeOf(body);
  const keys = Object.keys(body).slice(0, 30);
  return Object.fromEntries(
    keys.map((key) => [key, key === "model" ? ownValue(body, key) : sizeOf(ownValue(body, key))]),
  );
}

const isIncoming = (value: Shape) => Array.isArray(value.rawHeaders) && "httpVersion" in value;
const isOutgoing = (value: Shape) => isFunction(value.setHeader) && isFunction(value.end);
const isStream = (value: Shape) => isFunction(value.on) && isFunction(value.pipe ?? value.write);

function urlOf(request: Shape): unknown {
  if (isOutgoing(request)) {
    const host = isFunction(request.getHeader) ? request.getHeader("host") : undefined;
    return `${request.protocol}//${host ?? request.host}${request.path}`;
  }
  return request.originalUrl ?? request.url;
}

/** Tells how to summarize a request, response, socket or stream; nothing for any other object. */
export function summarizerOf(value: Shape, tag: string): (() => unknown) | undefined {
  if (tag === "Request" || tag === "Response") {
    return () => requestSummary(value.method, value.url, value.status);
  }
  const ofAxios = axiosSummarizerOf(value);
  if (ofAxios) return ofAxios;
  // Fastify keeps Node's own object under `raw`.
  const message = "raw" in value && "log" in value ? shape(value.raw) : value;
  if (isIncoming(message) || isOutgoing(message)) {
    const request = message.method ? message : shape(message.req);
    const status = message.statusCode ?? shape(message.res).statusCode;
    const isServed = request === message && isIncoming(message);
    return () => requestSummary(request.method, urlOf(request), isServed ? undefined : status);
  }
  if (
    isStream(value) ||
    isFunction(value.createSocket) ||
    (isFunction(value.listen) && isFunction(value.ref))
  ) {
    const { remoteAddress, remotePort, path } = value;
    return () => ({
      type: value.constructor?.name,
      remoteAddress,
      remotePort,
      path: typeof path === "string" ? new Sensitive("error text", path) : undefined,
    });
  }
  return undefined;
}
