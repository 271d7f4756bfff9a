import { ops } from "@pipeport/plan";
import { Fault } from "./faults.js";
import { hasTextMarkers, listedValues } from "./validity.js";
import {
  derived,
  isMissing,
  missingOf,
  numeric,
  optionalScalar,
  parseScalar,
  type Value,
} from "./value.js";
import type { Element } from "./xml.js";

export function isActive(field: Element): boolean {
  return (field.attributes.usageType ?? "active") === "active";
}

function isTarget(field: Element): boolean {
  return ["target", "predicted"].includes(field.attributes.usageType ?? "");
}

/** Early versions name the target in an attribute of the model. */
export function targetNames(model: Element): string[] {
  const listed = model.child("MiningSchema").children.filter(isTarget);
  const named = model.attributes.targetFieldName ?? model.attributes.targetVariableName;
  if (listed.length === 0 && named) return [named];
  return listed.map((field) => field.string("name"));
}

/**
 * A value after its `MiningField` has dealt with invalid values, outliers and missing values.
 * `declaration` is its `DataField`, which only the outermost model is given.
 */
export function treated(given: Value, field: Element, declaration?: Element): Value {
  const bounded = withOutliers(withValidity(given, field, declaration), field);
  const { missingValueTreatment, missingValueReplacement } = field.attributes;
  // Any other treatment only tells how the replacement was found.
  if (missingValueTreatment === "returnInvalid" || missingValueTreatment === "x-returnInvalid")
    return derived(bounded.node, bounded.type, [bounded, { invalid: isMissing(bounded) }]);
  if (missingValueReplacement === undefined) return bounded;
  const replacement = optionalScalar(missingValueReplacement, given.type);
  return { ...bounded, node: ops.choose(isMissing(bounded), replacement, bounded.node) };
}

function withValidity(value: Value, field: Element, declaration?: Element): Value {
  const { type, node, isUnaccepted = ops.FALSE } = value;
  const { attributes } = field;
  // A segment that says nothing takes what its parent has let through.
  if (!declaration && attributes.invalidValueTreatment === undefined) return value;
  const replacement = attributes.invalidValueReplacement ?? attributes["x-invalidValueReplacement"];
  const replaced = (by: string | number | null): Value => {
    const isClosedList =
      declaration && !declaration.find("Interval") && !hasTextMarkers(declaration, type);
    const keys = isClosedList ? listedValues(declaration, "valid", type) : [];
    const table = { keys, values: keys, otherwise: by, missing: missingOf(type) };
    const valid =
      keys.length > 0 ? ops.lookUp(node, table, node.type) : ops.choose(isUnaccepted, by, node);
    return { ...value, node: valid, isUnaccepted: undefined };
  };
  const asValue = (): Value => {
    if (replacement === undefined) throw new Fault(`${field} has no invalidValueReplacement`);
    return replaced(parseScalar(replacement, type));
  };
  const treatments = {
    returnInvalid: () => ({
      ...value,
      invalid: ops.or(value.invalid, isUnaccepted),
      isUnaccepted: undefined,
    }),
    // Before 4.4 had `asValue`, this was how a replacement was asked for.
    asIs: () => (replacement === undefined ? value : asValue()),
    asMissing: () => replaced(missingOf(type)),
    asValue,
  };
  return field.choice<() => Value>("invalidValueTreatment", treatments, "returnInvalid")();
}

function withOutliers(value: Value, field: Element): Value {
  const treatment = field.choice(
    "outliers",
    { asIs: "keep", asMissingValues: "drop", asExtremeValues: "clamp" },
    "asIs",
  );
  if (treatment === "keep") return value;
  const x = numeric(value, "An outlier treatment");
  const bounds = [field.number("lowValue", -Infinity), field.number("highValue", Infinity)];
  const [low, high] = value.type === "float" ? bounds.map(Math.fround) : bounds;
  const isOutlier = ops.or(ops.less(x, low), ops.greater(x, high));
  const node =
    treatment === "clamp" ? ops.clamp(x, low, high) : ops.choose(isOutlier, Number.NaN, x);
  return { ...value, node };
}
