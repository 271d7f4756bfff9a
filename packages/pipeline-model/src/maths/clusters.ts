import type { Node } from "@pipeport/plan";
import { columnOf, ops, upTo } from "@pipeport/plan";
import { types } from "@pipeport/table";
import type { Columns, Outputs } from "../lowering/columns.js";
import { indexTarget } from "./classifier.js";

/** The cosine to each centre, times the point's own length. */
export function cosineScores(point: Node, centres: readonly Float64Array[]): Node {
  const directions = centres.map((centre) => {
    const length = Math.sqrt(centre.reduce((sum, value) => sum + value * value, 0));
    return centre.map((value) => value / length);
  });
  return ops.linear(point, directions);
}

/** A cluster's number is an integer, unlike a class's. */
export function clusterOutput(
  name: string,
  prediction: Node,
  count: number,
  columns: Columns,
): Outputs {
  columns.predicts({ ...indexTarget("cluster", count, columns), prediction });
  const attribute = (): { categories: string[] } => ({ categories: upTo(count).map(String) });
  return { [name]: columnOf(prediction, { type: types.integer, attribute }) };
}
