// Every server has the same routes, which frameworks.test.js describes.
import { setTimeout as sleep } from "node:timers/promises";
import { addContext, configure, log } from "slogline";

configure({ format: "json" });

export const failure = new Error("boom");

export async function loadUser(id) {
  addContext({ user: id });
  await sleep((Number(id) * 7) % 20);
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

export const announce = (port) => log.info("listening", { port });
