import type { ClassColumn } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import { type Scorer, soleTarget } from "@pipeport/plan";
import { Table, types } from "@pipeport/table";
import type { ScorerOptions } from "./scorers.js";
import type { Source } from "./source.js";

/** What Spark's users call the column that IndexToString makes of a prediction. */
const LABEL = { name: "predictedLabel", type: types.string };

/** The scorer that `open` gives, with the label of each row's class as one more column. */
export async function withClassLabel(
  source: Source,
  options: ScorerOptions,
  open: (options: ScorerOptions) => Promise<Scorer>,
): Promise<Scorer> {
  const prediction = classColumnOf(source, { ...options, select: undefined });
  if (!prediction) {
    throw new InputError(
      `${source.path} is no classifier whose prediction is the index of a label, so it has no ` +
        "class label to add. For a network's scores, see --argmax.",
    );
  }
  const { name: column, labels: classes, outputs } = prediction;
  const asked = options.select?.length ? options.select : outputs.map(({ name }) => name);
  const shown = asked.filter((name) => name !== LABEL.name);
  const scorer = await open({ ...options, select: [...new Set([...shown, column])] });
  const labelled = (scores: Table): Table => {
    const values = Array.from({ length: scores.rowCount }, (_, row) => {
      const cell = scores.cell(column, row);
      const label = classes && cell !== null ? classes[Number(cell)] : cell;
      return label === null || label === undefined ? null : String(label);
    });
    const { schema, columns, rowCount, faults } = scores.select(
      scores.schema
        .map(({ name }) => name)
        .filter((name) => name !== column || shown.includes(name)),
    );
    return new Table([...schema, LABEL], [...columns, { kind: "text", values }], rowCount, faults);
  };
  return {
    ...scorer,
    // Another thread would score by the plan alone.
    plan: undefined,
    forFile: undefined,
    outputs: labelled(Table.fromRows([], scorer.outputs)).schema,
    score: async (table) => labelled(await scorer.score(table)),
  };
}

function classColumnOf(source: Source, options: ScorerOptions): ClassColumn | undefined {
  const { model } = source;
  if (model.classColumn) return model.classColumn(options);
  const plan = model.plan?.(options).plan;
  const target = plan && soleTarget(plan);
  const column =
    target?.classes && plan?.columns.findLast(({ value }) => value === target.prediction);
  if (!plan || !column) return undefined;
  const labels = target.predictionIs === "index" ? target.classes : undefined;
  return { name: column.name, labels, outputs: plan.outputs };
}
