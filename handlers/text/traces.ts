import { memoizeLong } from "../../src/support/memo.js";
import type { Trace } from "../../src/values/encoder.js";
import type { Item } from "./item.js";
import type { Gutter, Page } from "./page.js";

const MAX_REMEMBERED = 8192;
let serial = 0;

/** The part of a stack after the type and message that head it. */
function traceOf(stack: string, message: string): string {
  const at = message ? stack.indexOf(message) : -1;
  const isInHead = at >= 0 && !stack.slice(0, at).includes("\n") && stack[0] !== " ";
  if (!isInHead && !/^[\w$]*(:|\n|$)/.test(stack)) return stack;
  const end = stack.indexOf("\n", isInHead ? at + message.length : 0);
  return end < 0 ? "" : stack.slice(end + 1);
}

/** The frames of a stack, and how they were last printed. */
export class Frames {
  /** Stands for it in others, which would otherwise keep it alive. */
  private readonly id = ++serial;
  private last:
    | { gutter: Gutter; indent: number; room: number; wrapper?: number; bytes: Uint8Array }
    | undefined = undefined;

  constructor(readonly text: string) {}

  /** Prints them as last time, if nothing has changed. `wrapper` is of the error that theirs is the cause of. */
  repeat(wrapper: Frames | undefined, indent: number, page: Page): boolean {
    const { last } = this;
    if (last?.gutter !== page.gutter || last.indent !== indent || last.room !== page.room) return false;
    if (last.wrapper !== wrapper?.id) return false;
    page.out.append(last.bytes);
    return true;
  }

  remember(start: number, wrapper: Frames | undefined, indent: number, page: Page): void {
    if (this.text.length > MAX_REMEMBERED || page.isFull()) return;
    const { out, gutter, room } = page;
    this.last = {
      gutter,
      indent,
      room,
      wrapper: wrapper?.id,
      bytes: new Uint8Array(out.bytes.subarray(start, out.length)),
    };
  }
}

/** A program throws from few places, so each trace is laid out once. */
export class PrintedTraces {
  private readonly byText = memoizeLong((text) => new Frames(text));
  private readonly byTrace = new WeakMap<Trace, Frames>();

  framesOf(stack: Item, message: Item): Frames {
    const { head = "", trace } = stack.extra ?? {};
    const text = message.value as string;
    // Nearly always the walk has split the stack just where it is to be split here.
    const isSplit = trace && text !== "" && head[0] !== " " && head.includes(text) && !head.includes("\n");
    if (!isSplit) return this.byText(traceOf(stack.value as string, text));
    let frames = this.byTrace.get(trace);
    if (frames === undefined) {
      frames = new Frames(trace.text.slice(1));
      this.byTrace.set(trace, frames);
    }
    return frames;
  }
}
