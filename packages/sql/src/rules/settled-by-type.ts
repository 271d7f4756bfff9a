import { isIntegral, types } from "@pipeport/table";
import { isCall, rewritten, type Typed, uncast } from "../tree.js";
import { doubting, ORDERINGS, type Rewrite } from "./rule.js";

/** Spark settles `i < 1e19BD` by the type of i, and so gives true for a null too. */
export const markSettledByType: Rewrite = (root, typing) =>
  rewritten(root, (node) => {
    if (!isCall(node, ...ORDERINGS)) return undefined;
    const sides = node.operands.map(uncast);
    const isHuge = (side: Typed): boolean =>
      side.type.kind === "decimal" &&
      Math.abs(Number(typing.constantOf(side, types.double))) >= 2 ** 63;
    if (!sides.some(({ type }) => isIntegral(type)) || !sides.some(isHuge)) return undefined;
    const cause =
      "compares a null with a number that no long reaches, which the optimizer may settle";
    return doubting(node, [], ([result]) => result.missing, cause);
  });
