import { LIMITS, quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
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

/** Calls may be nested as deep as XML may, so they are read from the innermost out, in a loop. */
export function apply(root: Element, scope: Scope, inner: Inner): Value {
  const open = [{ element: root, operands: [] as Value[] }];
  for (;;) {
    const { element, operands } = open[open.length - 1];
    const child = element.children.at(operands.length);
    if (child?.name === "Apply") open.push({ element: child, operands: [] });
    else if (child) {
      const width = widthParameter(element.string("function"), operands.length, child, scope);
      operands.push(width ?? inner.expression(child, scope));
    } else {
      const value = applied(element, operands, scope, inner);
      open.pop();
      if (open.length === 0) return value;
      open[open.length - 1].operands.push(value);
    }
  }
}

function applied(element: Element, operands: readonly Value[], scope: Scope, inner: Inner): Value {
  const name = element.string("function");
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
  const gaps = operands.map(isMissing);
  const lacksOperand = name === "if" ? lacksChosen(operands[0], gaps) : ops.or(...gaps);
  return orIfMissing({ ...checked, node }, element, lacksOperand);
}

/** `if` looks at its condition, and then at one branch alone. */
function lacksChosen(condition: Value, [isUnknown, first, second = ops.FALSE]: Node[]): Node {
  return ops.or(isUnknown, ops.choose(ops.equal(condition.node, 1), first, second));
}

/** SAS's functions give their parameter for a width as a `Constant` that holds its name. */
function widthParameter(
  name: string,
  at: number,
  operand: Element,
  scope: Scope,
): Value | undefined {
  const isWidth = (name === "substring" && at > 0) || (name === "formatNumber" && at === 1);
  const parameter = operand.text.trim();
  const isNamed = operand.name === "Constant" && scope.callDepth > 0 && scope.has(parameter);
  return isWidth && isNamed ? scope.get(parameter) : undefined;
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
  const { most, unit } = LIMITS.pmmlCallDepth;
  if (caller.callDepth >= most)
    throw new Unimplemented(`more than ${most} ${unit}, down to ${definition}`);
  const scope = new Scope(caller.document, undefined, caller.callDepth + 1);
  parameters.forEach((parameter, at) => {
    scope.set(
      parameter.string("name"),
      cast(operands[at], declaredType(parameter) ?? operands[at].type),
    );
  });
  return { value: inner.definedValue(definition, scope), isUndefined: ops.FALSE };
}
