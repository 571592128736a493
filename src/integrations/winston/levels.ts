import { builtInLevels } from "#core";
import type { Level } from "../../record/levels.js";

/** The levels that a winston logger has by default. */
export type WinstonLevel = "error" | "warn" | "info" | "http" | "verbose" | "debug" | "silly";

const builtIn = (name: string) => builtInLevels.get(name) as Level;

/** Most severe first. winston's `verbose` stands above debug, and so is not the built-in level of that name. */
export const LEVELS: ReadonlyMap<string, Level> = new Map<WinstonLevel, Level>([
  ["error", builtIn("error")],
  ["warn", builtIn("warn")],
  ["info", builtIn("info")],
  ["http", { value: -2, label: "HTTP", tag: "HTP", color: "green" }],
  ["verbose", { value: -3, label: "VERBOSE", tag: "VRB", color: "blue" }],
  ["debug", builtIn("debug")],
  ["silly", { value: -12, label: "SILLY", tag: "SIL", color: "gray" }],
]);

export const NAMES = [...LEVELS.keys()] as WinstonLevel[];

export const valueOfLevel = (name: WinstonLevel): number => (LEVELS.get(name) as Level).value;

/** winston's own numbers, which go up as the severity goes down. */
export const RANKS = Object.freeze(
  Object.fromEntries(NAMES.map((name, rank) => [name, rank])) as Record<WinstonLevel, number>,
);

/** The nearest of winston's levels at or below this value. */
export const nameOfLevel = (value: number): WinstonLevel =>
  NAMES.find((name) => value >= valueOfLevel(name)) ?? "silly";
