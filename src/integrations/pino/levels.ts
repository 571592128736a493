import { anObject, builtInLevels, check, levelOf, reject } from "#core";
import type { Level, Levels } from "../../record/levels.js";
import { PINO_VALUES } from "../../support/pino-levels.js";

/** pino's numbers go up in tens from info at 30, and ours in fours from 0. */
const toPinoValue = ({ value }: Level): number => 30 + value * 2.5;

/** An adapter's levels: pino's six, the logger's own, and those of `customLevels`. */
export class PinoLevels {
  /** Lowest first. */
  readonly byName: ReadonlyMap<string, Level>;
  /** Those beyond the six. */
  readonly custom: [name: string, level: Level][];
  /** As pino's `levels`. */
  readonly table: { values: Record<string, number>; labels: Record<number, string> };

  private constructor(levels: Map<string, Level>) {
    const sorted = [...levels].sort(([, a], [, b]) => a.value - b.value);
    // Rounded, since the way from pino's scale and back is not exact.
    const values = sorted.map(([name, level]) => [name, Math.round(toPinoValue(level) * 1e6) / 1e6] as const);
    this.byName = new Map(sorted);
    this.custom = sorted.filter(([name]) => !Object.hasOwn(PINO_VALUES, name));
    this.table = {
      values: { ...Object.fromEntries(values), silent: Infinity },
      labels: Object.fromEntries(values.map(([name, value]) => [value, name])),
    };
  }

  /** `isTaken` tells which names an adapter already uses. */
  static of(levels: Levels, isTaken: (name: string) => boolean): PinoLevels {
    const isShown = (name: string) => (builtInLevels.has(name) ? name in PINO_VALUES : !isTaken(name));
    return new PinoLevels(new Map([...levels].filter(([name]) => isShown(name))));
  }

  with(customLevels: Record<string, number>, isTaken: (name: string) => boolean): PinoLevels {
    check('the option "customLevels"', customLevels, anObject);
    const levels = new Map(this.byName);
    for (const [name, number] of Object.entries(customLevels)) {
      if (!/^[a-z]\w*$/i.test(name) || isTaken(name) || name in PINO_VALUES)
        reject('a name in "customLevels"', "a word that is not one of pino's levels or methods", name);
      if (!Number.isFinite(number)) reject(`customLevels.${name}`, "a number on pino's scale", number);
      const [value, label] = [(number - 30) / 2.5, name.toUpperCase()];
      levels.set(name, { value, label, tag: label.slice(0, 3), color: levelOf(value).color });
    }
    return new PinoLevels(levels);
  }
}
