import { REDACTED } from "../support/markers.js";
import type { Redactor } from "./redact.js";

const PASSWORD = /(:\/\/[^\s/:?#]*:)([^\s/?#]+)@/g;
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
  const hide = (secret: string) => redactor?.censor.ofText(secret) ?? REDACTED;
  const masked = text.includes("@")
    ? text.replace(PASSWORD, (_, user, password) => `${user}${hide(password)}@`)
    : text;
  if (!redactor || !masked.includes("=")) return masked;
  return masked.replace(PARAMETER, (whole, separator, name, value) => {
    // Forms write nested fields as `user[password]`.
    const isSecret = redactor.hidesKey(decodeOrKeep(name).replace(/[[\]]/g, "."));
    return isSecret ? `${separator}${name}=${hide(value)}` : whole;
  });
}
