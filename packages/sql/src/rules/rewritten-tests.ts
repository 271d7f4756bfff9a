/**
 * Flink's planner rewrites tests as if every value were in one order. It makes `x <= 1` of
 * `NOT x > 1`, and one range of several tests of x. Only NaN and -0 can tell.
 */

import { type Node, ops } from "@pipeport/plan";
import type { Typing } from "../functions/function.js";
import { isCondition } from "../functions/logic.js";
import { MAY_CATCH } from "../order.js";
import {
  isCall,
  type Lowering,
  nodesUnder,
  rewritten,
  type Typed,
  typedCall,
  uncast,
} from "../tree.js";
import { isFloating } from "../types.js";
import { located, Unsupported } from "../unsupported.js";
import { boolean, isNegativeZero, isRealNaN, type Values } from "../value.js";
import { changesConstant } from "./loose-constants.js";
import {
  definitionsOf,
  doubting,
  isCast,
  ORDERINGS,
  type Rewrite,
  Shapes,
  sourcesOf,
} from "./rule.js";

const EQUALITIES = ["=", "<>", "!=", "<=>", "in"];
const JUNCTIONS = ["and", "or", "not"];

export const markRewrittenTests: Rewrite = (root, typing) => {
  const shapes = new Shapes();
  const [turned, merged] = [turnedIn(root), mergedIn(root, shapes, typing)];
  return rewritten(root, (node, original) => {
    const doubts = merged.get(original);
    if (isTest(node) && isFloating(node.operands[0].type)) {
      const mayBeRewritten = (turned.has(original) && isOrdering(node)) || doubts?.ofNaN;
      const inDoubt = mayBeRewritten ? unlessNaN(node, node.operands) : undefined;
      const test =
        ofItself(node, original, shapes) ?? inDoubt ?? unlessMeetsItself(node, original, shapes);
      return doubts?.ofZero ? unlessNegativeZero(test, node.operands) : test;
    }
    // The planner puts an earlier statement's test in the place of its column.
    const isPutIn = node.kind === "column" && turned.has(original);
    const orderings = isPutIn ? nodesUnder(node, testsIn).filter(isOrdering) : [];
    const sides = orderings.flatMap(({ operands }) => operands);
    return sides.length > 0 ? unlessNaN(node, sides) : undefined;
  });
};

const isOrdering = (node: Typed): boolean => isCall(node, ...ORDERINGS);
const isTest = (node: Typed): boolean => isOrdering(node) || isCall(node, ...EQUALITIES);

function testsIn(node: Typed): Typed[] {
  return [...node.operands, ...definitionsOf(node)].filter(({ type }) => type.kind === "boolean");
}

/** The tests that may be negated: those under a NOT, a comparison of tests, or a CASE that is a test. */
function turnedIn(root: Typed): Set<Typed> {
  const turned = new Set<Typed>();
  for (const node of nodesUnder(root).reverse()) {
    const negates =
      node.type.kind === "boolean" && isCall(node, "not", "when", ...ORDERINGS, ...EQUALITIES);
    // An earlier statement's test may also be merged with those that it is joined to.
    const isTurned = (test: Typed): boolean =>
      negates || turned.has(node) || (test.kind === "column" && isCall(node, ...JUNCTIONS));
    for (const test of testsIn(node).filter(isTurned)) turned.add(test);
  }
  return turned;
}

interface Doubts {
  readonly ofNaN: boolean;
  readonly ofZero: boolean;
}

/** The tests that hold one subject to constants, where AND and OR join several. */
function mergedIn(root: Typed, shapes: Shapes, typing: Typing): Map<Typed, Doubts> {
  const [merged, seen] = [new Map<Typed, Doubts>(), new Set<Typed>()];
  for (const top of nodesUnder(root).reverse()) {
    if (seen.has(top)) continue;
    const parts = nodesUnder(top, (node) => linksOf(node, shapes));
    const required = new Set(nodesUnder(top, (node) => (isCall(node, "and") ? node.operands : [])));
    const bySubject = new Map<number, Typed[]>();
    const isChain = parts.some((each) => isCall(each, "and", "or", "when"));
    for (const part of parts) {
      seen.add(part);
      if (isChain) checkPadding(part, typing);
      const [subject, another] = part.operands.filter(({ isFixed }) => !isFixed);
      if (!isTest(part) || !subject || another) continue;
      const shape = shapes.of(bare(subject));
      const tests = bySubject.get(shape) ?? [];
      bySubject.set(shape, tests);
      tests.push(part);
    }
    for (const tests of [...bySubject.values()].filter(({ length }) => length > 1)) {
      // NaN is below nothing, so it fails a range with an upper end however that is tested.
      const hasUpperEnd = tests.every((test) => required.has(test)) && tests.some(isUpperEnd);
      const ofNaN = tests.some(isOrdering) && !hasUpperEnd;
      for (const test of tests) {
        checkMembers(test, typing);
        const ofZero = test.operands.some(
          (each) => isFloating(each.type) && typing.constantOf(each) === 0,
        );
        merged.set(test, { ofNaN, ofZero });
      }
    }
  }
  return merged;
}

