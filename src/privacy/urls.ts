import { REDACTED } from "../support/markers.js";
import type { Redactor } from "./redact.js";

const PASSWORD = /(:\/\/[^\s/:?#]*:)[^\s/?#]+@/g;
const PARAMETER = /([?&#])([^\s=?&#]+)=([^\s&#"]*)/g;

export function decodeOrKeep(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Masks passwords and secret parameters in URLs: whole, relative, or inside other text. */
export function maskUrls(text: string, redactor: Redactor | undefined): string {
  const censor = redactor?.censor ?? REDACTED;
  const masked = text.includes("@") ? text.replace(PASSWORD, (_, user) => `${user}${censor}@`) : text;
  if (!redactor || !masked.includes("=")) return masked;
  return masked.replace(PARAMETER, (whole, separator, name) => {
    // Forms write nested fields as `user[password]`.
    const isSecret = redactor.hidesKey(decodeOrKeep(name).replace(/[[\]]/g, "."));
    return isSecret ? `${separator}${name}=${censor}` : whole;
  });
}
