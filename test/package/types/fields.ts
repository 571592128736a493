// Compiled by fields.test.js, with and without `{ userId: number; email: never; plan?: "free" | "pro" }`.
import { addContext, createLogger, getContext, type Logger, lazy, log, secret, withContext } from "slogline";
import { libraryLogger } from "slogline/library";
import { toPino } from "slogline/pino";

declare const caught: unknown;
declare const list: unknown[];
declare const loose: Record<string, unknown>;
declare const mixed: Error | { a: 1 } | string | null;
declare const user: { id: number; email: string };
declare const maybe: { userId: number } | undefined;
declare const bounce: Error & { email: string };
const app = createLogger({ levels: { audit: { value: 5 } } });

log.info("m", { userId: 7, plan: "pro", other: "free" });
log.info("m", { userId: lazy(() => 7) }, { userId: secret(7), plan: undefined });
log.error(caught, caught, caught);
log.info("m", loose, maybe);
log.info(mixed, mixed, mixed);
log.info("m", ...list);
log.info("m", "user", user);
log.info("m", { user }, 5, [1], new Map());
log.error("m", bounce);
log.log("warn", "m", { userId: 7 });
log.log({ level: "warn", message: "m", userId: 7 });
log.log(...list);
log
  .with(loose, maybe)
  .with("a", 1)
  .child("db", { userId: 7 })
  .child({ other: 1 })
  .child("x", maybe)
  .setAttrs(...list);
app.child("db").audit("m", { userId: 7 });
Promise.reject().catch(log.error);
export const seven: number = withContext({ userId: 7, other: 1 }, () => 7);
addContext(loose);
addContext(getContext() ?? {});
toPino(app);

export function generic<T extends object>(attrs: T) {
  log.with(attrs).info("m", attrs, { ...attrs, userId: 7 });
  addContext(attrs);
}

export const some: Record<"info" | "warn", (message?: unknown, ...args: unknown[]) => void> = log;
export const double: Pick<Logger, "info" | "warn" | "child"> = {
  info() {},
  warn(_message: string) {},
  child: (_name: string) => log,
};

// @ts-expect-error the wrong type
log.info("m", { userId: "7" });
// @ts-expect-error a banned key
log.info("m", { email: "a", other: 1 });
// @ts-expect-error in a variable
log.info("m", user);
// @ts-expect-error after an error
log.error("m", caught, { plan: "gold" });
// @ts-expect-error in pino's order
log.info({ userId: "7" }, "m");
// @ts-expect-error an object that only looks like an error
log.info("m", { name: "ada", message: "hello", email: "a" });
// @ts-expect-error inside a lazy
log.info("m", { userId: lazy(() => "7") });
// @ts-expect-error at a level of one's own
app.audit("m", { userId: "7" });
// @ts-expect-error at a level that is chosen at run time
log.log("warn", "m", { userId: "7" });
// @ts-expect-error in an entry
log.log({ level: "warn", message: "m", userId: "7" });
// @ts-expect-error through a subpath
libraryLogger("lib").info("m", { userId: "7" });
// @ts-expect-error bound
log.with({ userId: "7" });
// @ts-expect-error bound
log.setAttrs({ userId: "7" });
// @ts-expect-error bound
log.child({ userId: "7" });
// @ts-expect-error bound
log.child("db", user);
// @ts-expect-error in a context
withContext({ email: "a" }, () => {});
// @ts-expect-error in a context
addContext({ userId: "7" });

export function vanish(): never {
  // @ts-expect-error in a panic
  log.panic("m", { userId: "7" });
}
