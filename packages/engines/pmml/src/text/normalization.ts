/** The replacements that a `TextIndex` makes in a text before it looks for words. */
import { type Node, ops, regex } from "@pipeport/plan";
import type { Column } from "@pipeport/table";
import { Unimplemented } from "../faults.js";
import { patternOf, replacementOf } from "../patterns.js";
import { cellOf, type Element } from "../xml.js";

export interface Rule {
  readonly rows: readonly { readonly from: string; readonly to: string }[];
  readonly mindsCase: boolean;
  /** Whether it is applied again until nothing changes. */
  readonly isRecursive: boolean;
}

/** A recursive rule that still changes a text after so many rounds is taken never to end. */
const MAX_ROUNDS = 100;

/** A rule that does not say whether case matters follows its `TextIndex`. */
export function rulesOf(textIndex: Element): Rule[] {
  return textIndex.all("TextIndexNormalization").map((rule) => {
    const { inField = "string", outField = "stem", regexField = "regex" } = rule.attributes;
    rule.choice("maxLevenshteinDistance", { 0: true }, "0");
    const rows = rule.child("InlineTable").all("row");
    if (rows.some((row) => cellOf(row, regexField) !== "true"))
      throw new Unimplemented("a TextIndexNormalization that is no pattern");
    return {
      rows: rows.map((row) => ({
        from: cellOf(row, inField) ?? "",
        to: cellOf(row, outField) ?? "",
      })),
      mindsCase: rule.flag("isCaseSensitive", textIndex.flag("isCaseSensitive", false)),
      isRecursive: rule.flag("recursive", false),
    };
  });
}

export function patternIn({ mindsCase }: Rule, source: string): regex.Pattern {
  return patternOf(mindsCase ? source : `(?iu)${source}`);
}

/** Null for a text on which a recursive rule does not end. */
export function normalized(text: Node, rule: Rule): Node {
  const steps = rule.rows.map(({ from, to }) => {
    const pattern = patternIn(rule, from);
    return { pattern, replacement: replacementOf(to, pattern) };
  });
  if (!rule.isRecursive)
    return steps.reduce((now, step) => ops.replace(now, step.pattern, ...step.replacement), text);

  const once = (given: string): string =>
    steps.reduce(
      (now, step) => regex.replaced(now, regex.allMatches(step.pattern, now), step.replacement),
      given,
    );
  const settled = (given: string, round = 0): string | null => {
    const next = once(given);
    if (next === given) return given;
    return round < MAX_ROUNDS ? settled(next, round + 1) : null;
  };
  const compute = ([texts]: readonly Column[]): Column => ({
    kind: "text",
    values: texts.kind === "text" ? texts.values.map((each) => each && settled(each)) : [],
  });
  return ops.call({ name: "normalizes a text recursively", compute }, "text", [text]);
}
