import { InputError, quote, RefusalError } from "@pipeport/errors";
import { type ExplainOptions, explanationColumns, explanationOf } from "@pipeport/explain";
import { asInputs, type Compiled, type CompileOptions, nodesOf, withOutputs } from "@pipeport/plan";
import { type ReadOptions, readWholeTable } from "@pipeport/table";
import type { Source } from "./source.js";

export interface ExplanationOptions extends ExplainOptions {
  /** A file of rows, from whose mean a linear model's contributions count. The default is from 0. */
  readonly reference?: string;
  /** @internal How that file is spelt. */
  readonly referenceOptions?: ReadOptions;
}

/** Whether the options ask for an explanation. Throws if they make no sense together. */
export function isExplaining({
  explain,
  reasons,
  against,
  reference,
}: ExplanationOptions): boolean {
  if (
    reasons !== undefined &&
    !(Number.isInteger(reasons) && reasons > 0 && reasons <= MOST_REASONS)
  )
    throw new InputError(`--reasons takes a whole number from 1 to ${MOST_REASONS}.`);
  if (against !== undefined && !reasons) throw new InputError("--against goes with --reasons.");
  if (explain || reasons) return true;
  if (reference !== undefined)
    throw new InputError("--reference goes with --explain or --reasons.");
  return false;
}

const MOST_REASONS = 100;

/** The model's plan, with the columns that explain its answers after the others. */
export async function compileExplained(
  { path, engine, model }: Source,
  options: CompileOptions & ExplanationOptions,
): Promise<Compiled> {
  if (!model.plan) {
    const cause = `is ${engine?.reads}, which keeps neither cover nor the columns behind its features`;
    const remedy =
      "Explain the model that it was made from. A file from convert --explain needs no flag.";
    throw new RefusalError("explain this model", [{ subject: path, cause, remedy }]);
  }
  const usual = model.plan({ ...options, select: undefined });
  const selected = options.select === "all" || !options.select?.length ? undefined : options.select;
  // The prediction is explained whether or not it is among the columns.
  const select = [...(selected ?? []), ...usual.plan.outputs.map(({ name }) => name)];
  const compiled = selected ? model.plan({ ...options, select }) : usual;
  const { plan } = compiled;
  const reference =
    options.reference === undefined
      ? undefined
      : asInputs(
          await readWholeTable(options.reference, plan.inputs, {
            ...options.referenceOptions,
            timeZone: plan.timeZone,
          }),
          plan,
        );
  const explanation = explanationOf(compiled, reference);
  const added = explanationColumns(explanation, options);
  const kept = plan.outputs.slice(0, selected && new Set(selected).size);
  const clash = added.find(({ name }) =>
    [...plan.inputs, ...kept].some((own) => own.name === name),
  );
  if (clash)
    throw new InputError(
      `The model has a column ${quote(clash.name)} of its own, which an explanation would replace.`,
    );

  const origins = new Map(plan.origins);
  const { stage } = explanation;
  for (const node of nodesOf(
    added.map(({ value }) => value),
    (known) => origins.has(known),
  ))
    if (stage && node.inputs.length > 0) origins.set(node, stage);
  return {
    ...compiled,
    plan: withOutputs({ ...plan, origins }, [...kept, ...added]),
    warnings: [...compiled.warnings, ...explanation.warnings],
  };
}
