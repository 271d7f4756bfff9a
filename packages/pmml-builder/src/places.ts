/**
 * The text functions with a place that varies by row. PMML's own `substring` can split an emoji, and
 * its patterns are constants, so a count is taken one binary digit at a time.
 */
import { isConstant, type Node, ops, regex } from "@pipeport/plan";

const { ANY, END, START, capture, literal, repeat, sequence } = regex;

export const MAX_CHARACTERS = 4095;
/** A private-use character, which parts two texts that one pattern must see. */
export const SEAM = "\ue000";

/** `cut` gives the pattern and the replacement that take so many units off. `most` is one below a power of two. */
export function withoutSoMany(
  text: Node,
  count: Node,
  most: number,
  cut: (units: number) => readonly [regex.Pattern, ...regex.Replacement],
): Node {
  let [rest, left] = [text, count];
  for (let units = (most + 1) / 2; units >= 1; units /= 2) {
    const takes = ops.atLeast(left, units);
    rest = ops.choose(takes, ops.replace(rest, ...cut(units)), rest);
    left = ops.choose(takes, ops.subtract(left, units), left);
  }
  return rest;
}

export function slice([text, start, count]: readonly Node[]): Node {
  const exactly = (units: number): regex.Pattern => repeat(ANY, units, units);
  const rest = isConstant(start)
    ? ops.substring(text, Number(start.value))
    : withoutSoMany(text, start, MAX_CHARACTERS, (units) => [
        sequence(START, repeat(ANY, 0, units)),
      ]);
  const part = isConstant(count)
    ? ops.substring(rest, 0, Number(count.value))
    : withoutSoMany(rest, ops.subtract(ops.length(rest), count), MAX_CHARACTERS, (units) => [
        sequence(START, capture(repeat(ANY)), exactly(units), END),
        1,
      ]);
  return ops.choose(ops.or(ops.isBlank(start), ops.isBlank(count)), null, part);
}

export function position([text, part]: readonly Node[]): Node {
  const fixed = isConstant(part) ? literal(String(part.value)) : undefined;
  const other = repeat(regex.oneOf(regex.complement(regex.charsOf(SEAM))));
  const [lead, sought]: regex.Pattern[] = fixed
    ? [sequence(), fixed]
    : [sequence(capture(other), literal(SEAM)), { kind: "backReference", group: 1 }];
  const whole = fixed ? text : ops.join(part, SEAM, text);
  const pattern = sequence(
    START,
    lead,
    capture(repeat(ANY, 0, Infinity, true)),
    sought,
    repeat(ANY),
  );
  const before = ops.replace(whole, pattern, fixed ? 1 : 2);
  const found = ops.choose(ops.matches(whole, pattern), ops.add(ops.length(before), 1), 0);
  return ops.choose(ops.or(ops.isNull(text), ops.isNull(part)), Number.NaN, found);
}
