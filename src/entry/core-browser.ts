export * from "./browser.js";
export * from "./internals.js";
