/** A filter of tokens is one replacement, where its test of a token can be a pattern. */
import { type FoldNode, isConstant, type Node, ops, outcomeOf, regex } from "@pipeport/plan";
import { types } from "@pipeport/table";
import { IN_TOKEN, MARK, token } from "../terms.js";
import { UnsupportedError } from "../unsupported.js";

const { ahead, either, literal, oneOf, repeat, sequence } = regex;
const [ANY, AT_END] = [oneOf(IN_TOKEN), ahead(literal(MARK))];

export const NO_LOOPS = new UnsupportedError(
  "goes through an array whose length varies by row, and PMML has no loops",
  "Write ONNX instead (-o model.onnx).",
);

/** `tokens` is the string that holds the fold's list. */
export function filteredTokens(fold: FoldNode, tokens: Node): Node {
  const [given, { value: index }] = [fold.element, types.integer].map(ops.parameter);
  const item = { ...given, missing: ops.FALSE };
  if (fold.state.length > 0) throw NO_LOOPS;
  const { yields, yielded } = outcomeOf(fold, { item, index, state: [] }, (node) =>
    node.kind === "test" && node.inputs[0] === item.value ? ops.FALSE : undefined,
  );
  if (yielded.value !== item.value) throw NO_LOOPS;
  return ops.replace(
    tokens,
    token(sequence(ahead(assertionOf(yields, item.value), true), repeat(ANY))),
  );
}

/** Takes nothing, and matches at the start of a token for which the flag holds. */
function assertionOf(flag: Node, item: Node): regex.Pattern {
  if (isConstant(flag)) return ahead(sequence(), flag.value === 0);
  if (flag.kind === "logic") {
    const parts = flag.inputs.map((each) => assertionOf(each, item));
    return flag.operator === "not"
      ? ahead(parts[0], true)
      : (flag.operator === "and" ? sequence : either)(...parts);
  }
  const whole = wholeOf(flag, item);
  if (!whole) throw NO_LOOPS;
  return ahead(sequence(whole, AT_END));
}

/** The tokens for which a test holds. */
function wholeOf(test: Node, item: Node): regex.Pattern | undefined {
  const [subject, another] = test.inputs.filter((input) => !isConstant(input));
  const fixed = test.inputs.find(isConstant)?.value;
  if (another) return undefined;
  if (subject.kind === "text" && subject.name === "length" && subject.inputs[0] === item) {
    if (
      test.kind !== "compare" ||
      typeof fixed !== "number" ||
      !Number.isInteger(fixed) ||
      Math.abs(fixed) > 1e6
    )
      return undefined;
    const gap = Number(test.operator === "less");
    const [least, most] =
      test.operator === "equal"
        ? [fixed, fixed]
        : test.inputs[0] === subject
          ? [0, fixed - gap]
          : [fixed + gap, Infinity];
    return most < 0 ? oneOf([]) : repeat(ANY, Math.max(least, 0), most);
  }
  if (subject !== item) return undefined;
  if (test.kind === "text" && test.name === "matches")
    return sequence(repeat(ANY), withinToken(test.pattern), repeat(ANY));
  if (test.kind === "compare" && typeof fixed === "string") return withinToken(literal(fixed));
  if (test.kind !== "lookUp" || test.otherwise !== 0) return undefined;
  return withinToken(
    either(
      ...test.keys
        .filter((_, at) => test.values[at] === 1)
        .map(String)
        .map(literal),
    ),
  );
}

function withinToken(pattern: regex.Pattern): regex.Pattern {
  return regex.mapPattern(regex.withoutCaptures(pattern), (part) => {
    if (part.kind === "backReference") throw NO_LOOPS;
    if (part.kind === "set") return oneOf(regex.intersection(part.set, IN_TOKEN));
    return part.kind === "start"
      ? regex.behind(literal(MARK))
      : part.kind === "end"
        ? AT_END
        : part;
  });
}
