import { processWide } from "../platform/process-wide.js";
import { announceChange, type Host, protocol } from "../platform/protocol.js";
import { builtInLevels } from "../record/levels.js";
import { flushReplaced } from "./flush.js";
import { LoggerState } from "./state.js";
import type { Logger } from "./types.js";

/** The release that the app has configured, if that is not this one. */
export const foreignHost = (): Host<Logger> | undefined =>
  protocol.chosen?.release === processWide ? undefined : (protocol.chosen as Host<Logger> | undefined);

/** The state that `log` has until `setDefault`. Its parent is a root that `configure` can replace. */
export function ownDefault(makeRoot: (host?: Host<Logger>) => LoggerState): LoggerState {
  if (!processWide.ownDefault) {
    const state = new LoggerState(builtInLevels);
    let forwarding: LoggerState | undefined;
    state.findParent = () => {
      const host = foreignHost();
      if (host && forwarding?.effective.settings.host !== host) forwarding = makeRoot(host);
      if (!host) processWide.defaultRoot ??= makeRoot();
      return (host ? forwarding : processWide.defaultRoot) as LoggerState;
    };
    processWide.ownDefault = state;
  }
  return processWide.ownDefault as LoggerState;
}

type Choice = Pick<typeof processWide, "defaultRoot" | "chosenDefault" | "isConfigured">;

/** Changes what the default logger is, in every release. It flushes what that was, and returns the undo. */
export function changeDefault(choice: Choice, host: Host | undefined): () => void {
  const { defaultRoot, chosenDefault, isConfigured } = processWide;
  const { chosen } = protocol;
  const replaced = (chosenDefault ?? defaultRoot) as LoggerState | undefined;
  const { output, host: forwardsTo } = replaced?.refresh().settings ?? {};
  if (output && !forwardsTo) flushReplaced(() => output.flush());
  // Not called anew, since from now on that release's `log` may write through this one.
  const foreignFlush = foreignHost()?.log.flush();
  flushReplaced(() => foreignFlush);
  Object.assign(processWide, choice);
  protocol.chosen = host;
  announceChange();
  let isUndone = false;
  return () => {
    if (isUndone) return;
    isUndone = true;
    changeDefault({ chosenDefault, isConfigured, ...("defaultRoot" in choice && { defaultRoot }) }, chosen);
  };
}
