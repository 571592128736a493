import { configure, jsonHandler, log, logUncaught } from "slogline/lite";
import { httpSink } from "slogline/remote";

configure({
  also: [jsonHandler({ sink: httpSink("/logs", { interval: name === "batching" ? 1000 : 600_000 }) })],
});

const scenes = {
  error: () => log.error("last"),
  errorThenClose() {
    log.error("first");
    setTimeout(() => {
      log.error("last");
      close();
    });
  },
  storm(left = 200) {
    log.error("again");
    if (left > 1) setTimeout(scenes.storm, 0, left - 1);
  },
  crash() {
    throw new Error("unwatched");
  },
  crashThenHang() {
    // Its record never leaves, as when a preflight outlasts the worker.
    configure();
    logUncaught(log);
    setTimeout(() => {
      for (;;);
    }, 40);
    throw new Error("cut off");
  },
  watchedCrash() {
    logUncaught(log);
    throw new Error("watched");
  },
};

addEventListener("message", ({ data }) => scenes[data]());
