import { decodeOrKeep } from "#core";

interface ExpressRequest {
  baseUrl?: string;
  route?: { path?: unknown };
  params?: Record<string, unknown>;
}

function watchProperty<T>(
  target: object,
  name: string,
  value: T,
  onSet: (value: T, before: T) => void,
): void {
  let current = value;
  const set = (next: T) => {
    onSet(next, current);
    current = next;
  };
  Object.defineProperty(target, name, { get: () => current, set, enumerable: true, configurable: true });
}

/** Puts the names of a router's parameters back in the path that it was mounted at. */
function toPattern(path: string, params: Record<string, unknown> = {}): string {
  const unused = Object.keys(params);
  return path.replace(/[^/]+/g, (segment) => {
    const at = unused.findIndex((name) => params[name] === decodeOrKeep(segment));
    return at < 0 ? segment : `:${unused.splice(at, 1)}`;
  });
}

/**
 * Gives a reader of the matched route's whole pattern. It has to be noted while Express routes, which
 * takes `baseUrl` back as an error leaves each router.
 */
export function watchExpressRoute(given: object): (() => string | undefined) | undefined {
  const request = given as ExpressRequest;
  if (typeof request.baseUrl !== "string") return undefined;
  const patterns = new Map([[request.baseUrl, request.baseUrl]]);
  let route: string | undefined;
  const note = (matched: ExpressRequest["route"]) => {
    if (matched?.path === undefined) return;
    const base = patterns.get(request.baseUrl as string) ?? "";
    route = base && matched.path === "/" ? base : `${base}${matched.path}`;
  };
  note(request.route);
  watchProperty(request, "route", request.route, note);
  watchProperty(request, "baseUrl", request.baseUrl, (base, before) => {
    if (typeof base === "string" && !patterns.has(base))
      patterns.set(base, (patterns.get(before) ?? "") + toPattern(base.slice(before.length), request.params));
  });
  return () => route;
}
