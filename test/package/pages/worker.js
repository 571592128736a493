import { configure, jsonHandler, log, logUncaught } from "slogline/lite";
import { httpSink } from "slogline/remote";

configure({ also: [jsonHandler({ sink: httpSink("/logs", { interval: 600_000 }) })] });

const scenes = {
  error: () => log.error("last"),
  crash() {
    throw new Error("unwatched");
  },
  watchedCrash() {
    logUncaught(log);
    throw new Error("watched");
  },
};

addEventListener("message", ({ data }) => scenes[data]());
