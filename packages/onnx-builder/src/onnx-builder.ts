import { writeWhole } from "@pipeport/files";
import { type Model, runPasses, writeModel } from "@pipeport/onnx-tools";
import type { Plan, Transformer } from "@pipeport/pipeline-model";
import type { SchemaLike } from "@pipeport/table";
import { onnxModel } from "./model.js";

/** The builder makes a wide constant in the graph on purpose, so folding may add few bytes. */
const MOST_GROWTH = 1024;

/** The graph that is written. No pass may change a bit of an answer, or a column's name. */
export function optimizedModel(plan: Plan): Model {
  const keep = plan.columns.map(({ name }) => name);
  return runPasses(onnxModel(plan), { exact: true, keep, maxGrowth: MOST_GROWTH }).model;
}

/** Writes a fitted pipeline as ONNX, in double precision. */
export class OnnxBuilder {
  #select: readonly string[] | undefined;

  /** Without a schema, the input types are those that the stages imply. */
  constructor(
    private readonly schema: SchemaLike | undefined,
    private readonly pipelineModel: Transformer,
  ) {}

  /** Picks the output columns. The default is the last model's outputs. */
  select(...columns: readonly string[]): this {
    this.#select = columns;
    return this;
  }

  buildByteArray(): Uint8Array {
    const { plan } = this.pipelineModel.compile({ schema: this.schema, select: this.#select });
    return writeModel(optimizedModel(plan));
  }

  /** Writes the file whole or not at all, and gives its path. */
  buildFile(path: string): string {
    writeWhole([path, this.buildByteArray()]);
    return path;
  }
}