/** The tests that a node joins. The planner joins those of a CASE's neighbours that have one value. */
function linksOf(node: Typed, shapes: Shapes): readonly Typed[] {
  if (!isCall(node, "when")) return isCall(node, ...JUNCTIONS) ? node.operands : [];
  const all = node.operands.map((operand) => shapes.of(bare(operand)));
  const hasTwin = (at: number): boolean => [all[at - 1], all[at + 3]].includes(all[at + 1]);
  return node.operands.filter((_, at) => isCondition(at, all.length) && hasTwin(at));
}

function bare(node: Typed): Typed {
  return isCast(node) ? bare(node.operands[0]) : node;
}

function isUpperEnd(test: Typed): boolean {
  return test.operands[0].isFixed ? isCall(test, ">", ">=") : isCall(test, "<", "<=");
}

function checkMembers(test: Typed, typing: Typing): void {
  if (!isCall(test, "in") || !test.operands.some((member) => changesConstant(member, typing)))
    return;
  const cause = "an IN that cuts or rounds a fraction, beside a test that Flink may merge it with";
  throw located(new Unsupported(cause), test.text);
}

function checkPadding(test: Typed, typing: Typing): void {
  const isPadded = (side: Typed): boolean =>
    side.type.kind === "string" && String(typing.constantOf(side)).endsWith(" ");
  if (!isOrdering(test) || !test.operands.some(isPadded)) return;
  const cause = "a test of a text that ends in a blank beside another, where Flink drops the blank";
  throw located(new Unsupported(cause), test.text);
}

function unlessNaN(test: Typed, sides: readonly Typed[]): Typed {
  const rowsOf = ([, ...values]: Values): Node => ops.or(...values.map(isRealNaN));
  return doubting(test, sides, rowsOf, "tests NaN, and the planner may rewrite the test");
}

function unlessNegativeZero(test: Typed, sides: readonly Typed[]): Typed {
  const rowsOf = ([, ...values]: Values): Node => ops.or(...values.map(isNegativeZero));
  return doubting(test, sides, rowsOf, "tests -0, and the planner may merge the test with another");
}

/** `x <> x` is how SQL asks for NaN, and Flink never runs it. */
function ofItself(test: Typed, { operands: [a, b] }: Typed, shapes: Shapes): Typed | undefined {
  if (isCall(test, "in") || shapes.of(a) !== shapes.of(b)) return undefined;
  const holds = isCall(test, "=", "<=", ">=", "<=>") ? ops.TRUE : ops.FALSE;
  const lower: Lowering = ([{ missing }]) =>
    boolean(holds, isCall(test, "<=>") ? ops.FALSE : missing);
  const overload = { gives: test.type, order: MAY_CATCH, lower };
  return typedCall("of itself", overload, test.text, test.operands.slice(0, 1));
}

function unlessMeetsItself(test: Typed, original: Typed, shapes: Shapes): Typed {
  const shapesIn = (side: Typed): number[] =>
    sourcesOf(uncast(side)).flatMap((source) => (source.isFixed ? [] : shapes.of(bare(source))));
  const [subject, ...others] = original.operands;
  const own = new Set(shapesIn(subject));
  if (!others.flatMap(shapesIn).some((shape) => own.has(shape))) return test;
  const rowsOf = ([, first, ...rest]: Values): Node =>
    ops.and(isRealNaN(first), ops.or(...rest.map(isRealNaN)));
  const cause = "compares NaN with itself, which the planner may settle";
  return doubting(test, test.operands, rowsOf, cause);
}
