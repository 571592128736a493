import { counted } from "./tree.js";

export const FRAME = /^\s+at /;
/** After shortening, the app's own frames are those whose path starts at the project, home or a root. */
const APP_FRAME = /(?:at (?:async )?|\()(?:\.\.?[\\/]|[~/]|[a-z]:[\\/]|file:|https?:)/i;
const OF_NODE = /(?:at (?:async )?|\()(?:node:|bun:|ext:|internal\/|<anonymous>\)?$|native|index \d+\))/;
const IN_MODULES = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
const SHORTENED = /(?:at (?:async )?|\()((?:@[\w.-]+\/)?[\w-][\w.-]*)\/[^\s()]+:\d+\)?$/;
const APP_FOLDER = /^(src|app|lib|dist|build|test|packages)$/;
/** A shorter run is hardly longer than the line that would stand for it. */
const MIN_RUN = 3;
const MAX_FRAME_LENGTH = 1000;
const SHARED = "as above";

export const isAppFrame = (line: string): boolean => APP_FRAME.test(line) && !line.includes("node_modules");

/** The dependency that a frame is in, `node` for the runtime's own, and nothing for the app's. */
function ownerOf(line: string): string | undefined {
  if (line.length > MAX_FRAME_LENGTH || !FRAME.test(line) || isAppFrame(line)) return undefined;
  if (OF_NODE.test(line)) return "node";
  const name = (line.includes("node_modules") ? IN_MODULES : SHORTENED).exec(line)?.[1];
  return name && !APP_FOLDER.test(name) ? name : undefined;
}

/** A line of the trace, or a note in place of some. */
export type FoldedLine = string | { readonly note: string };

/** Folds runs of other people's frames, and the frames that `wrapper`, the trace of the error around, has too. */
export function foldFrames(lines: string[], wrapper: string): FoldedLine[] {
  const shared = new Set(wrapper ? wrapper.split("\n") : []);
  const thrower = lines.findIndex((line) => FRAME.test(line));
  const owners = lines.map((line, at) =>
    at === thrower ? undefined : FRAME.test(line) && shared.has(line) ? SHARED : ownerOf(line),
  );
  const folded: FoldedLine[] = [];
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    const isShared = owners[start] === SHARED;
    while (owners[start] && owners[end] && (owners[end] === SHARED) === isShared) end++;
    const frames = counted(end - start, "frame");
    if (isShared) folded.push({ note: `… ${frames} ${SHARED}` });
    else if (end - start < MIN_RUN) folded.push(...lines.slice(start, end));
    else folded.push({ note: `… ${frames} in ${[...new Set(owners.slice(start, end))].join(", ")}` });
  }
  return folded;
}
