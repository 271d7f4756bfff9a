/** Draws a pipeline for `export`: any other, and often with SQL on dates before it or a booster after. */
import { parseSchema } from "@pipeport/table";
import type { JsonRow } from "../oracle.js";
import type { Random } from "../random.js";
import { COLUMNS, drawRows, ZONES } from "../values.js";
import { type DrawnPipeline, drawPipeline, drawPipelineRows } from "./pipelines.js";
import type { Stage, Stages } from "./stages.js";

const TIMES = COLUMNS.filter(({ name }) => name === "d" || name === "ts");
const TIME_SCHEMA = parseSchema("d date, ts timestamp, day string, epoch long");
const OF_TIMES = [
  "month(to_date(day, 'yyyy-MM-dd'))",
  "dayofweek(to_timestamp(day, 'yyyy-MM-dd'))",
  "datediff(d, to_date(day))",
  "unix_timestamp(day, 'yyyy-MM-dd') / 86400",
  "hour(from_unixtime(epoch))",
  "int(from_unixtime(epoch, 'HH'))",
  "int(date_format(ts, 'yyyyMM'))",
  "hour(ts) + minute(ts) / 60",
  "weekofyear(d)",
  "months_between(ts, d)",
  "datediff(last_day(d), add_months(d, n))",
  "dayofyear(date_trunc('week', ts))",
  "hour(from_utc_timestamp(ts, 'Asia/Tokyo'))",
  "if(ts > d + INTERVAL 90 DAYS, 1, 0)",
];

export interface ExportPipeline extends DrawnPipeline {
  /** The rows that are given to `export`, which does not see `rows`. */
  readonly frame: readonly JsonRow[];
  readonly timeZone: string;
  readonly ansi: boolean;
  /** Now and then fewer than the frame has, so that some must be chosen. */
  readonly sampleRows: number;
}

export function drawExportPipeline(random: Random): ExportPipeline {
  const drawn = drawPipeline(random);
  const withTimes = (rows: readonly JsonRow[]): JsonRow[] =>
    rows.map((row) => ({ ...row, ...drawTimes(random) }));
  const dated = random.chance(0.3) ? afterDates(drawn, random) : drawn;
  const training = withTimes(drawn.training);
  const odd = drawPipelineRows(random, 6, drawn.width, random.pick([0, 0.1]));
  return {
    ...drawn,
    ...(random.chance(0.15) ? withBooster(dated, random) : dated),
    schema: [...drawn.schema, ...TIME_SCHEMA],
    training,
    frame: [...training, ...withTimes(odd)],
    rows: withTimes(drawn.rows),
    timeZone: random.pick(ZONES),
    ansi: random.chance(0.5),
    sampleRows: random.chance(0.15) ? 24 : 1000,
  };
}

function drawTimes(random: Random): JsonRow {
  const epoch = random.between(0, 2e9);
  const day = new Date(random.between(0, 2e9) * 1000).toISOString().slice(0, 10);
  return { ...drawRows(random, TIMES, 1)[0], day, epoch };
}

/** The column is an output, and takes the place of `x` where a stage reads that. */
function afterDates({ stages, outputs }: Stages, random: Random): Stages {
  const statement = `SELECT *, double(${random.pick(OF_TIMES)}) AS timed FROM __THIS__`;
  const later: Stage[] = JSON.parse(JSON.stringify(stages).replaceAll('"x"', '"timed"'));
  return {
    stages: [{ class: "feature.SQLTransformer", params: { statement } }, ...later],
    outputs: [...outputs, "timed"],
  };
}

/** It takes the place of any other model. */
function withBooster({ stages, outputs }: Stages, random: Random): Stages {
  const inputCols = ["Age", "n", "Vec", ...outputs.filter((name) => name === "timed")];
  const [name, label] = random.pick([
    ["Regressor", "three"],
    ["Classifier", "two"],
    ["Classifier", "three"],
  ]);
  const booster = {
    features_col: "boosted",
    label_col: label,
    n_estimators: random.between(1, 12),
    max_depth: random.between(1, 4),
    ...(random.chance(0.3) && { missing: 0 }),
  };
  return {
    stages: [
      ...stages.filter((stage) => stage.class.startsWith("feature.")),
      {
        class: "feature.VectorAssembler",
        params: { inputCols, outputCol: "boosted", handleInvalid: random.pick(["keep", "skip"]) },
      },
      { class: `xgboost.spark.SparkXGB${name}`, params: booster },
    ],
    outputs: ["prediction", ...(name === "Classifier" ? ["probability"] : [])],
  };
}
