/** Spark's stages, each with a way to draw its params. */
import type { Random } from "../random.js";

export type Kind = "number" | "index" | "string" | "text" | "tokens" | "vector";
/** Gives a column of that kind, perhaps in another letter case. */
export type Reader = (kind: Kind) => string;
type Params = (random: Random, read: Reader, width: number) => object;

const HANDLING = ["error", "skip", "keep", "keep"];
const ofVector: Params = (_, read) => ({ inputCol: read("vector") });
const trees: Params = (random) => ({ maxDepth: random.between(1, 4), maxBins: 32 });
const linear: Params = (random) => ({
  maxIter: 3,
  fitIntercept: random.chance(0.7),
  regParam: random.pick([0.01, 0.3]),
});

export const FEATURES: [name: string, gives: Kind, params: Params][] = [
  [
    "VectorAssembler",
    "vector",
    (r, read) => ({
      inputCols: r.list(r.between(1, 5), () =>
        read(r.pick(["number", "number", "index", "vector"])),
      ),
      handleInvalid: r.pick(HANDLING),
    }),
  ],
  [
    "StringIndexer",
    "index",
    (r, read) => ({
      inputCol: read(r.pick(["string", "string", "number"])),
      handleInvalid: r.pick(HANDLING),
      stringOrderType: r.pick(["frequencyDesc", "alphabetAsc"]),
    }),
  ],
  [
    "OneHotEncoder",
    "vector",
    (r, read) => ({
      inputCol: read("index"),
      dropLast: r.chance(0.5),
      handleInvalid: r.pick(["error", "keep"]),
    }),
  ],
  [
    "IndexToString",
    "string",
    (r, read) => ({ inputCol: read(r.pick(["index", "number"])), labels: ["a", "b", "c"] }),
  ],
  [
    "Bucketizer",
    "index",
    (r, read) => ({
      inputCol: read("number"),
      splits: r.pick([
        ["-Inf", 0, 1, "Inf"],
        [-1, 0, 0.5, 3],
      ]),
      handleInvalid: r.pick(HANDLING),
    }),
  ],
  [
    "QuantileDiscretizer",
    "index",
    (r, read) => ({
      inputCol: read("number"),
      numBuckets: r.between(2, 5),
      handleInvalid: r.pick(HANDLING),
    }),
  ],
  [
    "Binarizer",
    "number",
    (r, read) => ({ inputCol: read("number"), threshold: r.pick([0, 1, -0.5]) }),
  ],
  [
    "Binarizer",
    "vector",
    (r, read) => ({ inputCol: read("vector"), threshold: r.pick([0, 1, -0.5]) }),
  ],
  [
    "Imputer",
    "number",
    (r, read) => ({
      inputCol: read("number"),
      strategy: r.pick(["mean", "median", "mode"]),
      missingValue: r.pick(["NaN", "NaN", 0]),
    }),
  ],
  [
    "Interaction",
    "vector",
    (r, read) => ({ inputCols: r.list(2, () => read(r.pick(["number", "index", "vector"]))) }),
  ],
  [
    "FeatureHasher",
    "vector",
    (r, read) => ({
      inputCols: r.list(r.between(1, 3), () => read(r.pick(["number", "string"]))),
      numFeatures: r.between(1, 12),
    }),
  ],
  [
    "StandardScaler",
    "vector",
    (r, read) => ({ inputCol: read("vector"), withMean: r.chance(0.5), withStd: r.chance(0.8) }),
  ],
  [
    "RobustScaler",
    "vector",
    (r, read) => ({
      inputCol: read("vector"),
      withCentering: r.chance(0.5),
      withScaling: r.chance(0.8),
    }),
  ],
  [
    "MinMaxScaler",
    "vector",
    (r, read) => ({ inputCol: read("vector"), min: r.pick([0, -1]), max: r.pick([1, 5]) }),
  ],
  ["MaxAbsScaler", "vector", ofVector],
  ["IDF", "vector", (r, read) => ({ inputCol: read("vector"), minDocFreq: r.pick([0, 8]) })],
  ["DCT", "vector", (r, read) => ({ inputCol: read("vector"), inverse: r.chance(0.5) })],
  ["PCA", "vector", (_, read) => ({ inputCol: read("vector"), k: 1 })],
  [
    "Normalizer",
    "vector",
    (r, read) => ({ inputCol: read("vector"), p: r.pick([1, 2, 3, "Inf"]) }),
  ],
  [
    "PolynomialExpansion",
    "vector",
    (r, read) => ({ inputCol: read("vector"), degree: r.between(1, 2) }),
  ],
  [
    "ElementwiseProduct",
    "vector",
    (r, read, width) => ({
      inputCol: read("vector"),
      scalingVec: { type: 1, values: r.list(width, () => r.pick([0, 2, -0.5])) },
    }),
  ],
  [
    "VectorSlicer",
    "vector",
    (r, read, width) => ({
      inputCol: read("vector"),
      indices: [...new Set(r.list(2, () => r.between(0, width - 1)))],
    }),
  ],
  [
    "VectorIndexer",
    "vector",
    (r, read) => ({
      inputCol: read("vector"),
      maxCategories: r.between(2, 6),
      handleInvalid: r.pick(HANDLING),
    }),
  ],
  [
    "VarianceThresholdSelector",
    "vector",
    (r, read) => ({ featuresCol: read("vector"), varianceThreshold: r.pick([0, 0.3]) }),
  ],
  ["Tokenizer", "tokens", (_, read) => ({ inputCol: read("text") })],
  [
    "RegexTokenizer",
    "tokens",
    (r, read) => ({
      inputCol: read("text"),
      pattern: r.pick(["\\s+", "\\W", "\\w+", "[, ]"]),
      gaps: r.chance(0.6),
      minTokenLength: r.between(0, 2),
      toLowercase: r.chance(0.5),
    }),
  ],
  [
    "StopWordsRemover",
    "tokens",
    (r, read) => ({
      inputCol: read("tokens"),
      stopWords: ["a", "The", "οδος"],
      caseSensitive: r.chance(0.5),
      locale: "en_US",
    }),
  ],
  ["NGram", "tokens", (r, read) => ({ inputCol: read("tokens"), n: r.between(1, 3) })],
  [
    "HashingTF",
    "vector",
    (r, read) => ({
      inputCol: read("tokens"),
      numFeatures: r.between(1, 12),
      binary: r.chance(0.3),
    }),
  ],
  [
    "CountVectorizer",
    "vector",
    (r, read) => ({
      inputCol: read("tokens"),
      vocabSize: r.between(1, 12),
      minTF: r.pick([1, 1, 2, 0.3]),
      binary: r.chance(0.3),
    }),
  ],
];

