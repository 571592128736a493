import type { UnpluginInstance } from "unplugin";
import { aRegExp, aString, checkOptions, either, listOf } from "#core";
import { stripCalls } from "./calls.js";
import { createUnplugin } from "./peers.js";

/** Options of the strip plugin. */
interface StripOptions {
  /** The methods whose calls are removed. Default: `["verbose"]`. */
  levels?: string[] | undefined;
  /** Which receivers are loggers, by name. Default: any name that ends in `log` or `logger`, in any case. */
  receivers?: RegExp | string[] | undefined;
  /** The files to change. Default: all JavaScript and TypeScript. */
  include?: RegExp | undefined;
  /** The files to leave alone. Default: those under `node_modules`. */
  exclude?: RegExp | undefined;
}

/** Removes `verbose` calls and their arguments from a build: `strip.vite()`, `strip.esbuild()` and so on. */
const strip: UnpluginInstance<StripOptions | undefined, false> = createUnplugin((options = {}) => {
  checkOptions("strip", options, {
    levels: listOf(aString),
    receivers: either(aRegExp, listOf(aString)),
    include: aRegExp,
    exclude: aRegExp,
  });
  const { levels = ["verbose"], receivers = /log(ger)?$/i } = options;
  const { include = /\.[cm]?[jt]sx?(\?.*)?$/, exclude = /[\\/]node_modules[\\/]/ } = options;
  const isLogger = (name: string) =>
    Array.isArray(receivers) ? receivers.includes(name) : name.search(receivers) >= 0;
  return {
    name: "slogline-strip",
    enforce: "pre",
    transform: {
      filter: { id: { include, exclude } },
      handler: (code, id) =>
        levels.some((level) => code.includes(level)) ? stripCalls(code, id, levels, isLogger) : undefined,
    },
  };
});

export default strip;
