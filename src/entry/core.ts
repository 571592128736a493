export * from "./internals.js";
export * from "./node.js";
