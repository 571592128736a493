import { eachMatch, type Span } from "./secret-shapes.js";

export const PASSWORD = /(:\/\/[^\s/:?#]*:)[^\s/?#]+@/g;
const PARAMETER = /[?&#]([^\s=?&#]+)=[^\s&#"]*/g;

export function decodeOrKeep(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Finds passwords, and the parameters that `hidesKey` names, in URLs: whole, relative, or inside other text. */
export function findInUrls(text: string, spans: Span[], hidesKey?: (name: string) => boolean): void {
  if (text.includes("@"))
    eachMatch(PASSWORD, text, ({ 0: whole, 1: user = "", index }) => {
      spans.push([index + user.length, index + whole.length - 1]);
    });
  if (hidesKey && text.includes("="))
    eachMatch(PARAMETER, text, ({ 0: whole, 1: name = "", index }) => {
      // Forms write nested fields as `user[password]`.
      if (hidesKey(decodeOrKeep(name).replace(/[[\]]/g, ".")))
        spans.push([index + name.length + 2, index + whole.length]);
    });
}
