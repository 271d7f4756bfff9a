/**
 * SQL means what is written, but an engine's optimizer rewrites it, and for a few odd values that
 * changes the answer. No rule here says what the optimizer does. Each marks the rows, or refuses
 * the expressions, for which it could matter.
 */

import type { Flag } from "../dialects/flags.js";
import { refuseLooseConstants } from "./loose-constants.js";
import { markMergedCases, markMergedCasts } from "./merged-steps.js";
import { repeatsMarker } from "./repeats.js";
import { markRewrittenTests } from "./rewritten-tests.js";
import type { Rewrite } from "./rule.js";
import { markSettledByType } from "./settled-by-type.js";

export type Keyword = "SELECT" | "WHERE";

/** In the order in which they are applied. Each is named by the flag that turns it on. */
export const RULES = {
  foldsConstantsLoosely: () => refuseLooseConstants,
  // This comes before any rule that adds a probe, which would count as a repeat.
  computesRepeatsEarly: (keyword) => (keyword === "SELECT" ? repeatsMarker() : (root) => root),
  settlesByType: () => markSettledByType,
  rewritesTests: () => markRewrittenTests,
  mergesCases: () => markMergedCases,
  mergesCasts: () => markMergedCasts,
} satisfies Partial<Record<Flag, (keyword: Keyword) => Rewrite>>;

/** For the expressions of one clause, in turn. */
export function rewriterOf(flags: ReadonlySet<string>, keyword: Keyword): Rewrite {
  const rules = Object.entries(RULES).flatMap(([flag, rule]): Rewrite[] =>
    flags.has(flag) ? [rule(keyword)] : [],
  );
  return (root, typing) => rules.reduce((tree, rule) => rule(tree, typing), root);
}
