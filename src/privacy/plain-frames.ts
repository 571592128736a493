import { escapeRegExp } from "../support/escape.js";

// A plain frame has a function's name, a path and a position, all in usual characters:
//     at async Cart.total [as sum] (/app/src/cart.js:1:2)
// It cannot hold an address, or a name with a value, so most of the search for secrets can pass it by.

const FILE = "file://";
const PATH = String.raw`[\w./@+$~()[\]-]+`;
const LEAD = String.raw`\n {4}at (?:async |new )?(?:[\w$#.<>[\]]+ (?:\[as [\w$]+\] )?\()?`;
const WHOLE_PATH = new RegExp(String.raw`(?:${FILE})?${PATH}(?=:\d)`, "y");
const MODULES = "node_modules/";
/** Neither pnpm's store nor a package with packages of its own, whose paths are cut further on. */
const TOP_PACKAGE = String.raw`${MODULES}(?!\.|(?:@[^/]+/)?[^/]+/${MODULES})`;
const SLASH = 0x2f;
const UNDERSCORE = 0x5f;
const SPACE = 0x20;
const OPEN_PARENTHESIS = 0x28;

const charAt = (text: string, at: number) => String.prototype.charCodeAt.call(text, at);

/** Reads the rest of one frame, and the next up to its absolute path, and then `root` or `root/node_modules` if it can. */
function stepPattern(root: string | undefined): RegExp {
  const inRoot = root ? `(?:${FILE})?${escapeRegExp(root)}(?:${TOP_PACKAGE}|(?!${MODULES}))|` : "";
  const start = String.raw`${inRoot}(?=/|${FILE}/)|node:|<anonymous>\)?|index \d+\)`;
  return new RegExp(String.raw`(?:${PATH}:\d+:\d+\)?)?(?:${LEAD}(?:${start})|$)`, "y");
}

/**
 * Gives a function that shortens the paths in plain frames, and returns nothing for text that has anything else.
 * Paths in `root` are cut here, and others go through `shorten`.
 */
export function plainShortener(
  root: string | undefined,
  shorten: (path: string) => string,
): (frames: string) => string | undefined {
  const step = stepPattern(root);
  return (frames) => {
    let short = "";
    let done = 0;
    for (let at = 0; at < frames.length; ) {
      step.lastIndex = at;
      if (!step.test(frames)) return undefined;
      at = step.lastIndex;
      const last = charAt(frames, at - 1);
      if (last === SLASH && root) {
        // One character rules out most frames, and more quickly.
        const isPackage =
          charAt(frames, at - "_modules/".length) === UNDERSCORE && frames.endsWith(`/${MODULES}`, at);
        const start = at - root.length - (isPackage ? MODULES.length : 0);
        short += frames.slice(done, charAt(frames, start - 1) === SLASH ? start - FILE.length : start);
        if (!isPackage) short += "./";
        done = at;
      } else if (last === OPEN_PARENTHESIS || last === SPACE) {
        WHOLE_PATH.lastIndex = at;
        if (!WHOLE_PATH.test(frames)) return undefined;
        const end = WHOLE_PATH.lastIndex;
        short += frames.slice(done, at) + shorten(frames.slice(at, end));
        done = end;
        // The next step wants some of the path in front of the position.
        at = end - 1;
      }
    }
    short += frames.slice(done);
    // A package that lies deeper in the root has been missed.
    return short.includes("_modules/") ? undefined : short;
  };
}
