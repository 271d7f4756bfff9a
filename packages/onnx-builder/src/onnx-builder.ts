import { writeWhole } from "@pipeport/files";
import { writeModel } from "@pipeport/onnx-tools";
import type { Transformer } from "@pipeport/pipeline-model";
import type { SchemaLike } from "@pipeport/table";
import { onnxModel } from "./model.js";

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
    return writeModel(onnxModel(plan));
  }

  /** Writes the file whole or not at all, and gives its path. */
  buildFile(path: string): string {
    writeWhole([path, this.buildByteArray()]);
    return path;
  }
}
