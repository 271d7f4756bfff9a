import { type Node, ops } from "@pipeport/plan";
import { Fault } from "./faults.js";
import { isBefore, isUpTo } from "./order.js";
import type { Scope } from "./scope.js";
import { derived, isMissing, parseScalar, scalarIfAny, type Value } from "./value.js";
import { arrayItems, type Element } from "./xml.js";

export const PREDICATES = [
  "True",
  "False",
  "SimplePredicate",
  "SimpleSetPredicate",
  "CompoundPredicate",
];

/** A predicate is true, false, or unknown because a field is missing. */
export interface Truth {
  readonly holds: Node;
  readonly isUnknown: Node;
  readonly reads: readonly Value[];
}

export function predicateIn(parent: Element): Element {
  const predicate = parent.children.find(({ name }) => PREDICATES.includes(name));
  if (!predicate) throw new Fault(`${parent} has no predicate`);
  return predicate;
}

const ORDERINGS = {
  lessThan: isBefore,
  lessOrEqual: isUpTo,
  greaterThan: (a: Value, b: Value): Node => isBefore(b, a),
  greaterOrEqual: (a: Value, b: Value): Node => isUpTo(b, a),
};

/** A test for some categories, in whichever way it is written. */
export interface CategoryTest {
  readonly field: Value;
  readonly keys: readonly (string | number)[];
  readonly isNegated: boolean;
}

export function asCategoryTest(predicate: Element, scope: Scope): CategoryTest | undefined {
  const { operator } = predicate.attributes;
  const isSet = predicate.name === "SimpleSetPredicate";
  if (!isSet && operator !== "equal" && operator !== "notEqual") return undefined;
  const field = scope.get(predicate.string("field"));
  const texts = isSet ? arrayItems(predicate.child("Array")) : [predicate.string("value")];
  const isNegated = isSet
    ? predicate.choice("booleanOperator", { isIn: false, isNotIn: true })
    : operator === "notEqual";
  // A text that is not of the field's type equals none of its values.
  const keys = texts.flatMap((text) => scalarIfAny(text, field.type) ?? []);
  return { field, keys: keys.filter((key) => !Number.isNaN(key)), isNegated };
}

export function truthOf(predicate: Element, scope: Scope): Truth {
  if (predicate.name === "CompoundPredicate") return compound(predicate, scope);
  if (predicate.name === "True" || predicate.name === "False") {
    return {
      holds: predicate.name === "True" ? ops.TRUE : ops.FALSE,
      isUnknown: ops.FALSE,
      reads: [],
    };
  }
  const field = scope.get(predicate.string("field"));
  const [absent, reads] = [isMissing(field), [field]];
  const categories = asCategoryTest(predicate, scope);
  if (categories) {
    const isIn = ops.isIn(field.node, categories.keys);
    const holds = categories.isNegated ? ops.and(ops.not(isIn), ops.not(absent)) : isIn;
    return { holds, isUnknown: absent, reads };
  }
  const { operator } = predicate.attributes;
  if (operator === "isMissing" || operator === "isNotMissing") {
    return {
      holds: operator === "isMissing" ? absent : ops.not(absent),
      isUnknown: ops.FALSE,
      reads,
    };
  }
  const bound = derived(
    ops.constant(parseScalar(predicate.string("value"), field.type)),
    field.type,
  );
  const holds = predicate.choice("operator", ORDERINGS)(field, bound);
  return { holds, isUnknown: absent, reads };
}

function compound(predicate: Element, scope: Scope): Truth {
  const parts = predicate.children.map((child) => truthOf(child, scope));
  if (parts.length === 0) throw new Fault("a CompoundPredicate is empty");
  const reads = parts.flatMap((part) => part.reads);
  const anyUnknown = ops.or(...parts.map(({ isUnknown }) => isUnknown));
  const each = parts.map(({ holds }) => holds);
  const operators = {
    and: () => {
      const couldHold = ops.and(...parts.map(({ holds, isUnknown }) => ops.or(holds, isUnknown)));
      return [ops.and(...each), ops.and(anyUnknown, couldHold)];
    },
    or: () => [ops.or(...each), ops.and(anyUnknown, ops.not(ops.or(...each)))],
    xor: () => {
      const isOdd = each.reduce((a, b) => ops.choose(a, ops.not(b), b));
      return [ops.and(isOdd, ops.not(anyUnknown)), anyUnknown];
    },
    surrogate: () => [
      parts.reduceRight((rest, part) => ops.choose(part.isUnknown, rest, part.holds), ops.FALSE),
      ops.and(...parts.map(({ isUnknown }) => isUnknown)),
    ],
  };
  const [holds, isUnknown] = predicate.choice<() => Node[]>("booleanOperator", operators)();
  return { holds, isUnknown, reads };
}
