import { processWide } from "../platform/process-wide.js";
import { builtInLevels } from "../record/levels.js";
import { invalidateLoggers } from "./effective.js";
import { LoggerState } from "./state.js";
import { flushOutput } from "./write.js";

/** The state that `log` has until `setDefault`. Its parent is a root that `configure` can replace. */
export function ownDefault(makeRoot: () => LoggerState): LoggerState {
  if (!processWide.ownDefault) {
    const state = new LoggerState(builtInLevels);
    state.findParent = () => {
      processWide.defaultRoot ??= makeRoot();
      return processWide.defaultRoot as LoggerState;
    };
    processWide.ownDefault = state;
  }
  return processWide.ownDefault as LoggerState;
}

type Choice = Pick<typeof processWide, "defaultRoot" | "chosenDefault" | "isConfigured">;

/** Changes what the default logger is, flushes what it was, and returns the undo. */
export function changeDefault(choice: Choice): () => void {
  const { defaultRoot, chosenDefault, isConfigured } = processWide;
  const replaced = (chosenDefault ?? defaultRoot) as LoggerState | undefined;
  if (replaced) flushOutput(replaced);
  Object.assign(processWide, choice);
  invalidateLoggers();
  let isUndone = false;
  return () => {
    if (isUndone) return;
    isUndone = true;
    changeDefault({ chosenDefault, isConfigured, ...("defaultRoot" in choice && { defaultRoot }) });
  };
}
