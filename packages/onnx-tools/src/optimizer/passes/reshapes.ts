import { type Site, shapeOf } from "../../inference/site.js";
import { axisIn, sameShape } from "../../inference/sizes.js";
import type { Editor, Pass, Rule } from "../pass.js";
import { reshapeTarget } from "./fold.js";

/** These change a tensor's shape, and leave its items in their order. */
const RESHAPING = ["Reshape", "Flatten", "Squeeze", "Unsqueeze"];

const chained: Rule = (site, edit) => {
  const first = RESHAPING.includes(site.operator)
    ? edit.writer(site.node.inputs[0], ...RESHAPING)
    : undefined;
  if (!first) return undefined;
  const [[source], shape] = [first.node.inputs, shapeOf(edit.outputs[0].type)];
  if (sameShape(first.shape(0), shape)) return source;
  if (edit.uses(site.node.inputs[0]) > 1) return undefined;
  if (site.operator === "Unsqueeze" && first.operator === "Unsqueeze")
    return bothUnsqueezes(first, site, edit);
  const target = reshapeTarget(first.shape(0), shape);
  return target && edit.op("Reshape", [source, edit.ints(target)]);
};

function bothUnsqueezes(first: Site, second: Site, edit: Editor): readonly string[] | undefined {
  const [rank, inner, outer] = [
    second.shape(0)?.length,
    first.list("axes", 1),
    second.list("axes", 1),
  ];
  if (rank === undefined || !inner || !outer) return undefined;
  const added = outer.map((axis) => axisIn(rank + outer.length, axis));
  const places = [...Array(rank + outer.length).keys()].filter((axis) => !added.includes(axis));
  const axes = [...added, ...inner.map((axis) => places[axisIn(rank, axis)])].sort((a, b) => a - b);
  const [source] = first.node.inputs;
  return second.has(1)
    ? edit.copy(second.node, [source, edit.ints(axes)])
    : edit.copy(second.node, [source], { axes });
}

/** TensorFlow folds the leading axes into one for a product with a matrix. MatMul need not. */
const aroundMatMul: Rule = (site, edit) => {
  const product =
    site.operator === "Reshape" ? edit.soleWriter(site.node.inputs[0], "MatMul") : undefined;
  const folded = product && edit.writer(product.node.inputs[0], "Reshape", "Flatten");
  const [from, matrix] = [folded?.shape(0), product?.shape(1)];
  if (!product || !folded || !from?.length || matrix?.length !== 2 || from.at(-1) !== matrix[0])
    return undefined;
  if (!sameShape(from.with(-1, matrix[1]), shapeOf(edit.outputs[0].type))) return undefined;
  return edit.copy(product.node, [folded.node.inputs[0], product.node.inputs[1]]);
};

export const mergeReshapes: Pass = {
  name: "merge-reshapes",
  needs: RESHAPING,
  rule: () => chained,
};

export const unwrapMatMul: Pass = {
  name: "unwrap-matmul",
  needs: ["MatMul"],
  rounds: true,
  rule: () => aroundMatMul,
};
