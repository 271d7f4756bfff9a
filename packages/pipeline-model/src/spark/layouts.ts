import type { ParamSpecs } from "../params.js";
import type { StageDefinition } from "../stage.js";
import * as stages from "../stages/index.js";
import * as sql from "./sql-types.js";
import type { SavedRow } from "./write-parquet.js";

/** Where a fitted class lives in Spark, and the one row that it keeps in `data`. */
interface Layout {
  readonly package: string;
  readonly row: SavedRow;
}

interface Entry {
  readonly definition: object;
  layoutOf(fitted: unknown): Layout;
}

function entry<Specs extends ParamSpecs, Fitted>(
  { definition }: { readonly definition: StageDefinition<Specs, Fitted> },
  inPackage: string,
  rowOf: (fitted: Fitted) => SavedRow,
): Entry {
  return { definition, layoutOf: (fitted: Fitted) => ({ package: inPackage, row: rowOf(fitted) }) };
}

/** The layouts are those of Spark 3.0 and later. */
const ENTRIES: readonly Entry[] = [
  entry(stages.CountVectorizerModel, "feature", ({ vocabulary }) => [
    ["vocabulary", sql.arrayOf(sql.STRING), vocabulary],
  ]),
  entry(stages.IDFModel, "feature", ({ idf, docFreq, numDocs }) => [
    ["idf", sql.VECTOR, sql.vector(idf)],
    ["docFreq", sql.arrayOf(sql.LONG), Array.from(docFreq, BigInt)],
    ["numDocs", sql.LONG, BigInt(numDocs)],
  ]),
  entry(stages.ImputerModel, "feature", ({ surrogates }) =>
    [...surrogates].map(([name, surrogate]) => [name, sql.DOUBLE, surrogate]),
  ),
  entry(stages.LinearRegressionModel, "regression", ({ coefficients, intercept }) => [
    ["intercept", sql.DOUBLE, intercept],
    ["coefficients", sql.VECTOR, sql.vector(coefficients.rows[0], coefficients.isSparse)],
    ["scale", sql.DOUBLE, 1],
  ]),
  entry(stages.LogisticRegressionModel, "classification", (fitted) => [
    ["numClasses", sql.INTEGER, fitted.isMultinomial ? fitted.interceptVector.length : 2],
    ["numFeatures", sql.INTEGER, fitted.coefficientMatrix.columnCount],
    ["interceptVector", sql.VECTOR, sql.vector(fitted.interceptVector)],
    ["coefficientMatrix", sql.MATRIX, sql.matrix(fitted.coefficientMatrix)],
    ["isMultinomial", sql.BOOLEAN, fitted.isMultinomial],
  ]),
  entry(stages.MaxAbsScalerModel, "feature", ({ maxAbs }) => [
    ["maxAbs", sql.VECTOR, sql.vector(maxAbs)],
  ]),
  entry(stages.MinMaxScalerModel, "feature", ({ originalMin, originalMax }) => [
    ["originalMin", sql.VECTOR, sql.vector(originalMin)],
    ["originalMax", sql.VECTOR, sql.vector(originalMax)],
  ]),
  entry(stages.OneHotEncoderModel, "feature", ({ categorySizes }) => [
    ["categorySizes", sql.arrayOf(sql.INTEGER), categorySizes],
  ]),
  entry(stages.StandardScalerModel, "feature", ({ std, mean }) => [
    ["std", sql.VECTOR, sql.vector(std)],
    ["mean", sql.VECTOR, sql.vector(mean)],
  ]),
  entry(stages.StringIndexerModel, "feature", ({ labelsArray }) => [
    ["labelsArray", sql.arrayOf(sql.arrayOf(sql.STRING)), labelsArray],
  ]),
  entry(stages.VectorIndexerModel, "feature", ({ numFeatures, categoryMaps }) => [
    ["numFeatures", sql.INTEGER, numFeatures],
    ["categoryMaps", sql.mapOf(sql.INTEGER, sql.mapOf(sql.DOUBLE, sql.INTEGER)), categoryMaps],
  ]),
];

export function layoutOf(definition: object, fitted: unknown): Layout | undefined {
  return ENTRIES.find((known) => known.definition === definition)?.layoutOf(fitted);
}
