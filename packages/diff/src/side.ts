import type { ClassColumn } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import { labelsOf } from "@pipeport/onnx-scorer";
import { type Compiled, type Scorer, soleTarget } from "@pipeport/plan";
import { type ScorerOptions, type Source, scorerOf } from "@pipeport/runtime";
import { type Cell, type Field, isIntegral, scalarsOf, type Table } from "@pipeport/table";

/** One of the two models, ready to score. */
export interface Side {
  readonly source: Source;
  readonly compiled?: Compiled;
  readonly scorer: Scorer;
  readonly classes?: readonly string[];
  /** The output that holds a class, and whether it holds that as an index among `classes`. */
  readonly classColumn?: { readonly name: string; readonly isIndex: boolean };
}

export async function sideOf(source: Source, options: ScorerOptions): Promise<Side> {
  const compiled = source.model.plan?.(options);
  const scorer = await scorerOf(source, options, compiled);
  if (!compiled) {
    const { name, labels } = classColumnOf(source, options) ?? {};
    const classes = labels ?? scorer.outputs.map(labelsOf).find(Boolean);
    const classColumn = name === undefined ? undefined : { name, isIndex: !!labels };
    return { source, scorer, classes: classes?.map(String), classColumn };
  }
  const { plan } = compiled;
  const target = soleTarget(plan);
  const [predicted, ...others] = target ? [target] : (compiled.predicted?.() ?? []);
  const output = target?.classes && plan.outputs.find(({ value }) => value === target.prediction);
  return {
    source,
    compiled,
    scorer,
    classes: others.length === 0 ? predicted?.classes?.map(String) : undefined,
    classColumn: output && { name: output.name, isIndex: target.predictionIs === "index" },
  };
}

/** A file may have been converted without it. */
function classColumnOf({ model }: Source, options: ScorerOptions): ClassColumn | undefined {
  try {
    return model.classColumn?.(options);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** An output, or one class's part of it, in terms that do not hang on the order of the classes. */
export interface Reading {
  readonly name: string;
  readonly isLabel: boolean;
  cellAt(scores: Table, row: number): Cell;
}

/** A model that does not name its classes is taken to have the other's. */
export function readingsOf(side: Side, other: Side): Reading[] {
  const classes = side.classes ?? other.classes ?? [];
  const classColumn = side.classColumn ?? (side.classes ? undefined : other.classColumn);
  const isByClass = ({ name, type }: Field): boolean =>
    type.kind === "vector" &&
    type.size === classes.length &&
    [side, other].every(
      ({ compiled }) =>
        compiled?.plan.outputs.find((own) => own.name === name)?.stage?.isModel !== false,
    );
  return side.scorer.outputs.flatMap((field): Reading | Reading[] => {
    const { name, type } = field;
    const cellAt = (scores: Table, row: number): Cell => scores.cell(name, row);
    if (isByClass(field)) {
      return classes.map((label, slot) => ({
        name: `${name}(${label})`,
        isLabel: false,
        cellAt: (scores, row) => scalarsOf(cellAt(scores, row))[slot] ?? null,
      }));
    }
    if (name === classColumn?.name && classColumn.isIndex)
      return {
        name,
        isLabel: true,
        cellAt: (scores, row) => classes[Number(cellAt(scores, row) ?? -1)] ?? null,
      };
    const isLabel =
      name === classColumn?.name || ["string", "boolean"].includes(type.kind) || isIntegral(type);
    return { name, isLabel, cellAt };
  });
}
