import fc from "fast-check";
import { expect, test } from "vitest";
import { bySerial, SeverityQueue } from "../../src/support/severity-queue.ts";

const aStep = fc.oneof(
  { weight: 4, arbitrary: fc.record({ level: fc.constantFrom(-4, 0, 8, 12) }) },
  fc.record({ take: fc.integer({ min: 1, max: 6 }), urgent: fc.constantFrom(8, Infinity) }),
  fc.constant({ isRestore: true }),
);

test("the queue agrees with a plain list", () => {
  fc.assert(
    fc.property(fc.array(aStep, { size: "large", maxLength: 80 }), (steps) => {
      const queue = new SeverityQueue(Infinity, 8);
      let [list, taken] = [[], []];
      for (const { level, take, urgent, isRestore } of steps) {
        if (isRestore) {
          queue.restore(taken);
          [list, taken] = [[...list, ...taken].sort(bySerial), []];
        } else if (take) {
          const first = list
            .filter((item) => item.level >= urgent)
            .sort((a, b) => b.level - a.level || bySerial(b, a));
          const items = queue.peek(take, Infinity, () => 1, urgent);
          expect(items).toEqual([...new Set([...first, ...list])].slice(0, take));
          queue.remove(items);
          [list, taken] = [list.filter((item) => !items.includes(item)), [...taken, ...items]];
        } else {
          const item = { serial: queue.serial, level, text: "a" };
          const dropped = [...list, item].sort((a, b) => b.level - a.level || bySerial(a, b)).slice(8);
          expect(queue.push(item)).toEqual(dropped.reverse());
          list = [...list, item].filter((each) => !dropped.includes(each));
        }
      }
      expect([[...queue.walk()], queue.count]).toEqual([list, list.length]);
    }),
  );
});
