import type { FlinkStage } from "../flink-stage.js";
import * as assemblers from "./assemblers.js";
import * as discretizers from "./discretizers.js";
import * as hashers from "./hashers.js";
import { ImputerModel } from "./imputer.js";
import * as indexers from "./indexers.js";
import { KMeansModel } from "./k-means.js";
import { KnnModel } from "./knn.js";
import * as linearModels from "./linear-models.js";
import { NaiveBayesModel } from "./naive-bayes.js";
import * as scalers from "./scalers.js";
import * as selectors from "./selectors.js";
import { SQLTransformer } from "./sql-transformer.js";
import * as text from "./text.js";
import * as vectorMaths from "./vector-maths.js";

/** Every class of Flink ML that can be scored from a save. */
export const FLINK_STAGES: readonly FlinkStage[] = [
  ...Object.values(assemblers),
  ...Object.values(discretizers),
  ...Object.values(hashers),
  ...Object.values(indexers),
  ...Object.values(linearModels),
  ...Object.values(scalers),
  ...Object.values(selectors),
  ...Object.values(text),
  ...Object.values(vectorMaths),
  ImputerModel,
  KMeansModel,
  KnnModel,
  NaiveBayesModel,
  SQLTransformer,
];
