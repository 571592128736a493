import { subscribe } from "node:diagnostics_channel";

interface HandlerStart {
  request?: { raw?: object };
  route?: { url?: string };
}

let routes: WeakMap<object, string | undefined> | undefined;

/**
 * Gives a reader of the route, for middleware that Fastify runs, as it does for Nest. The raw request has no way to
 * Fastify's own, so the route comes from Fastify's diagnostics channel.
 */
export function watchFastifyRoute(request: object): (() => string | undefined) | undefined {
  // Its middleware engine adds these.
  if (!("originalUrl" in request && "id" in request && "log" in request)) return undefined;
  if (!routes) {
    routes = new WeakMap();
    subscribe("tracing:fastify.request.handler:start", (message) => {
      const { request: own, route } = message as HandlerStart;
      if (own?.raw) routes?.set(own.raw, route?.url);
    });
  }
  return () => routes?.get(request);
}
