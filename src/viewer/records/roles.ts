import { memoize } from "../../support/memo.js";
import type { Attrs } from "../../values/attrs.js";
import { isContainer } from "../../values/stand-ins.js";
import type { Scale } from "./levels.js";

export type Role = "time" | "level" | "msg" | "logger" | "source";

/** The usual names of each part, in lower case and without punctuation. An earlier group wins, and in a group the earlier key of the record. */
const NAMES: Record<Role, string[]> = {
  time: [
    "time timestamp ts",
    "datetime asctime eventtime timeunixnano timegenerated logtime",
    "date t observedtimeunixnano observedtimestamp created instant",
  ],
  level: [
    "level loglevel severity levelname severitytext lvl",
    "sev levelno severitynumber levelvalue syslogseverity sysloglevel severityname levelstr priority",
    "l status type",
  ],
  msg: ["msg message", "shortmessage logmessage renderedmessage formattedmessage event body", "m text"],
  logger: ["logger loglogger loggername"],
  source: ["source src logorigin logginggoogleapiscomsourcelocation"],
};

/** Where a part may lie inside an object, for a record that has none at its top. */
export const NESTED: Record<Role, string[]> = {
  time: ["fields.time", "meta.timestamp"],
  level: ["log.level", "level.name", "level.label", "fields.level", "meta.level", "attributes.status"],
  msg: ["fields.message", "fields.msg", "Body.Value", "message.message", "attributes.message"],
  logger: ["log.logger"],
  source: ["log.origin"],
};

/** The scale of a number under a name that tells it. */
const SCALES: Record<string, Scale> = {
  levelno: "python",
  severitynumber: "otel",
  levelvalue: "logback",
  priority: "syslog",
  severity: "severity",
  syslogseverity: "syslog",
  sysloglevel: "syslog",
};

export interface KeyRole {
  readonly role: Role;
  /** Lower is better. From `LAST_RESORT` on, the name often means something else. */
  readonly rank: number;
  readonly scale: Scale | undefined;
}

export const LAST_RESORT = 2;

const ROLES = new Map(
  Object.entries(NAMES).flatMap(([role, groups]) =>
    groups.flatMap((names, rank) =>
      names.split(" ").map((name) => [name, { role, rank, scale: SCALES[name] }] as [string, KeyRole]),
    ),
  ),
);

export const roleOf = memoize((key) => ROLES.get(key.toLowerCase().replace(/[^a-z\d]/g, "")) ?? null, 8192);

export const HOLDS_FIELDS =
  /^[@_]?(fields|meta|metadata|attributes|properties|labels|context|extra|record)$/i;
const NAMES_LEVEL = /^(name|label|text|str|levelstr)$/i;

/** Paths that may hold a level's name: `@fields.level`, or `Name` in an object under `Level`. */
export function nestedLevels(fields: Attrs, keys: string[]): string[] {
  const isLevel = (key: string) => roleOf(key)?.role === "level" && roleOf(key)?.rank === 0;
  return keys.flatMap((key) => {
    const held = fields[key];
    if (!isContainer(held) || !(isLevel(key) || HOLDS_FIELDS.test(key))) return [];
    const fits = (name: string) =>
      typeof held[name] === "string" && (isLevel(name) || (isLevel(key) && NAMES_LEVEL.test(name)));
    return Object.keys(held)
      .filter(fits)
      .map((name) => `${key}.${name}`);
  });
}