export const MODELS: [name: string, label: string, params: Params][] = [
  [
    "classification.LogisticRegression",
    "two",
    (r, read, width) => ({ ...linear(r, read, width), threshold: r.pick([0.5, 0.3]) }),
  ],
  ["classification.LogisticRegression", "three", linear],
  ["classification.LinearSVC", "two", linear],
  ["classification.NaiveBayes", "three", () => ({ modelType: "gaussian" })],
  ["classification.DecisionTreeClassifier", "three", trees],
  [
    "classification.RandomForestClassifier",
    "two",
    (r, read, width) => ({ ...trees(r, read, width), numTrees: 3 }),
  ],
  ["classification.GBTClassifier", "two", () => ({ maxIter: 2, maxDepth: 2 })],
  ["regression.LinearRegression", "three", linear],
  [
    "regression.GeneralizedLinearRegression",
    "three",
    (r, read, width) => ({ ...linear(r, read, width), family: r.pick(["gaussian", "poisson"]) }),
  ],
  ["regression.DecisionTreeRegressor", "three", trees],
  ["regression.IsotonicRegression", "three", (r) => ({ isotonic: r.chance(0.5) })],
  [
    "regression.RandomForestRegressor",
    "three",
    (r, read, width) => ({ ...trees(r, read, width), numTrees: 4 }),
  ],
  ["regression.FMRegressor", "three", () => ({ maxIter: 2, factorSize: 2, stepSize: 0.1 })],
  [
    "classification.NaiveBayes",
    "two",
    (r) => ({ modelType: r.pick(["multinomial", "complement"]) }),
  ],
  ["clustering.BisectingKMeans", "", () => ({ k: 3, maxIter: 2 })],
  ["clustering.KMeans", "", (r) => ({ k: r.between(2, 3), maxIter: 2, initMode: "random" })],
];
