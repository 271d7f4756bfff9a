import { definedValue } from "../expressions.js";
import { Fault, isObstacle, Unimplemented } from "../faults.js";
import { asksForFloat } from "../float-arithmetic.js";
import { isActive, treated } from "../mining-schema.js";
import { dependents, type Scope } from "../scope.js";
import type { Element } from "../xml.js";
import { anomalyDetectionModel } from "./anomaly-detection.js";
import { clusteringModel } from "./clustering.js";
import { generalRegressionModel } from "./general-regression.js";
import { miningModel } from "./mining.js";
import { naiveBayesModel } from "./naive-bayes.js";
import { nearestNeighborModel } from "./nearest-neighbor.js";
import { neuralNetwork } from "./neural-network.js";
import { readOutputs } from "./output.js";
import { type ModelReader, mapPrediction, type ReadModel } from "./prediction.js";
import { regressionModel } from "./regression.js";
import { ruleSetModel } from "./rule-set.js";
import { scorecard } from "./scorecard.js";
import { supportVectorMachineModel } from "./support-vector-machine.js";
import { withTargets } from "./targets.js";
import { transformations } from "./transformations.js";
import { treeModel } from "./tree.js";

const READERS: Readonly<Record<string, ModelReader>> = {
  AnomalyDetectionModel: anomalyDetectionModel,
  ClusteringModel: clusteringModel,
  GeneralRegressionModel: generalRegressionModel,
  MiningModel: miningModel,
  NaiveBayesModel: naiveBayesModel,
  NearestNeighborModel: nearestNeighborModel,
  NeuralNetwork: neuralNetwork,
  RegressionModel: regressionModel,
  RuleSetModel: ruleSetModel,
  Scorecard: scorecard,
  SupportVectorMachineModel: supportVectorMachineModel,
  TransformationDictionary: transformations,
  TreeModel: treeModel,
};

export function readModel(model: Element, outer: Scope, isOutermost = false): ReadModel {
  if (!Object.hasOwn(READERS, model.name)) throw new Unimplemented(model.name);
  const scope = modelScope(model, outer, isOutermost);
  const bare = READERS[model.name](model, scope, { readModel, modelScope });
  const { round, settle } = scope.document.floats;
  const prediction = mapPrediction(withTargets(bare, model), asksForFloat(model) ? round : settle);
  return { prediction, outputs: readOutputs(model, prediction, scope) };
}

/** The fields that a model's body can name. Those of the outermost model are treated already. */
function modelScope(model: Element, outer: Scope, isOutermost = false): Scope {
  if (!model.flag("isScorable", true)) throw new Fault("it is marked as not scorable");
  const scope = (isOutermost ? outer : segmentScope(model, outer)).inner();
  const derivedFields = model.find("LocalTransformations")?.children ?? [];
  scope.define(derivedFields, (field) => definedValue(field, scope));
  return scope;
}

/** A segment treats its inputs again, and the dictionary's fields see what it made of them. */
function segmentScope(model: Element, outer: Scope): Scope {
  const { findings, dictionary } = outer.document;
  const scope = outer.inner();
  const fields = model.child("MiningSchema").children.filter(isActive);
  const changed: string[] = [];
  findings.each(fields, (field) => {
    const name = field.string("name");
    try {
      const given = outer.get(name);
      const value = treated(given, field);
      scope.set(name, value);
      if (value.node !== given.node) changed.push(name);
    } catch (error) {
      if (!isObstacle(error)) throw error;
      scope.fail(name, error);
    }
  });
  for (const definition of dependents(dictionary, changed)) {
    const name = definition.string("name");
    if (!fields.some(({ attributes }) => attributes.name === name))
      scope.defer(name, () => definedValue(definition, scope));
  }
  return scope;
}
