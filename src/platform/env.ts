import { platform } from "#platform";
import { warnOnce } from "./faults.js";

/** Undoes what .env files and shells leave behind: spaces, a CR, wrapping quotes. */
export const unquote = (text: string): string =>
  text
    .trim()
    .replace(/^(["'])(.*)\1$/s, "$2")
    .trim();

export const tidy = (text: string): string => unquote(text).toLowerCase();

export function readEnv(name: string): string | undefined {
  return tidy(platform.env(name) ?? "") || undefined;
}

export function warnOfEnv(name: string, text: string, accepts: string): void {
  warnOnce(`ignoring ${JSON.stringify(text)} in ${name}; expected ${accepts}`);
}

export function parseEnv<T>(name: string, parse: (text: string) => T | undefined, accepts: string) {
  const text = readEnv(name);
  if (text === undefined) return undefined;
  const value = parse(text);
  if (value === undefined) warnOfEnv(name, text, accepts);
  return value;
}

function parseSwitch(text: string): boolean | undefined {
  if (/^(on|true|yes|1)$/.test(text)) return true;
  return /^(off|false|no|0)$/.test(text) ? false : undefined;
}

export const sourceFromEnv = (): boolean | undefined => parseEnv("LOG_SOURCE", parseSwitch, "on or off");
