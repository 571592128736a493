import { closingQuote } from "../records/parse-json.js";

const SEAM = /\}[ \t\r]*\{/;
const STRUCTURE = /["{}]/g;
const MAX_OBJECTS = 100_000;

const UNCLOSED = -1;
const IN_STRING = -2;

/** Where the object that opens at `start` ends. It is negative if the line ends first. */
function endOfObject(line: string, start: number): number {
  for (let at = start, depth = 0; at >= 0; ) {
    STRUCTURE.lastIndex = at;
    if (!STRUCTURE.test(line)) return UNCLOSED;
    at = STRUCTURE.lastIndex;
    if (line[at - 1] === '"') at = closingQuote(line, at - 1) + 1 || -1;
    else if (line[at - 1] === "{") depth++;
    else if (--depth === 0) return at;
  }
  return IN_STRING;
}

/** Whether a line starts an object and stops between two of its tokens, so that the next line could go on with it. */
export const leavesObjectOpen = (line: string): boolean => endOfObject(line, 0) === UNCLOSED;

/** Cuts a line that holds JSON objects side by side, as when a newline was lost. Nothing for any other line. */
export function splitObjects(line: string): string[] | undefined {
  if (!SEAM.test(line)) return undefined;
  const parts: string[] = [];
  let from = 0;
  for (let start = line.indexOf('{"'); start >= 0 && parts.length < MAX_OBJECTS; start = from) {
    const end = endOfObject(line, start);
    let next = end;
    while (/[ \t\r]/.test(line[next] ?? "")) next++;
    if (end < 0 || !line.startsWith('{"', next)) break;
    parts.push(line.slice(from, end));
    from = next;
  }
  return parts.length ? [...parts, line.slice(from)] : undefined;
}
