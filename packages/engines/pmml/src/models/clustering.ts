import { quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
import { numbersIn } from "../arrays.js";
import { definedValue } from "../expressions.js";
import { Fault, Unimplemented } from "../faults.js";
import { isActive } from "../mining-schema.js";
import { slotAt } from "../ranking.js";
import type { Scope } from "../scope.js";
import { derived, parseScalar, type Value } from "../value.js";
import { arrayItems, type Element } from "../xml.js";
import { type Axis, affinities } from "./comparison.js";
import { type Ask, labelAt, lazy, type ModelReader, positionOf } from "./prediction.js";

export const clusteringModel: ModelReader = (model, scope) => {
  model.choice("functionName", { clustering: true });
  model.choice("modelClass", { centerBased: true });
  const axes = axesOf(model, scope);
  const clusters = model.all("Cluster");
  if (clusters.length === 0 || axes.length === 0) throw new Fault("it has no Cluster or no field");
  const centres = clusters.map((cluster) => {
    const items = arrayItems(cluster.child("Array"));
    if (items.length !== axes.length)
      throw new Fault(`${cluster} has ${items.length} values for ${axes.length} fields`);
    return items.map((item, at) => {
      const { type } = axes[at].value;
      return parseScalar(item, type === "string" || type === "boolean" ? type : "double");
    });
  });
  const weights = model.find("MissingValueWeights")?.child("Array");
  const importance = weights && numbersIn(weights);
  if (importance && importance.length !== axes.length)
    throw new Fault(`it has ${importance.length} MissingValueWeights for ${axes.length} fields`);
  const { all, nearest } = affinities(model.child("ComparisonMeasure"), axes, centres, importance);

  const reads = axes.map(({ value }) => value);
  const ids = clusters.map(({ attributes }, at) => attributes.id ?? String(at + 1));
  const names = clusters.map(({ attributes }, at) => attributes.name ?? ids[at]);
  const labelled = (labels: readonly string[], rank: number): Value =>
    derived(labelAt(nearest(rank), labels), "string", reads);
  const affinity = ({ label, rank }: Ask): Node => {
    if (label === undefined) return slotAt(all(), nearest(rank));
    const at = [ids, names].map((labels) => positionOf(label, labels)).find((each) => each >= 0);
    if (at === undefined)
      throw new Unimplemented(`the affinity to ${quote(label)}, which is no cluster,`);
    return ops.slot(all(), at);
  };
  const value = lazy(() => labelled(ids, 1));
  return {
    value,
    details: {
      entityId: ({ rank }) => (rank === 1 ? value() : labelled(ids, rank)),
      displayValue: ({ rank }) => labelled(names, rank),
      affinity: (ask) => derived(affinity(ask), "double", reads),
    },
  };
};

/** Version 3 may define the coordinates in `CenterFields`, or leave them to the `MiningSchema`. */
function axesOf(model: Element, scope: Scope): Axis[] {
  const listed = model.all("ClusteringField");
  const defined = model.find("CenterFields")?.children;
  if (defined) {
    const isTuned = ({ attributes }: Element): boolean =>
      Number(attributes.fieldWeight ?? 1) !== 1 ||
      (attributes.compareFunction ?? "absDiff") !== "absDiff";
    if (listed.some(isTuned)) throw new Unimplemented("CenterFields beside weights or comparisons");
    return defined.map((element) => ({ element, value: definedValue(element, scope) }));
  }
  if (listed.length === 0) {
    const active = model.child("MiningSchema").children.filter(isActive);
    return active.map((element) => ({ element, value: scope.get(element.string("name")) }));
  }
  return listed
    .filter((element) => element.flag("isCenterField", true))
    .map((element) => ({ element, value: scope.get(element.string("field")) }));
}
