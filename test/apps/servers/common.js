// Every server has the same routes, which frameworks.test.js describes.
import { setTimeout as sleep } from "node:timers/promises";
import { addContext, configure, log } from "slogline";

configure({ format: "json" });

export const failure = new Error("boom");

export async function loadUser(id) {
  addContext({ user: id });
  await sleep((Number(id) * 7) % 20);
  log.debug("looked up");
  log.info("loaded");
  return id;
}

export async function* chunks() {
  yield "a";
  await sleep(100);
  yield "b";
}

export const never = () => {
  log.info("waiting");
  return new Promise(() => {});
};

const headerOf = ({ headers }, name) => headers.get?.(name) ?? headers[name];

export const options = {
  threshold: (request) => headerOf(request, "x-debug") && "debug",
  attrs: (request) => ({ client: headerOf(request, "x-client") }),
  message: (request) =>
    headerOf(request, "x-client") && `request completed for ${headerOf(request, "x-client")}`,
};

export const announce = (port) => log.info("listening", { port });
