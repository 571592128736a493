import type { Attrs } from "../../values/attrs.js";
import { type ReadLevel, readLevel } from "./levels.js";
import { TIME_IN_TEXT } from "./time.js";

/** What `docker compose`, PM2, `kubectl` or a container runtime puts before each line. */
export const TOOL_PREFIX = /^(?:[\w.|-]{1,100} {1,60}\| |\[pod\/\S{1,300}\] |\S{20,40} std(?:out|err) F )/;

const LEVELS = "trace|debug|verbose|silly|http|info|notice|warn|warning|error|dpanic|panic|fatal|critical";
const SEPARATOR = "(?:[|-] +)?";
const TIME = `\\[?(${TIME_IN_TEXT.source})\\]?[\\t ]+${SEPARATOR}(?:([\\da-f-]{36})\\t)?`;
/** Levels are often padded to one width, as in `[error   ]` and `[ INFO]`. */
const LEVEL = `(?:\\[ {0,9})?(${LEVELS})( {0,9}(?:\\]:?|:)|(?=[\\t ]))`;
const HEAD = new RegExp(`^(?:${TIME})?${LEVEL}(?: +[|-] +|[\\t ]*)`, "i");
const OF_WINSTON = /^(error|warn|info|http|verbose|debug|silly): /;
const CALLER = /^\S+:\d+$/;

/** Of the columns that zap writes after the level, only the message is always there. */
function fromColumns(text: string): Attrs {
  const columns = text.split("\t", 3);
  const callerAt = columns.findIndex(
    (column, at) => at < 2 && at < columns.length - 1 && CALLER.test(column),
  );
  if (callerAt < 0) return { msg: text };
  const [caller = "", logger] = [columns[callerAt], callerAt ? columns[0] : undefined];
  return { logger, msg: text.slice(text.indexOf(caller) + caller.length + 1), caller };
}

/**
 * Reads text that starts with a level, as in winston's `error: failed` and zap's `TIME⇥info⇥ok`. Where no JSON follows
 * it, only those two exact forms count: plenty of other text starts with such a word.
 */
export function readHead(text: string, hasJson: boolean): [prefix: string, fields: Attrs] | undefined {
  const prefix = TOOL_PREFIX.exec(text)?.[0] ?? "";
  const rest = text.slice(prefix.length);
  const [head, time, requestId, level = "", mark] = HEAD.exec(rest) ?? [];
  if (head === undefined) return undefined;
  const isExact = OF_WINSTON.test(rest) || (!!time && head.endsWith(`\t${level}\t`));
  // `Error: bad input {…}` is the first line of a stack.
  const isLikely = !!time || level === level.toUpperCase() || (!!mark && level === level.toLowerCase());
  if (!isExact && !(hasJson && isLikely)) return undefined;
  const fields = Object.entries({
    time,
    level,
    ...fromColumns(rest.slice(head.length).trimEnd()),
    requestId,
  });
  return [prefix, Object.fromEntries(fields.filter(([, value]) => value !== undefined))];
}

const TIME_FIELD = String.raw`"(?:time|timestamp|ts)":(?:"\d{4}-[^"]{10,35}"|[\d.]{10,20}),`;
const LEVEL_FIELD = '"level":"?([a-zA-Z]+|[1-6]0)"?,';
/** A record that starts with its time and level, in either order, is a logger's own and no wrapper. */
const OWN_START = new RegExp(`^\\{(?:${TIME_FIELD}${LEVEL_FIELD}|${LEVEL_FIELD}${TIME_FIELD})`);
/** Another record or level may be inside this one, or may have broken into it. */
const ANOTHER = /:"\{|"level"/g;
const INNER_LEVEL = /(?:level|severity|lvl)[\w.-]{0,9}"/gi;

/** The level of a JSON record, if its start leaves no doubt. */
export function leadingLevel(json: string): ReadLevel | undefined {
  const start = OWN_START.exec(json);
  const level = start ? readLevel(start[1] ?? start[2]) : undefined;
  ANOTHER.lastIndex = start?.[0].length ?? 0;
  if (!level?.isPlaced || ANOTHER.test(json)) return undefined;
  INNER_LEVEL.lastIndex = json.indexOf("{", 1) + 1;
  return INNER_LEVEL.lastIndex > 0 && INNER_LEVEL.test(json) ? undefined : level;
}
