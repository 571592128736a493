// What a page or a Web Worker has, for the browser build and for `slogline/lite`. Any other host may lack all of it.

export type PageEvent = Record<string, unknown>;
type Listen = (type: string, listener: (event: PageEvent) => void) => void;

export const page = globalThis as {
  document?: { visibilityState?: string };
  importScripts?: unknown;
  localStorage?: Record<string, string | undefined>;
  process?: { env?: Record<string, string | undefined> };
  navigator?: { userAgent?: string };
  addEventListener?: Listen;
  removeEventListener?: Listen;
};

export const isInBrowser = (): boolean =>
  "document" in page || ("importScripts" in page && "location" in page);

/** Only a page is asked: Node warns of a `localStorage` that has no file. */
export function storedLevel(): string | undefined {
  try {
    return page.document && page.localStorage?.LOG_LEVEL;
  } catch {
    // A sandboxed frame has no storage, and a user may block it.
    return undefined;
  }
}
