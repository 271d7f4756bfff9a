/** Lays a model out as stages: one for each leaf of its pipelines, and one where branches meet. */

import { RefusalError } from "@pipeport/errors";
import type { Folder } from "@pipeport/files";
import {
  ANYTHING,
  type Columns,
  type Outputs,
  PipelineModel,
  predictionOutputs,
  StepStage,
} from "@pipeport/pipeline-model";
import { ops } from "@pipeport/plan";
import { readerOf } from "./classes.js";
import { type Data, holdsNumbers } from "./data/data.js";
import { inputOf, read } from "./data/input.js";
import { paramsOf } from "./dump/params.js";
import { type Dump, readDump } from "./dump/read.js";
import type { Saved } from "./dump/values.js";
import { Lowering } from "./lowering.js";
import { toleranceOf } from "./precision.js";
import { SKLEARN } from "./rules.js";
import { placesRead } from "./traces/trace.js";

const [OLDEST, NEWEST] = [3, 9];

/** Gives a stage its input, once the stages before it have been lowered. */
type Source = (columns: Columns) => Data;

export function readPipeline(folder: Folder): PipelineModel {
  const dump = readDump(folder);
  const { model, schema } = dump;
  const { version } = model;
  if (version.isBefore(1, OLDEST) || !version.isBefore(1, NEWEST + 1)) {
    const cause = `is of scikit-learn ${version.number}, and pipeport reads 1.${OLDEST} to 1.${NEWEST}`;
    throw new RefusalError("use this model", [{ subject: `the ${model.className}`, cause }]);
  }
  const layout = new Layout(dump);
  layout.end(model, (columns) => inputOf(dump, columns));
  return new PipelineModel(SKLEARN, model.className, layout.stages, { version, schema });
}

class Layout {
  readonly stages: StepStage[] = [];

  constructor(private readonly dump: Dump) {}

  /** The model, or the step that ends it. */
  end(saved: Saved, input: Source): void {
    const steps = readerOf(saved)?.sequence?.(saved) ?? [];
    const last = steps.at(-1);
    if (last) {
      const features = steps.slice(0, -1).reduce((from, at) => this.#transform(at, from), input);
      this.end(last, features);
    } else if (saved.methods.includes("predict")) {
      this.#add(saved, true, (scope, columns) =>
        predictionOutputs(scope.predict(saved, read(input(columns), columns)), columns),
      );
    } else this.#transform(saved, input, true);
  }

  #transform(saved: Saved, input: Source, isLast = false): Source {
    const { sequence, fork } = readerOf(saved) ?? {};
    if (sequence && !isLast)
      return sequence(saved).reduce((from, step) => this.#transform(step, from), input);
    if (!fork)
      return this.#stage(saved, isLast, (scope, columns) =>
        scope.transform(saved, read(input(columns), columns, placesRead(saved))),
      );
    const { branches, join } = fork(saved);
    const parts = branches.map(({ transformer, select }) => {
      const selected: Source = (columns) => select(input(columns));
      return transformer ? this.#transform(transformer, selected) : selected;
    });
    return this.#stage(saved, isLast, (scope, columns) =>
      join(
        parts.map((part) => read(part(columns), columns)),
        scope,
      ),
    );
  }

  /** Its column has the step's path. Texts get one each, as a vector cannot hold them. */
  #stage(
    saved: Saved,
    isLast: boolean,
    lower: (scope: Lowering, columns: Columns) => Data,
  ): Source {
    let made: { data: Data; names: string[] } | undefined;
    this.#add(saved, false, (scope, columns) => {
      made = undefined;
      const data = lower(scope, columns);
      const values = data.blocks.map(({ value }) => value);
      const isVector = data.blocks.every(holdsNumbers);
      if (isLast && !isVector)
        throw scope.refusal("gives texts or times, and a file's output is numbers");
      const name = isLast ? "transformed" : freeName(saved.path, columns);
      const outputs = isVector
        ? { [name]: ops.concat(values) }
        : Object.fromEntries(values.map((value, at) => [`${name}[${at}]`, value]));
      made = { data, names: Object.keys(outputs) };
      return outputs;
    });
    return (columns) => {
      // The stage was refused, and what this one says of that is not shown.
      if (!made) throw columns.error(`comes after ${saved.path}, which gave nothing.`);
      for (const name of made.names) columns.get(name, ANYTHING);
      return made.data;
    };
  }

  #add(
    saved: Saved,
    isModel: boolean,
    lower: (scope: Lowering, columns: Columns) => Outputs,
  ): void {
    const step = {
      uid: saved.path,
      className: saved.className,
      isModel,
      tolerance: toleranceOf(saved, this.dump),
      engine: saved.version.toString(),
      rules: SKLEARN,
      warnings: [],
      params: () => paramsOf(saved),
      lower: (columns: Columns): Outputs => {
        const scope = new Lowering(columns, saved, saved, this.dump);
        // Before its input is asked for, so that one refusal lists every unknown class.
        scope.reader();
        return lower(scope, columns);
      },
    };
    this.stages.push(new StepStage(step));
  }
}

/** A step may be called as a column is, or stand in two places. */
function freeName(path: string, columns: Columns): string {
  const taken = new Set([
    ...columns.names(),
    "transformed",
    "prediction",
    "probability",
    "decision",
  ]);
  let name = path;
  while (taken.has(name) || taken.has(`${name}[0]`)) name += "_";
  return name;
}
