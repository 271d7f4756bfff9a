/** Draws the stages of a pipeline. */
import type { Random } from "../random.js";
import { FEATURES, type Kind, MODELS, type Reader } from "./stage-params.js";

export interface Stage {
  /** Its name under `org.apache.spark.ml`. */
  readonly class: string;
  readonly params: object;
}

export interface Stages {
  readonly stages: readonly Stage[];
  /** The columns to compare. */
  readonly outputs: readonly string[];
}

const INPUTS: Record<Kind, string[]> = {
  number: ["Age", "x", "n"],
  string: ["City", "kind"],
  text: ["note"],
  vector: ["Vec"],
  index: [],
  tokens: [],
};

/** Each stage mostly reads what the one before it wrote. One whose input is lacking is put off. */
export function drawStages(random: Random, width: number, only?: readonly string[]): Stages {
  const columns = structuredClone(INPUTS);
  const stages: Stage[] = [];
  let outputs = [""];
  const read: Reader = (kind) => {
    if (columns[kind].length === 0)
      add(
        FEATURES.filter(([name]) =>
          (kind === "index" ? /^(StringIndexer|Bucketizer)/ : /Tokenizer/).test(name),
        ),
      );
    const name = random.chance(0.7) ? columns[kind].at(-1) : random.pick(columns[kind]);
    return String(random.chance(0.03) ? name?.toUpperCase() : name);
  };
  const add = (among: typeof FEATURES) => {
    const [name, gives, draw] = random.pick(among);
    const params = draw(random, read, width);
    const outputCol =
      gives === "number" && random.chance(0.2) && !columns.number.includes("age")
        ? "age"
        : `Out${stages.length}`;
    stages.push({ class: `feature.${name}`, params: { ...params, outputCol } });
    columns[gives].push(outputCol);
    outputs = [outputCol];
  };
  const named = FEATURES.filter(([name]) => only?.includes(name));
  if (random.chance(0.4)) add(FEATURES.slice(0, 1));
  for (let left = random.between(1, 2); left > 0; left--)
    add(left === 1 && named.length > 0 ? named : FEATURES);
  if (random.chance(0.25)) {
    const [name, labelCol, draw] = random.pick(MODELS);
    stages.push({
      class: name,
      params: {
        ...draw(random, read, width),
        featuresCol: read("vector"),
        ...(labelCol && { labelCol }),
      },
    });
    outputs = ["prediction", ...(/^class(?!.*SVC)/.test(name) ? ["probability"] : [])];
  }
  return { stages, outputs };
}
