import { LIMITS, quote } from "@pipeport/errors";
import { ops } from "@pipeport/plan";
import { Fault, Unimplemented } from "./faults.js";
import { BUILT_INS } from "./functions.js";
import { NUMBER_FUNCTIONS } from "./number-functions.js";
import { Scope } from "./scope.js";
import { TEXT_FUNCTIONS } from "./text-functions.js";
import {
  cast,
  declaredType,
  derived,
  isMissing,
  optionalScalar,
  orIfMissing,
  type Value,
} from "./value.js";
import type { Element } from "./xml.js";

const FUNCTIONS = { ...BUILT_INS, ...NUMBER_FUNCTIONS, ...TEXT_FUNCTIONS };

/** The readers of what a call holds: its operands, and the body of a function of the file's own. */
type Inner = Record<"expression" | "definedValue", (element: Element, scope: Scope) => Value>;

export function apply(element: Element, scope: Scope, inner: Inner): Value {
  const name = element.string("function");
  const operands = element.children.map((child) => inner.expression(child, scope));
  const own = scope.document.functions.get(name);
  const { value, isUndefined } = own ? call(own, operands, scope, inner) : builtIn(name, operands);

  const { defaultValue } = element.attributes;
  const treatments = { returnInvalid: true, asIs: true, asMissing: false };
  const rejects = element.choice("invalidValueTreatment", treatments, "returnInvalid");
  const checked = rejects
    ? derived(value.node, value.type, [value, { invalid: isUndefined }])
    : value;
  const fallback =
    defaultValue === undefined ? undefined : optionalScalar(defaultValue, value.type);
  const node =
    fallback === undefined ? value.node : ops.choose(isMissing(value), fallback, value.node);
  if (element.attributes.mapMissingTo === undefined) return { ...checked, node };
  // `if` looks at its branches only once its condition is known.
  const looked = name === "if" ? operands.slice(0, 1) : operands;
  return orIfMissing({ ...checked, node }, element, ops.or(...looked.map(isMissing)));
}

interface Outcome {
  readonly value: Value;
  /** Where the function has no result for operands that are all there. The value is then NaN. */
  readonly isUndefined: Value["invalid"];
}

function builtIn(given: string, operands: readonly Value[]): Outcome {
  const name = given.replace(/^x-/, "");
  if (!Object.hasOwn(FUNCTIONS, name)) throw new Unimplemented(`the function ${quote(given)}`);
  const { least, most = least, build, mayBeUndefined } = FUNCTIONS[name];
  if (operands.length < least || operands.length > most) {
    throw new Fault(`the function ${quote(given)} cannot take ${operands.length} operands`);
  }
  const value = build(operands, `the function ${quote(given)}`);
  if (!mayBeUndefined?.(operands)) return { value, isUndefined: ops.FALSE };
  const allThere = operands.map((operand) => ops.not(isMissing(operand)));
  return { value, isUndefined: ops.and(isMissing(value), ...allThere) };
}

function call(
  definition: Element,
  operands: readonly Value[],
  caller: Scope,
  inner: Inner,
): Outcome {
  const parameters = definition.all("ParameterField");
  if (parameters.length !== operands.length) {
    throw new Fault(`${definition} takes ${parameters.length} operands, not ${operands.length}`);
  }
  if (caller.callDepth >= LIMITS.pmmlCallDepth.most)
    throw new Unimplemented(`${definition}, which is recursive,`);
  const scope = new Scope(caller.document, undefined, caller.callDepth + 1);
  parameters.forEach((parameter, at) => {
    scope.set(
      parameter.string("name"),
      cast(operands[at], declaredType(parameter) ?? operands[at].type),
    );
  });
  return { value: inner.definedValue(definition, scope), isUndefined: ops.FALSE };
}
