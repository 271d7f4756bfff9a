/** For each operator: when it leaves every row's items to that row. One that is not listed never does. */
import { BROADCASTING, each, UNARY, words } from "../inference/rules/elementwise.js";
import type { Site } from "../inference/site.js";
import { product, type Shape } from "../inference/sizes.js";
import { BATCH, paddedAxes } from "./mixing.js";

/** A node, with the axis of the rows in each input that comes from them. */
export interface Use {
  readonly site: Site;
  readonly axes: readonly (number | undefined)[];
  readonly output: Shape;
}

type Rule = (use: Use) => boolean;

/** The one axis whose size is that of the batch, or a multiple of it. */
export function rowAxis(shape: Shape | undefined): number | undefined {
  const factors = shape?.map((size) => String(size).split("*")) ?? [];
  const isSingle = factors.flat().filter((factor) => factor === BATCH).length === 1;
  return isSingle ? factors.findIndex((own) => own.includes(BATCH)) : undefined;
}

/** The inputs that come from the rows: each one's shape, and its axis of rows. */
function fedOf({ site, axes }: Use): { at: number; axis: number; shape: Shape }[] {
  return axes.flatMap((axis, at) =>
    axis === undefined ? [] : { at, axis, shape: site.shape(at) ?? [] },
  );
}

/** An operator that cuts, joins, repeats or reduces the rows changes the size of their axis. */
const keepsSize: Rule = (use) => {
  const size = use.output[rowAxis(use.output) ?? -1];
  return fedOf(use).every(({ axis, shape }) => shape[axis] === size);
};

const aligned: Rule = (use) => {
  const fromEnd = use.output.length - (rowAxis(use.output) ?? 0);
  return keepsSize(use) && fedOf(use).every(({ axis, shape }) => shape.length - axis === fromEnd);
};

const onlyFirst: Rule = (use) => keepsSize(use) && fedOf(use).every(({ at }) => at === 0);

const alongOthers =
  (axesOf: (site: Site) => readonly number[] | undefined, rule = onlyFirst): Rule =>
  (use) => {
    const [rank, own] = [use.site.shape(0)?.length ?? 0, use.axes[0]];
    return rule(use) && !!axesOf(use.site)?.every((axis) => (axis + rank) % rank !== own);
  };

const axisOr = (otherwise: number) => (site: Site) => [site.number("axis", otherwise)];

/** An operator that takes its first axis for the batch. */
const bySample: Rule = (use) =>
  onlyFirst(use) && use.axes[0] === 0 && (use.site.shape(0)?.length ?? 0) > 1;

/** The items of a row stay together if as many stand before the rows' axis as did. */
const reshaping: Rule = ({ site, axes: [axis], output }) => {
  const before = axis === undefined ? undefined : product(site.shape(0)?.slice(0, axis) ?? []);
  return before !== undefined && before === product(output.slice(0, rowAxis(output)));
};

const matrixProduct: Rule = (use) =>
  keepsSize(use) &&
  fedOf(use).every(({ at, axis, shape }) => axis !== Math.max(0, shape.length - 1 - at)) &&
  (fedOf(use).length === 1 || aligned(use));

const gather: Rule = (use) =>
  use.axes[0] === undefined ? keepsSize(use) : alongOthers(axisOr(0))(use);

/** Each index picks along one axis, and keeps its own place on the others. */
const byElement: Rule = (use) => {
  const [data = [], own] = [use.site.shape(0), rowAxis(use.output)];
  const axis = (use.site.number("axis", 0) + data.length) % data.length;
  if (rowAxis(data) !== undefined) return aligned(use) && rowAxis(data) === own && axis !== own;
  return use.site.operator === "GatherElements" && axis === own;
};

/** Every input must call the rows by the letter that the output does. */
const einsum: Rule = (use) => {
  const [operands, result = ""] = use.site.text("equation", "").replaceAll(" ", "").split("->");
  const [terms, letter] = [operands.split(","), result[rowAxis(use.output) ?? 0]];
  return (
    keepsSize(use) &&
    !operands.includes(".") &&
    fedOf(use).every(({ at, axis }) => terms[at]?.[axis] === letter)
  );
};

const recurrent: Rule = (use) => use.axes[0] === 1 - use.site.number("layout", 0) && keepsSize(use);

const ml = (names: string): string[] => words(names).map((name) => `ai.onnx.ml.${name}`);

const RULES: Readonly<Record<string, Rule>> = {
  ...each([...UNARY, ...BROADCASTING, ...words("Identity Clip PRelu CastLike Concat")], aligned),
  ...each(ml("Binarizer CategoryMapper LabelEncoder OneHotEncoder"), onlyFirst),
  ...each(words("Dropout QuantizeLinear DequantizeLinear StringSplit Transpose"), onlyFirst),
  ...each(words("Squeeze Unsqueeze Split Tile Expand OneHot ArgMax ArgMin"), onlyFirst),
  ...each(
    words("L1 L2 LogSum LogSumExp Max Mean Min Prod Sum SumSquare").map((name) => `Reduce${name}`),
    onlyFirst,
  ),
  ...each(["Reshape", "Flatten"], reshaping),
  ...each(["MatMul", "MatMulInteger"], matrixProduct),
  ...each(["TopK", "LpNormalization"], alongOthers(axisOr(-1))),
  ...each(["GatherElements", "ScatterElements"], byElement),
  ...each(["GRU", "LSTM", "RNN"], recurrent),
  ...each(
    [
      ...words(`AveragePool BatchNormalization Conv ConvInteger ConvTranspose DepthToSpace LpPool LRN
        GlobalAveragePool GlobalLpPool GlobalMaxPool GroupNormalization InstanceNormalization MaxPool
        QLinearConv QLinearMatMul Resize SpaceToDepth TfIdfVectorizer Upsample
        Softmax LogSoftmax Hardmax LayerNormalization RMSNormalization`),
      ...ml(`ArrayFeatureExtractor Imputer LinearClassifier LinearRegressor Normalizer Scaler
        SVMClassifier SVMRegressor TreeEnsemble TreeEnsembleClassifier TreeEnsembleRegressor`),
    ],
    bySample,
  ),
  "ai.onnx.ml.FeatureVectorizer": aligned,
  Gather: gather,
  Gemm: (use) =>
    keepsSize(use) && use.axes[0] === use.site.number("transA", 0) && use.axes[1] === undefined,
  CumSum: alongOthers((site) => site.integers(1)),
  Slice: (use) => {
    const { site, axes } = use;
    const steps = site.list("steps", 4, []);
    const backwards = steps?.flatMap((step, at) =>
      step > 0 ? [] : (site.list("axes", 3)?.[at] ?? at),
    );
    return axes[0] !== undefined && alongOthers(() => backwards)(use);
  },
  Pad: (use) => onlyFirst(use) && paddedAxes(use.site)?.includes(use.axes[0] ?? 0) === false,
  Einsum: einsum,
};

export function isRowWise(use: Use): boolean {
  const { operator } = use.site;
  return (
    rowAxis(use.output) !== undefined && Object.hasOwn(RULES, operator) && RULES[operator](use)
  );
}
