import { FILE_FORMATS, type FileFormat, ModelFile } from "@pipeport/engine-api";
import { RefusalError } from "@pipeport/errors";
import type { Compiled, Plan } from "@pipeport/plan";
import { planScorer, type Scorer } from "@pipeport/plan";
import type { ScorerOptions, Source } from "@pipeport/runtime";
import { engineOf, fileSource, joined, openFile, scorerOf, withSampleOf } from "@pipeport/runtime";
import { type ReadOptions, Rows, type Table, toSchema, types } from "@pipeport/table";
import { buildArtifact } from "./artifact.js";

export interface VerifyOptions extends ScorerOptions, ReadOptions {
  /** The file of rows to score. */
  readonly input: string;
  /** The engine's answers, row by row. Without them, the first model's answers are the reference. */
  readonly expected?: string;
  readonly tolerance?: number;
  /** @internal Whether a file may mark a row invalid that has a value which it cannot hold. */
  readonly filesMayReject?: boolean;
  /** @internal How many of the last rows are probes, where it is known that the rest are not. */
  readonly probes?: number;
  /** @internal Those that are made in memory, where no file is given. The default is both. */
  readonly formats?: readonly FileFormat[];
}

export const STATUS = { name: "$status", type: types.string };

/** The forms of a model that `verify` compares. */
export interface Forms {
  /** The paths of the models that are scored as they are, and not converted. */
  readonly files: readonly string[];
  /** The models to convert, joined, or else the first file. */
  readonly source: Source;
  /** Of `source`, if it offers a plan. */
  readonly compiled?: Compiled;
  readonly first: Scorer;
  /** Only that of a model to convert. */
  readonly plan?: Plan;
  /** The loosest that any of the engines needs. */
  readonly tolerance?: number;
  /** The form that is a check's subject. */
  scorerFor(subject: string, select: readonly string[]): Promise<Scorer>;
}

export async function openForms(paths: readonly string[], given: VerifyOptions): Promise<Forms> {
  const opened = new Map<string, Source>();
  const files: string[] = [];
  for (const file of paths.map(ModelFile.at)) {
    const isConverted = engineOf(file).format !== undefined;
    try {
      opened.set(file.path, await openFile(file, given));
    } catch (error) {
      // A refusal of a file in one of our formats is one check's result, and is met again in its turn.
      if (!isConverted || !(error instanceof RefusalError)) throw error;
    }
    if (isConverted || !opened.get(file.path)?.model.plan) files.push(file.path);
  }
  const recorded = [...opened.values()].find(({ model }) => model.timeZone)?.model.timeZone;
  const options = { ...given, timeZone: given.timeZone ?? recorded };
  const open = async (path: string): Promise<Source> =>
    opened.get(path) ?? openFile(ModelFile.at(path), options);
  const planned = await Promise.all(paths.filter((path) => !files.includes(path)).map(open));
  const source = await joined(planned.length > 0 ? planned : [await open(paths[0])], options);
  const compiled = source.model.plan?.(await withSampleOf(source, options, options.input, options));
  const plan = planned.length > 0 ? compiled?.plan : undefined;
  const tolerances = [...opened.values()].flatMap(({ model }) => model.tolerance ?? []);
  const tolerance = tolerances.length > 0 ? Math.max(...tolerances) : undefined;
  const first = plan ? planScorer(plan) : await scorerOf(source, options);
  async function scorerFor(subject: string, select: readonly string[]): Promise<Scorer> {
    if (files.includes(subject)) return scorerOf(await open(subject), { select });
    const format = FILE_FORMATS.find((each) => each === subject);
    if (!plan || !format) return first;
    return scorerOf(await fileSource(format, buildArtifact(plan, format).file, format), { select });
  }
  return { files, source, compiled, first, plan, tolerance, scorerFor };
}

/** The rows as `verify` reads them: one that does not fit keeps its place, with a fault. */
export async function readInput(scorer: Scorer, options: VerifyOptions): Promise<Table> {
  const columns = options.schema === undefined ? undefined : toSchema(options.schema);
  const categories = (column: string): readonly string[] => scorer.categories?.(column) ?? [];
  const timeZone = scorer.timeZone ?? options.timeZone;
  const rows = await Rows.open(options.input, scorer.inputs, {
    columns,
    categories,
    ...options,
    timeZone,
  });
  const has = (name: string): boolean => rows.names.position(name) !== undefined;
  const schema = scorer.inputsFor?.(() => rows.sampled(), has) ?? scorer.inputs;
  return rows.whole(schema);
}
