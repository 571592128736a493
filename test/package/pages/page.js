// The app of pages.test.js, which builds it once for each entry. The URL's hash names the scene.
import { configure, createLogger, jsonHandler, log, logUncaught } from "slogline/lite";
import { httpSink } from "slogline/remote";

const NEVER = 600_000;
const shipped = (options) => ({ also: [jsonHandler({ sink: httpSink("/logs", options) })] });
const shipping = (options) => createLogger(shipped({ interval: NEVER, ...options }));

function fill(logger, count) {
  for (let i = 0; i < count; i++) logger.info("filler", { text: " ".repeat(60) });
}

function watchCrashes(options) {
  configure(shipped(options));
  logUncaught(log);
}

const startWorker = (name) => {
  const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
  worker.postMessage(name);
  return worker;
};

class PaymentError extends Error {}

class CardError extends Error {
  constructor(...args) {
    super(...args);
    this.name = new.target.name;
  }
}

const scenes = {
  listeners() {
    const logger = shipping();
    logger.info("waiting");
    addEventListener("pagehide", () => logger.info("pagehide"));
    document.addEventListener("visibilitychange", () => logger.info("hidden"));
    addEventListener("visibilitychange", () => logger.info("hidden, on the window"));
  },
  ownSink() {
    const lines = [];
    const flush = () => lines.length && navigator.sendBeacon("/logs", lines.splice(0).join(""));
    const logger = createLogger({
      also: [jsonHandler({ sink: { write: (line) => lines.push(line), flush } })],
    });
    logger.info("waiting");
    addEventListener("pagehide", () => logger.info("pagehide"));
    addEventListener("visibilitychange", () => logger.info("hidden, on the window"));
  },
  backlog() {
    const logger = shipping();
    fill(logger, 600);
    logger.error("last");
  },
  backOff: () => shipping({ interval: 0 }).error("last"),
  envelope() {
    const logger = shipping({
      body: (lines) => lines.map((line) => `${line}${" ".repeat(80)}\n`).join(""),
    });
    fill(logger, 500);
    logger.error("last");
  },
  twoSinks() {
    for (const name of ["a", "b"]) {
      const logger = shipping();
      fill(logger, 300);
      logger.error(name);
    }
  },
  workerError: () => startWorker("error"),
  workerCloses: () => startWorker("errorThenClose"),
  workerStorm() {
    new Worker(new URL("./worker.js", import.meta.url), { type: "module", name: "batching" }).postMessage(
      "storm",
    );
  },
  workerTerminated() {
    watchCrashes({ interval: 0 });
    const worker = startWorker("crashThenHang");
    worker.onerror = () => worker.terminate();
  },
  workerCrash() {
    watchCrashes({ interval: 0 });
    startWorker("watchedCrash").onerror = () => {
      log.info("the page was told");
      // Its crash waits as long as the first one's, so when it has arrived the first would have too.
      startWorker("crash");
    };
  },
  syntaxError() {
    watchCrashes();
    document.head.append(Object.assign(document.createElement("script"), { src: "/broken.js" }));
  },
  resize() {
    watchCrashes();
    const box = document.body.appendChild(document.createElement("div"));
    let height = 0;
    new ResizeObserver(() => {
      if (height++ < 1) box.style.height = "50px";
    }).observe(box);
  },
  burst() {
    watchCrashes();
    // A hot reload.
    logUncaught(log.with({ user: 1 }));
    logUncaught(log)();
    let left = 300;
    (function fail() {
      if (--left > 0) setTimeout(fail);
      throw new Error("again");
    })();
  },
  errors() {
    configure(shipped({ interval: 0 }));
    log.error(
      "failed",
      new PaymentError("declined", { cause: new TypeError("no card") }),
      new CardError("expired"),
    );
  },
  typing() {
    configure(shipped({ interval: 0 }));
    document.body.innerHTML =
      '<input id="a" type="password"><input id="b" autocomplete="new-password"><input id="d" name="cardNumber"><input id="user_pin"><p></p>';
    document.querySelector("p").attachShadow({ mode: "open" }).innerHTML = '<input id="c" type="password">';
    for (const type of ["keydown", "keypress", "keyup", "beforeinput", "input"]) {
      addEventListener(type, (event) => {
        log.info("now", event);
        setTimeout(() => log.info("later", { event }));
      });
    }
  },
  address() {
    configure(shipped({ interval: 0 }));
    const query = new URLSearchParams(location.search);
    log.info(`at ${location.href}`, { location, url: new URL(location.href), query });
  },
  values() {
    configure(shipped({ interval: 0 }));
    document.body.id = "app";
    const frame = Object.assign(document.createElement("iframe"), { sandbox: "" });
    const foreign = document.body.appendChild(frame).contentWindow;
    const event = new CustomEvent("pay", { detail: { token: "t" } });
    log.info("m", { body: document.body, document, window, event, all: document.all, foreign }, foreign);
  },
  levels() {
    log.debug("root");
    log.child("cart").debug("cart");
    log.info("done");
  },
  place: () => log.warn("50%c off", { cart: new Map([["a", 1]]), password: "p" }),
};

scenes[location.hash.slice(1)]();
