import { captureConsole, configure, log } from "slogline";

export function register() {
  // The edge runtime stays with text, which the test reads.
  if (process.env.NEXT_RUNTIME !== "nodejs") return;
  configure({ name: "shop", format: "json", source: true });
  // Only in the test of secrets, since it also takes in what the edge runtime prints.
  if (process.env.PLANTED) captureConsole(log.child("console"));
}

export function onRequestError(error, request, context) {
  log.error("request failed", error, { url: request.path, route: context.routePath });
}
