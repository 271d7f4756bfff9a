import { writeWhole } from "@pipeport/files";
import { allNodes, type Model, runPasses, writeModel } from "@pipeport/onnx-tools";
import type { Compilable, Compiled, Plan } from "@pipeport/plan";
import type { SchemaLike } from "@pipeport/table";
import { onnxModel } from "./model.js";
import { withEarliestRelease } from "./releases/needs.js";
import { DEFAULT_RELEASE, parseRelease, spellRelease } from "./releases/release.js";
import { withScalesApart } from "./releases/unfused.js";

/** The builder makes a wide constant in the graph on purpose, so folding may add few bytes. */
const MOST_GROWTH = 1024;

export interface OnnxOptions {
  /** The release of ONNX Runtime that must run the file, such as "1.8". */
  readonly onnxRuntime?: string;
  /** For the file to record. */
  readonly warnings?: readonly string[];
}

/** The graph that is written. No pass may change a bit of an answer, or a column's name. */
export function optimizedModel(
  plan: Plan,
  { onnxRuntime, warnings = [] }: OnnxOptions = {},
): Model {
  const release = parseRelease(onnxRuntime);
  const keep = plan.columns.map(({ name }) => name);
  const built = onnxModel(plan, release, warnings);
  const { model } = runPasses(built, { exact: true, keep, maxGrowth: MOST_GROWTH });
  // SynapseML cuts a graph down to the outputs that are fetched, and forgets their shapes, which an
  // old release cannot infer again.
  const valueInfo = release < DEFAULT_RELEASE ? model.graph.outputs : undefined;
  const graph = { ...withScalesApart(model.graph), valueInfo };
  return withEarliestRelease({ ...model, graph }, spellRelease(release));
}

/** What a user of a file should know of its operators. */
export function vendorNotes(model: Model): string[] {
  const vendors = allNodes(model.graph).filter(({ domain }) => domain === "com.microsoft");
  const names = [...new Set(vendors.map(({ opType }) => opType))].join(" and ");
  const note = `The ONNX file uses ${names} from com.microsoft, which ONNX Runtime has and others may not.`;
  return names ? [note] : [];
}

/** Writes a fitted pipeline as ONNX, in double precision. */
export class OnnxBuilder {
  #select: readonly string[] | undefined;
  #onnxRuntime: string | undefined;

  /** Without a schema, the input types are those that the stages imply. */
  constructor(
    private readonly schema: SchemaLike | undefined,
    private readonly pipelineModel: Compilable,
  ) {}

  /** Picks the output columns. The default is the last model's outputs. */
  select(...columns: readonly string[]): this {
    this.#select = columns;
    return this;
  }

  /** The release of ONNX Runtime that must run the file, such as "1.8". The default is "1.17". */
  setOnnxRuntime(release: string): this {
    parseRelease(release);
    this.#onnxRuntime = release;
    return this;
  }

  /** What a user of the file should know: the warnings that `convert` gives. */
  getWarnings(): string[] {
    const compiled = this.#compile();
    return [...compiled.warnings, ...vendorNotes(this.#model(compiled))];
  }

  buildByteArray(): Uint8Array {
    return writeModel(this.#model(this.#compile()));
  }

  /** Writes the file whole or not at all, and gives its path. */
  buildFile(path: string): string {
    writeWhole([path, this.buildByteArray()]);
    return path;
  }

  #model({ plan, warnings }: Compiled): Model {
    return optimizedModel(plan, { onnxRuntime: this.#onnxRuntime, warnings });
  }

  #compile(): Compiled {
    return this.pipelineModel.compile({ schema: this.schema, select: this.#select });
  }
}
