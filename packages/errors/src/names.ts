/** A user's name or value as it stands in a message: quoted, with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

/** The known names that are closest to a mistyped one, best first. */
export function nearestNames(name: string, known: Iterable<string>, most = 3): string[] {
  const typed = name.toLowerCase();
  return [...known]
    .map((candidate) => ({ candidate, edits: editDistance(typed, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= Math.max(1, typed.length / 3))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

const MOST_LISTED = 20;

/** A sentence to follow "there is no X": the nearest names, or else what there is. */
export function suggestion(name: string, known: Iterable<string>): string {
  const all = [...known];
  const nearest = nearestNames(name, all);
  if (nearest.length > 0) return `Did you mean ${nearest.map(quote).join(" or ")}?`;
  if (all.length === 0) return "There are none.";
  const more = all.length > MOST_LISTED ? ` and ${all.length - MOST_LISTED} more` : "";
  return `There are: ${all.slice(0, MOST_LISTED).map(quote).join(", ")}${more}.`;
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 1; row <= from.length; row++) {
    const here = [row];
    for (let column = 1; column <= to.length; column++) {
      const swap = above[column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1);
      here.push(Math.min(swap, above[column] + 1, here[column - 1] + 1));
    }
    above = here;
  }
  return above[to.length];
}
