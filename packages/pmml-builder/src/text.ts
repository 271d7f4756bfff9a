import { type Node, type NodeOf, ops, regex } from "@pipeport/plan";
import { apply, applyWith, literal } from "./apply.js";
import { castTo } from "./functions.js";
import { position, slice } from "./places.js";
import type { Translation } from "./translation.js";
import { UnsupportedError } from "./unsupported.js";
import type { Writer } from "./writer.js";
import type { Element } from "./xml.js";

type Text = NodeOf<"text">;

export const NO_HASH = new UnsupportedError(
  "hashes text, and PMML has no hash function",
  "Write ONNX instead (-o model.onnx), or use CountVectorizer or StringIndexer.",
);

export function textFunction(node: Text, writer: Writer): Translation {
  if (node.name === "trim") return trim(node);
  if (node.name === "slice") return slice(node.inputs);
  if (node.name === "position") return position(node.inputs);
  if (node.name === "parse") return castTo("double", writer.expression(node.inputs[0]), writer);
  const result = whereKnown(node, writer);
  // On a missing string, some of PMML's functions fail and others pass over it.
  const isNull = ops.or(...node.inputs.map(ops.isBlank));
  if (ops.is(isNull, 0)) return result;
  const otherwise = node.type === "flag" ? [literal(false, "boolean")] : [];
  return apply("if", writer.expression(ops.not(isNull)), result, ...otherwise);
}

function whereKnown(
  node: Exclude<Text, { name: "trim" | "parse" | "slice" | "position" }>,
  writer: Writer,
): Element {
  const operands = (): Element[] => node.inputs.map((input) => writer.expression(input));
  switch (node.name) {
    case "lower":
      if (node.locale)
        throw new UnsupportedError(
          `uses the case rules of the locale ${node.locale}, and PMML has none`,
          SCORE_SAVED,
        );
      return apply("lowercase", ...operands());
    case "upper":
      return apply("uppercase", ...operands());
    case "concat":
      return apply("concat", ...operands());
    case "length":
      // Scorers on the JVM count an emoji twice, unless it is first made a plain letter.
      return apply(
        writer.builtIn("stringLength"),
        replace(operands()[0], regex.oneOf(regex.range(0x10000, 0x10ffff)), ["x"]),
      );
    case "substring":
      return replace(operands()[0], substringPattern(node.start, node.length), [1]);
    case "replace":
      return replace(operands()[0], node.pattern, node.replacement);
    case "matches":
      return apply(
        "matches",
        ...operands(),
        literal(regex.printPattern(node.pattern, "perl"), "string"),
      );
    case "format":
      return format(node.inputs[0], node.style, writer);
    case "precedes":
      throw new UnsupportedError(
        "orders two strings, and PMML can order a string only against a constant",
        SCORE_SAVED,
      );
    case "translate":
      throw new UnsupportedError(
        "replaces characters by a table, and PMML has no such function",
        "Write ONNX instead (-o model.onnx).",
      );
    case "reverse":
      throw new UnsupportedError("reverses a text, and PMML has no loops", SCORE_SAVED);
    case "hash":
      throw NO_HASH;
  }
}

const SCORE_SAVED = "Do this step before the model, or score the saved model itself.";

export function replace(
  text: Element,
  pattern: regex.Pattern,
  replacement: regex.Replacement,
): Element {
  // A digit is escaped so that it cannot lengthen the number of a group before it.
  const template = replacement.map((part, at) =>
    typeof part === "number" ? `$${part}` : part.replace(at > 0 ? /[\\$]|^\d/g : /[\\$]/g, "\\$&"),
  );
  const operands = [regex.printPattern(pattern, "perl"), template.join("")].map((each) =>
    literal(each, "string"),
  );
  return applyWith("replace", {}, [text, ...operands]);
}

/** PMML's own trimBlanks takes tabs and line breaks too. */
function trim({ set, side, inputs: [x] }: Extract<Text, { name: "trim" }>): Node {
  const run = regex.repeat(regex.oneOf(set), 1);
  const [start, end] = [regex.sequence(regex.START, run), regex.sequence(run, regex.END)];
  return ops.replace(x, { start, end, both: regex.either(start, end) }[side]);
}

/** Matches a whole text, with the part in its group. PMML's own substring can split an emoji. */
function substringPattern(start: number, length: number): regex.Pattern {
  const { ANY, END, START, ahead, capture, repeat, sequence } = regex;
  if (start >= 0)
    return sequence(
      START,
      repeat(ANY, 0, start),
      capture(repeat(ANY, 0, Math.max(length, 0))),
      repeat(ANY),
    );
  const after = Math.max(0, Math.min(-start, -start - length));
  const skipped = sequence(
    repeat(ANY, 0, Infinity, true),
    ahead(sequence(repeat(ANY, 0, -start), END)),
  );
  return sequence(
    START,
    skipped,
    capture(repeat(ANY, 0, Infinity, true)),
    repeat(ANY, 0, after),
    END,
  );
}

/** A scorer prints a number as its own language does, which for a double must be Java. */
function format(x: Node, style: "double" | "float" | number, writer: Writer): Element {
  const value = writer.expression(x);
  writer.warn("turns a number into text, so PMML4S scores no row");
  if (typeof style === "number")
    return apply("formatNumber", value, literal(`%.${style}f`, "string"));
  const source =
    style === "float" ? writer.fields.reference(castTo("float", value, writer)) : value;
  return writer.fields.reference(castTo("string", source, writer));
}
