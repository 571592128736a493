import { requirePeers } from "../require-peers.js";

const load = requirePeers("strip", ["unplugin", "@babel/parser", "magic-string"], "npm install -D");
const magicString = load("magic-string");

export const { createUnplugin }: typeof import("unplugin") = load("unplugin");
export const { parse }: typeof import("@babel/parser") = load("@babel/parser");
export const MagicString: typeof import("magic-string").default = magicString.default ?? magicString;
