import { nodesUnder, rewritten, type Typed } from "../tree.js";
import { type Rewrite, Shapes } from "./rule.js";

/**
 * What a SELECT computes twice, Spark computes once and first. So `k <> 0 AND 7 / k BETWEEN 1 AND 5`
 * may throw for a k of 0, in ANSI mode.
 */
export function repeatsMarker(): Rewrite {
  const [shapes, uses] = [new Shapes(), new Map<number, number>()];
  return (root) => {
    const unconditional = new Set(nodesUnder(root, outsideBranches));
    const all = [root, ...nodesUnder(root).flatMap(({ operands }) => operands)];
    for (const node of all.filter((each) => unconditional.has(each)))
      uses.set(shapes.of(node), (uses.get(shapes.of(node)) ?? 0) + 1);
    return rewritten(root, (node, original) => {
      const isRepeat = unconditional.has(original) && uses.get(shapes.of(original)) !== 1;
      return isRepeat && node.kind === "call" ? { ...node, mayBeEarly: true } : undefined;
    });
  };
}

function outsideBranches(node: Typed): readonly Typed[] {
  if (node.kind !== "call") return [];
  return node.overload.order?.hasBranches ? node.operands.slice(0, 1) : node.operands;
}
