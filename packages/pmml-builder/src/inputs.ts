import { quote } from "@pipeport/errors";
import type { NodeOf } from "@pipeport/plan";
import { mayBeNaN, type Node, nodesOf, type Plan, rootsOf, slotsAsScalars } from "@pipeport/plan";
import { apply, literal } from "./apply.js";
import type { Field } from "./fields.js";
import { roundedToFloat } from "./floats.js";
import { UnsupportedError } from "./unsupported.js";
import type { Writer } from "./writer.js";
import { type Element, element } from "./xml.js";

const SECONDS_IN_DAY = 86_400;

/** An input as a double or a string. On its own type, PMML would divide integers as integers. */
export function numericInput(writer: Writer, { name, type }: NodeOf<"input">): Field {
  if (type === "tokens") {
    throw new UnsupportedError(
      `reads the array ${quote(name)}, and PMML has no arrays`,
      "Write ONNX instead (-o model.onnx), or let the pipeline split the text itself.",
    );
  }
  const { field, data } = writer.input(name);
  if (data.dataType === "double" || data.dataType === "string") return field;
  const { fields } = writer;
  if (data.dataType.startsWith("date"))
    writer.warn(`reads the ${data.dataType} ${quote(name)}, so PMML4S scores no row`);
  const expression = asDouble(data.dataType, data.name, () => fields.reference(field), writer);
  const double = fields.derive({ expression, dataType: "double", stem: `double(${data.name})` }, [
    field,
  ]);
  if (data.dataType !== "dateTime") return double;
  // Seconds since 1970 would overflow an integer in 2038.
  const seconds = apply(
    "+",
    apply("*", fields.reference(double), literal(SECONDS_IN_DAY, "double")),
    ofDate("dateSecondsSinceMidnight", () => fields.reference(field)),
  );
  const whole = fields.derive({
    expression: seconds,
    dataType: "double",
    stem: `seconds(${data.name})`,
  });
  if (!mindsFraction(writer.plan, name)) return whole;
  // None of PMML's own functions gives a second's fraction. GNU's and Java's formats both have %N.
  const digits = ofDate("formatDatetime", () => fields.reference(field), literal("%N", "string"));
  const nanos = fields.derive({
    expression: digits,
    dataType: "double",
    stem: `nanos(${data.name})`,
  });
  for (const shared of [whole, nanos]) fields.nameOf(shared);
  const sum = withinSecond(
    () => fields.reference(whole),
    () => fields.reference(nanos),
  );
  return fields.derive({ expression: sum, dataType: "double", stem: `time(${data.name})` });
}

/** Far from 1970 a double has no room for microseconds, and the sum must stay inside its second. */
function withinSecond(whole: () => Element, nanos: () => Element): Element {
  const step = (): Element => apply("*", apply("abs", whole()), literal(Number.EPSILON, "double"));
  const raised = apply("max", apply("/", nanos(), literal(1e9, "double")), step());
  // The last operand keeps a fraction of 0 at 0.
  const fraction = apply("min", raised, apply("-", literal(1, "double"), step()), nanos());
  return apply("if", apply("isNotMissing", whole()), apply("+", whole(), fraction));
}

function mindsFraction(plan: Plan, name: string): boolean {
  const isInput = (node: Node): boolean => node.kind === "input" && node.name === name;
  const dropsIt = (node: Node): boolean =>
    node.kind === "test" || (node.kind === "math" && node.name === "floor");
  const roots = rootsOf(plan);
  return (
    roots.some(isInput) ||
    nodesOf(roots).some((node) => node.inputs.some(isInput) && !dropsIt(node))
  );
}

/** A field's value, or `replacement` where it is missing. */
export function filled(
  field: Field,
  replacement: number,
  { fields }: Writer,
): { expression: Element; reads: Field[] } {
  const attributes = { field: fields.nameOf(field), mapMissingTo: replacement };
  return { expression: element("FieldRef", attributes), reads: [field] };
}

function asDouble(
  dataType: string,
  name: string,
  reference: () => Element,
  writer: Writer,
): Element {
  if (dataType === "float") return roundedToFloat(reference(), writer);
  if (dataType === "boolean") return element("NormDiscrete", { field: name, value: true });
  if (!dataType.startsWith("date")) return reference();
  return ofDate("dateDaysSinceYear", reference, literal(1970, "integer"));
}

/** A function of a date fails on a missing one. */
function ofDate(name: string, date: () => Element, ...rest: readonly Element[]): Element {
  return apply("if", apply("isNotMissing", date()), apply(name, date(), ...rest));
}

/** A vector's slots with 0 for a missing value, for a model that must always give a result. */
export function filledFields(vector: Node, writer: Writer): Field[] {
  return slotsAsScalars(vector).map((slot) => {
    if (!mayBeNaN(slot)) return writer.field(slot);
    const { expression, reads } = filled(writer.field(slot), 0, writer);
    return writer.fields.derive({ expression, dataType: "double" }, reads);
  });
}
