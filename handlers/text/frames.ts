import { counted } from "./tree.js";

const FRAME = /^\s+at /;
/** After shortening, the app's own frames are those whose path starts at the project, home or a root. */
const APP_FRAME = /(?:at (?:async )?|\()(?:\.\.?[\\/]|[~/]|[a-z]:[\\/]|file:|https?:)/i;
const OF_NODE = /(?:at (?:async )?|\()(?:node:|bun:|ext:|internal\/|<anonymous>\)?$|native|index \d+\))/;
const IN_MODULES = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
const SHORTENED = /(?:at (?:async )?|\()((?:@[\w.-]+\/)?[\w-][\w.-]*)\/[^\s()]+:\d+\)?$/;
const APP_FOLDER = /^(src|app|lib|dist|build|test|packages)$/;
/** A shorter run is hardly longer than the line that would stand for it. */
const MIN_RUN = 3;
const MAX_FRAME_LENGTH = 1000;
const SHORT_TRACE = 50;
const SHARED = "as above";

/** The part of a stack after the type and message that head it. */
export function traceOf(stack: string, message: string): string {
  const at = message ? stack.indexOf(message) : -1;
  const isInHead = at >= 0 && !stack.slice(0, at).includes("\n") && stack[0] !== " ";
  if (!isInHead && !/^[\w$]*(:|\n|$)/.test(stack)) return stack;
  const end = stack.indexOf("\n", isInHead ? at + message.length : 0);
  return end < 0 ? "" : stack.slice(end + 1);
}

/** A line of a trace, or a note in place of some. `"other"` is a frame of Node or of a dependency. */
export interface TraceLine {
  readonly text: string;
  readonly kind: "app" | "other" | "note" | "text";
}

export function readLine(text: string): TraceLine {
  if (!text.startsWith("    at ") && !FRAME.test(text)) return { text, kind: "text" };
  const isApp = (text.includes("(./") || APP_FRAME.test(text)) && !text.includes("node_modules");
  return { text, kind: isApp ? "app" : "other" };
}

/** The dependency that a frame is in, `node` for the runtime's own, and nothing for the app's. */
function ownerOf({ text, kind }: TraceLine): string | undefined {
  if (kind !== "other" || text.length > MAX_FRAME_LENGTH) return undefined;
  if (OF_NODE.test(text)) return "node";
  const name = (text.includes("node_modules") ? IN_MODULES : SHORTENED).exec(text)?.[1];
  return name && !APP_FOLDER.test(name) ? name : undefined;
}

/** Folds runs of other people's frames, and the frames that `wrapper`, the trace of the error around, has too. */
export function foldFrames(lines: TraceLine[], wrapper: string[]): TraceLine[] {
  // To hash each frame takes longer than to search a short list.
  const shared =
    wrapper.length > SHORT_TRACE ? new Set(wrapper) : { has: (text: string) => wrapper.includes(text) };
  const thrower = lines.findIndex(({ kind }) => kind !== "text");
  const isOther = (at: number) => lines[at]?.kind === "other";
  // Finding an owner is slow, so it is done only for a frame that may be in a run.
  const mayBeInRun = (at: number) =>
    isOther(at - 1) ? isOther(at - 2) || isOther(at + 1) : isOther(at + 1) && isOther(at + 2);
  const owners = lines.map((line, at) => {
    if (at === thrower || line.kind === "text") return undefined;
    return shared.has(line.text) ? SHARED : mayBeInRun(at) ? ownerOf(line) : undefined;
  });
  const folded: TraceLine[] = [];
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    const isShared = owners[start] === SHARED;
    while (owners[start] && owners[end] && (owners[end] === SHARED) === isShared) end++;
    if (!isShared && end - start < MIN_RUN) {
      for (let at = start; at < end; at++) folded.push(lines[at] as TraceLine);
      continue;
    }
    const where = isShared ? SHARED : `in ${[...new Set(owners.slice(start, end))].join(", ")}`;
    folded.push({ text: `… ${counted(end - start, "frame")} ${where}`, kind: "note" });
  }
  return folded;
}
