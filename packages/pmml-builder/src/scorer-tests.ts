/**
 * Tests of the scorer itself, for what PMML4S is known to get wrong. Each is a flag over constants,
 * which is false in a scorer that follows the standard. In any other, every row is invalid.
 */
import { type Node, nodesOf, ops, type Plan, rootsOf, unsupportedRows } from "@pipeport/plan";
import { apply, literal } from "./apply.js";
import { castTo } from "./functions.js";
import type { Writer } from "./writer.js";
import type { Element } from "./xml.js";

interface ScorerTest {
  readonly stem: string;
  readonly condition: string;
  isNeededBy(node: Node): boolean;
  fails(writer: Writer): Element;
}

const TESTS: readonly ScorerTest[] = [
  {
    stem: "scorerLacksDates",
    condition: "the scorer takes a date to be missing, as PMML4S does",
    isNeededBy: (node) =>
      node.kind === "input" && ["date", "timestamp"].includes(node.dataType.kind),
    fails: () => apply("isMissing", literal("2000-01-01", "date")),
  },
  {
    stem: "scorerMisprintsNumbers",
    condition: "the scorer does not print a number as Java does",
    isNeededBy: (node) =>
      node.kind === "text" && node.name === "format" && typeof node.style === "string",
    fails(writer) {
      const float = castTo("float", literal(10_000_000.25, "double"), writer);
      const text = castTo("string", writer.fields.reference(float), writer);
      return apply("notEqual", writer.fields.reference(text), literal("1.0E7", "string"));
    },
  },
];

/** `bind` tells a writer how the new guards are written. */
export function withScorerTests(plan: Plan): { plan: Plan; bind(writer: Writer): void } {
  const nodes = nodesOf(rootsOf(plan));
  // Each flag is opaque, so that nothing is concluded from it.
  const tests = TESTS.filter(({ isNeededBy }) => nodes.some(isNeededBy)).map((test) => ({
    ...test,
    flag: { ...ops.input("", { kind: "boolean" }), type: "flag" } satisfies Node,
  }));
  const guards = tests.map(({ flag, condition }) => unsupportedRows(flag, condition));
  return {
    plan: { ...plan, guards: [...guards, ...plan.guards] },
    bind(writer) {
      for (const { flag, stem, fails } of tests)
        writer.bind(flag, () =>
          writer.fields.derive({ expression: fails(writer), dataType: "boolean", stem }),
        );
    },
  };
}
