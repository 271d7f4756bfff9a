import { type Attribute, tensor } from "@pipeport/onnx-tools";
import { isLeaf, type Leaf, type Tree } from "@pipeport/plan";
import type { Emitter } from "../emitter.js";
import type { Features } from "./features.js";

/** From this release, TreeEnsembleRegressor takes its thresholds as doubles. */
export const DOUBLE_THRESHOLDS = 12;

export interface LeafNumbers {
  /** Each tree's leaves, by their numbers. */
  readonly leaves: readonly (readonly Leaf[])[];
  /** `[trees, N]`, as int32. */
  readonly numbers: string;
}

/** TreeEnsembleRegressor, which every release has, gives only floats. A leaf's number fits in one. */
export function leafNumbers(
  roots: readonly Tree[],
  { matrix, columnOf, thresholdOf }: Features,
  emitter: Emitter,
): LeafNumbers {
  const leaves = roots.map((): Leaf[] => []);
  const nodes = listsOf("tree", "id", "column", "threshold", "nanGoesLeft", "left", "right");
  const added = listsOf("tree", "id", "number");
  const [lists, modes]: [number[][], string[]] = [Object.values(nodes), []];
  roots.forEach((root, tree) => {
    const first = modes.length;
    const add = (node: Tree): number => {
      const at = modes.push(isLeaf(node) ? "LEAF" : "BRANCH_LEQ") - 1;
      for (const list of lists) list.push(0);
      nodes.tree[at] = tree;
      nodes.id[at] = at - first;
      if (isLeaf(node)) {
        added.tree.push(tree);
        added.id.push(at - first);
        added.number.push(leaves[tree].push(node) - 1);
        return at - first;
      }
      nodes.column[at] = columnOf(node);
      nodes.threshold[at] = thresholdOf(node);
      nodes.nanGoesLeft[at] = Number("nanGoesLeft" in node && node.nanGoesLeft);
      nodes.right[at] = add(node.right);
      nodes.left[at] = add(node.left);
      return at - first;
    };
    add(root);
  });
  const floats = (value: number[]): Attribute => ({ kind: "floats", value });
  const isDouble = emitter.release >= DOUBLE_THRESHOLDS;
  const numbers = emitter.op("ai.onnx.ml.TreeEnsembleRegressor", [matrix], {
    n_targets: roots.length,
    nodes_treeids: nodes.tree,
    nodes_nodeids: nodes.id,
    nodes_featureids: nodes.column,
    nodes_modes: { kind: "strings", value: modes },
    nodes_values: isDouble ? undefined : floats(nodes.threshold),
    nodes_values_as_tensor: isDouble ? tensor("double", nodes.threshold) : undefined,
    nodes_missing_value_tracks_true: nodes.nanGoesLeft.includes(1) ? nodes.nanGoesLeft : undefined,
    nodes_truenodeids: nodes.left,
    nodes_falsenodeids: nodes.right,
    target_treeids: added.tree,
    target_nodeids: added.id,
    target_ids: added.tree,
    target_weights: floats(added.number),
  });
  return { leaves, numbers: emitter.transposed(emitter.cast(numbers, "int32")) };
}

function listsOf(...names: readonly string[]): Record<string, number[]> {
  return Object.fromEntries(names.map((name) => [name, []]));
}
