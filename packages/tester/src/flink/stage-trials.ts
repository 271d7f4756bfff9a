/** Has Flink ML fit drawn stages on odd rows, and score others. */
import { rmSync } from "node:fs";
import { parseSchema } from "@pipeport/table";
import { answerIn, type JsonRow, type Oracle, type Reply } from "../oracle.js";
import type { Random } from "../random.js";
import type { Result } from "../report.js";
import { type Trial, tryAllLegs } from "../trial.js";

const SIZE = 3;
const NUMBERS = [0, 0, 1, 1, 2, -1, 0.1, 2.5, -7.25, 100];
const one = { inputCol: ["v"], outputCol: ["result"] };
const scalars = [["x"], ["f"], ["k"]];
const several = { inputCols: scalars, outputCols: [["result"]] };
const flags = [true, false];
const handleInvalid = ["error", "skip", "keep"];
const pairs = [
  ["x", "k"],
  ["flag", "x"],
  ["f", "x"],
  ["k", "s"],
];

/** Each stage, with the values to draw for each param. */
const STAGES: [string, Record<string, unknown[]>][] = [
  ["standardscaler.StandardScaler", { ...one, withMean: flags, withStd: flags }],
  ["robustscaler.RobustScaler", { ...one, withCentering: flags, withScaling: flags }],
  ["minmaxscaler.MinMaxScaler", { ...one, min: [0, -1] }],
  ["maxabsscaler.MaxAbsScaler", one],
  ["idf.IDF", { ...one, minDocFreq: [0, 5] }],
  ["normalizer.Normalizer", { ...one, p: [1, 2, 3] }],
  ["polynomialexpansion.PolynomialExpansion", { ...one, degree: [1, 2] }],
  ["dct.DCT", { ...one, inverse: flags }],
  ["vectorslicer.VectorSlicer", { ...one, indices: [[0], [2, 0]] }],
  ["elementwiseproduct.ElementwiseProduct", { ...one, scalingVec: [{ values: [2, 0, -1] }] }],
  ["kbinsdiscretizer.KBinsDiscretizer", { ...one, strategy: ["uniform", "quantile"] }],
  ["vectorindexer.VectorIndexer", { ...one, handleInvalid, maxCategories: [4, 20] }],
  ["variancethresholdselector.VarianceThresholdSelector", { ...one, varianceThreshold: [0, 5] }],
  [
    "imputer.Imputer",
    { ...several, inputCols: [["x"]], missingValue: [0, 1], strategy: ["mean", "median"] },
  ],
  [
    "binarizer.Binarizer",
    { ...several, inputCols: [...scalars, ["v"]], thresholds: [[0], [0.1], [-1]] },
  ],
  ["bucketizer.Bucketizer", { ...several, handleInvalid, splitsArray: [[[-1, 0, 0.1, 2]]] }],
  ["stringindexer.StringIndexer", { ...several, inputCols: [...scalars, ["s"]], handleInvalid }],
  [
    "interaction.Interaction",
    {
      inputCols: [
        ["x", "v"],
        ["f", "k"],
        ["v", "v"],
      ],
      outputCol: ["result"],
    },
  ],
  [
    "vectorassembler.VectorAssembler",
    { inputCols: pairs, inputSizes: [[1, 1]], outputCol: ["result"], handleInvalid },
  ],
  [
    "vectorassembler.VectorAssembler",
    { inputCols: [["v", "x"]], inputSizes: [[SIZE, 1]], outputCol: ["result"], handleInvalid },
  ],
];

const columns = {
  x: "double",
  f: "float",
  k: "integer",
  flag: "boolean",
  s: "string",
  v: `vector(${SIZE})`,
};
const schema = parseSchema(
  Object.entries(columns)
    .map((entry) => entry.join(" "))
    .join(", "),
);

/** `nulls` is the share of cells that are null. */
function drawRow(random: Random, nulls: number): JsonRow {
  const number = () => (random.chance(0.04) ? "NaN" : random.pick(NUMBERS));
  const slots = random.list(SIZE, number);
  const indices = [...slots.keys()].filter((slot) => slots[slot] !== 0);
  const sparse = { size: SIZE, indices, values: indices.map((slot) => slots[slot]) };
  const row = {
    x: number(),
    f: number(),
    k: random.between(-1, 3),
    flag: random.chance(0.5),
    s: random.pick(["a", "b", "", "😀"]),
    v: random.chance(0.5) ? slots : sparse,
  };
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [name, random.chance(nulls) ? null : value]),
  );
}

/** `model` is a folder to save in. */
export async function* flinkStageTrials(
  flink: Oracle,
  random: Random,
  model: string,
): AsyncGenerator<Result> {
  for (let turn = random.between(0, STAGES.length); ; turn++) {
    const [stage, choices] = STAGES[turn % STAGES.length];
    const drawn = Object.entries(choices).map(([name, values]) => [name, random.pick(values)]);
    const params = Object.fromEntries(drawn);
    rmSync(model, { recursive: true, force: true });
    const training = random.list(12, () => drawRow(random, 0));
    if ((await flink.ask({ model, stage, params, columns, rows: training })).error) continue;
    const rows = random.list(8, () => drawRow(random, 0.05));
    const answer = answerIn(await replyTo(rows, flink, model));
    if (!answer) continue;
    const about = `${stage} ${JSON.stringify(params)}`;
    const trial: Trial = { about, engine: "Flink", model, schema, rows, settings: {}, answer };
    yield { trial, outcome: await tryAllLegs(trial) };
  }
}

/** Halves the rows until those that fail the job stand alone. */
async function replyTo(rows: readonly JsonRow[], flink: Oracle, model: string): Promise<Reply> {
  const { error, ...reply } = await flink.ask({ model, columns, rows });
  if (!error) return reply;
  if (rows.length === 1) return { ...reply, rows: [{ $status: "invalid", $reason: error }] };
  const first = await replyTo(rows.slice(0, rows.length >> 1), flink, model);
  const second = await replyTo(rows.slice(rows.length >> 1), flink, model);
  return { ...first, ...second, rows: [first, second].flatMap((half) => half.rows ?? []) };
}
