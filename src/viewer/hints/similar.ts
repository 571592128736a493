/** Longer text is no name that someone typed, and comparing it would be slow. */
const MAX_LENGTH = 80;
const MIN_PART = 3;

/** The edits from one text to another. Swapping two neighbours is one (the optimal string alignment distance). */
function editsBetween(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, x) => x);
  for (let y = 1; y <= a.length; y++) {
    const row = [y];
    for (let x = 1; x <= b.length; x++) {
      const isSwap = x > 1 && y > 1 && a[y - 1] === b[x - 2] && a[y - 2] === b[x - 1];
      row[x] = Math.min(
        (above[x] as number) + 1,
        (row[x - 1] as number) + 1,
        (above[x - 1] as number) + Number(a[y - 1] !== b[x - 1]),
        isSwap ? (twoAbove[x - 2] as number) + 1 : Infinity,
      );
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] as number;
}

const simplified = (name: string) => name.toLowerCase().replace(/[\s_-]/g, "");

/** Lower is closer: another spelling, then a typing error, then a longer name that holds it. */
function distance(typed: string, name: string): number {
  const allowed = Math.min(typed.length > 5 ? 2 : 1, typed.length - 1);
  if (name.length < typed.length - allowed) return Infinity;
  const edits = (other: string) =>
    Math.abs(other.length - typed.length) > allowed ? Infinity : editsBetween(typed, other);
  const lastSegment = name.slice(name.lastIndexOf(".") + 1);
  const least = Math.min(edits(name), lastSegment === name ? Infinity : edits(lastSegment) + 0.5);
  if (least < allowed + 1) return least;
  return typed.length >= MIN_PART && name.includes(typed) ? 3 : Infinity;
}

/** The name that `typed` was most likely meant to be, if any is close. An earlier one wins a tie. */
export function mostSimilar(typed: string, names: Iterable<string>): string | undefined {
  const wanted = simplified(typed);
  if (!wanted || wanted.length > MAX_LENGTH) return undefined;
  let best: string | undefined;
  let least = Infinity;
  for (const name of names) {
    const own = name === typed ? Infinity : distance(wanted, simplified(name));
    if (own < least) [best, least] = [name, own];
  }
  return best;
}
