import { configure, log } from "slogline";

export function register() {
  // The edge runtime stays with text, which the test reads.
  if (process.env.NEXT_RUNTIME === "nodejs") configure({ name: "shop", format: "json", source: true });
}

export function onRequestError(error, request, context) {
  log.error("request failed", error, { url: request.path, route: context.routePath });
}
