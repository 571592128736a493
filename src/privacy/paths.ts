import { platform } from "#platform";
import { aRegExp, aString, check, either, isObject, listOf, oneOf, type Rule } from "../support/checks.js";
import { decodeOrKeep } from "./urls.js";

/** A rule of your own for shortening paths. It is tried before the built-in ones. */
export interface PathRule {
  /** A directory, matched by whole segments, or a pattern. Both see forward slashes only. */
  match: string | RegExp;
  /** What takes its place. After a pattern, `$1` and the like work as in `String.replace`. */
  replace: string;
}

export type PathsOption = boolean | readonly PathRule[];

const MODULES = "/node_modules/";
const isWindowsPath = (path: string) => /^([a-z]:[\\/]|\\\\)/i.test(path);

/** A plain path with forward slashes, from a `file:` URL or a path of any system. */
function normalize(path: string): string {
  if (/^file:\/\//i.test(path)) return decodeOrKeep(path.slice(7)).replace(/^\/(?=[a-z]:)/i, "");
  // `\\?\C:\` is how Windows writes a long path, and `/C:/` is what is left of a URL.
  const bare = path
    .replace(/^(?:[\\/]{2}[?.][\\/]|\/)(?=[a-z]:[\\/])/i, "")
    .replace(/^\\\\\?\\UNC\\/i, "\\\\");
  return isWindowsPath(bare) ? bare.replaceAll("\\", "/") : bare;
}

/** Without a closing slash, so that the root becomes empty and matches nothing. */
const toDirectory = (path: string) =>
  normalize(path)
    .replace(/\/+$/, "")
    .replace(/^[a-z]:$/i, "");

function isInside(path: string, directory: string): boolean {
  const head = path.slice(0, directory.length);
  const same = isWindowsPath(path) ? head.toLowerCase() === directory.toLowerCase() : head === directory;
  return same && directory !== "" && (path[directory.length] ?? "/") === "/";
}

/** Finds the home directory in free text: with either slash, percent-encoded or not, in whole segments. */
function homePattern(homes: string[]): RegExp {
  const spellings = homes
    .flatMap((home) => [home, encodeURI(home)])
    .map((home) => home.replace(/[^\w/]/g, "\\$&").replaceAll("/", "[\\\\/]{1,2}"));
  const [flags, prefix] = homes.some(isWindowsPath)
    ? ["gi", String.raw`(?:[\\/]{2,4}[?.][\\/]{1,2}|/)?`]
    : ["g", ""];
  return new RegExp(
    `(?:file:///?|(?<![\\w.~/-])${prefix})(?:${spellings.join("|")})(?![\\w-]|\\.\\w)`,
    flags,
  );
}

/** Shortens the paths in call sites and stacks. */
export class PathShortener {
  private knownHomes: string[] | undefined;
  private homeHints: string[] | undefined;
  private home: RegExp | undefined;

  constructor(private readonly rules: readonly PathRule[] = []) {}

  private get homes(): string[] {
    this.knownHomes ??= platform.homes().map(toDirectory).filter(Boolean);
    return this.knownHomes;
  }

  shorten(input: string): string {
    const path = normalize(input);
    for (const { match, replace } of this.rules) {
      if (typeof match !== "string") {
        if (path.search(match) >= 0) return this.hideHome(path.replace(match, replace));
      } else if (isInside(path, toDirectory(match))) {
        const rest = path.slice(toDirectory(match).length);
        return replace ? replace.replace(/\/$/, "") + rest : rest.slice(1);
      }
    }
    const modules = path.lastIndexOf(MODULES);
    if (modules >= 0) return path.slice(modules + MODULES.length);
    return this.fromDirectory(path) ?? (/^file:/i.test(input) ? path : input);
  }

  /** A path as seen from the working or the home directory, if it is in one. */
  private fromDirectory(path: string): string | undefined {
    if (IS_BROWSER) return undefined;
    const cwd = toDirectory(platform.cwd());
    const home = this.homes.find((directory) => isInside(path, directory));
    // The deeper of the two wins: from /home, a path relative to it would show the user's name.
    if (isInside(path, cwd) && cwd.length >= (home?.length ?? 0)) return `.${path.slice(cwd.length) || "/"}`;
    return home ? `~${path.slice(home.length)}` : undefined;
  }

  hideHome(text: string): string {
    if (IS_BROWSER) return text;
    // The last name in the path, as far as every spelling of it is the same.
    this.homeHints ??= this.homes.map((home) =>
      isWindowsPath(home) ? ":" : (/[\w.-]*$/.exec(home)?.[0] ?? ""),
    );
    if (!this.homeHints.some((hint) => text.includes(hint))) return text;
    this.home ??= homePattern(this.homes);
    return text.replace(this.home, "~");
  }

  /** The working directory and a slash, if every path in it simply becomes `./path` or `package/path`. */
  plainRoot(): string | undefined {
    if (IS_BROWSER) return undefined;
    const cwd = toDirectory(platform.cwd());
    const holdsHome = this.homes.some((home) => home !== cwd && isInside(home, cwd));
    return this.rules.length || cwd[0] !== "/" || holdsHome || `${cwd}/`.includes(MODULES)
      ? undefined
      : `${cwd}/`;
  }
}

const aPathRule: Rule = [
  "{ match: string | RegExp, replace: string }",
  (rule) => isObject(rule) && either(aString, aRegExp)[1](rule.match) && aString[1](rule.replace),
];

export function toPathShortener(option: PathsOption = true): PathShortener | undefined {
  check('option "paths"', option, either(oneOf(true, false), listOf(aPathRule)));
  return option ? new PathShortener(option === true ? [] : option) : undefined;
}

/**
 * Shortens a path or `file:` URL as call sites and stacks are by default: the working directory
 * becomes `./`, the home directory `~`, and a file under `node_modules` becomes `package/file`.
 */
export const shortenPath = (path: string): string => new PathShortener().shorten(path);
