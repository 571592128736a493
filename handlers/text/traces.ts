import { memoizeLong } from "../../src/support/memo.js";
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

/** Whether `traceOf` would split a stack just where the walk has, as it nearly always would. */
const endsTheHead = (message: string, head: string): boolean =>
  message !== "" && head[0] !== " " && head.slice(-message.length) === message && !head.includes("\n");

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

let byText: ((text: string) => Frames) | undefined;

/** A program throws from few places, so each trace is laid out once. */
export function framesOf(stack: Item, message: Item): Frames {
  const text = message.value as string;
  const { extra } = stack;
  if (extra?.trace !== undefined && endsTheHead(text, extra.head as string)) {
    extra.trace.printed ??= new Frames(extra.trace.text.slice(1));
    return extra.trace.printed as Frames;
  }
  byText ??= memoizeLong((trace) => new Frames(trace));
  return byText(traceOf(stack.value as string, text));
}
