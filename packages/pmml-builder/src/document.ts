import { contractOfPlan, type FieldRoles, ROW_CAUSE, ROW_STATUS } from "@pipeport/contract";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import {
  describeStage,
  type Guard,
  type Plan,
  type PlanColumn,
  planForFiles,
  rootsOf,
  soleTarget,
} from "@pipeport/plan";
import type { Table } from "@pipeport/table";
import { dataFieldElement, dataFieldsOf, type FieldNames } from "./data-fields.js";
import { translate, translateSlot } from "./expressions.js";
import { LAST } from "./fields.js";
import { header } from "./header.js";
import { withFiniteMargins } from "./infinite-margins.js";
import { numericInput } from "./inputs.js";
import { modelTarget } from "./model-target.js";
import { chain } from "./models/chain.js";
import { closingModel } from "./models/last-model.js";
import type { TargetField } from "./models/segment.js";
import { type OptionRule, optionsFor } from "./options.js";
import { type Output, Outputs, outputNames } from "./outputs.js";
import { canHoldPlainly, Roles } from "./roles.js";
import { RowStatus } from "./row-status.js";
import { ScoredRows } from "./scored-rows.js";
import { withScorerTests } from "./scorer-tests.js";
import { withTextLimits } from "./text-limits.js";
import { modelVerification, type Tolerances } from "./verification.js";
import { inVersion, type PmmlVersion } from "./versions.js";
import { Answers } from "./whole/answers.js";
import { recognize } from "./whole/recognize.js";
import type { WholeModel } from "./whole/whole-model.js";
import { Writer } from "./writer.js";
import { type Element, element, unlessEmpty } from "./xml.js";
import { withOneZero } from "./zeros.js";
import { withTimesAsText } from "./zoned-times.js";

export interface DocumentOptions {
  readonly version?: PmmlVersion;
  readonly rules?: readonly OptionRule[];
  readonly fieldNames?: FieldNames;
  /** For the file to record. */
  readonly warnings?: readonly string[];
  /** Rows to embed with their answers, for a scorer to check itself against. */
  readonly verification?: Tolerances & { readonly rows: Table };
}

export interface Document {
  readonly root: Element;
  /** What a scorer cannot run, by stage. */
  readonly notes: readonly string[];
}

/** The output columns, with the names of their fields. */
interface Columns {
  readonly columns: readonly PlanColumn[];
  readonly names: readonly (readonly string[])[];
  /** For the label of the predicted class. */
  readonly labelNames: readonly string[];
}

/** The rows that are turned away. `guards` are those that can hold for a standard scorer. */
interface Statuses {
  readonly rows: ScoredRows;
  readonly guards: readonly Guard[];
  readonly roles: Roles;
}

const TRANSLATOR = { input: numericInput, node: translate, slot: translateSlot };

interface Draft {
  readonly writer: Writer;
  readonly outputs: readonly Output[];
  readonly target?: TargetField;
  readonly roles: FieldRoles;
}

export function pmmlDocument(source: Plan, options: DocumentOptions = {}): Document {
  const { version = "4.4", rules = [], fieldNames = new Map(), verification } = options;
  const { plan: asFile, inputTests } = planForFiles(source);
  const { plan: zoned, seconds } = withTimesAsText(asFile);
  const { plan: limited, signs } = withOneZero(withTextLimits(withFiniteMargins(zoned)));
  const { plan, bind } = withScorerTests(limited);
  const [target, rows] = [modelTarget(plan), new ScoredRows(plan.guards)];
  const canHold = canHoldPlainly(
    rows.guards.map(({ when }) => when),
    inputTests,
  );
  const guards = rows.guards.filter(({ when }, at) => canHold[at] && !signs.has(when));
  const isPrediction = ({ value }: PlanColumn): boolean => value === soleTarget(plan)?.prediction;
  const keepsPrediction = optionsFor(rules, target?.stage).keep_predictionCol;
  const columns = plan.outputs.filter((column) => keepsPrediction || !isPrediction(column));
  const names = columns.map((column) => outputNames(column, target, fieldNames));
  const labelNames = columns.filter(isPrediction).map(({ name }) => `pmml(${name})`);
  const statusNames = guards.length > 0 ? [ROW_STATUS, ROW_CAUSE] : [];
  const dataFields = dataFieldsOf(plan, fieldNames);
  checkNames([...dataFields.map(({ name }) => name), ...statusNames], columns, names);

  const reserved = [...names.flat(), ...labelNames, ...statusNames];
  const draftWith = (model?: WholeModel): Draft => {
    const writer = new Writer(plan, dataFields, reserved, fieldNames, rules, version, TRANSLATOR);
    bind(writer);
    const roles = new Roles(writer, inputTests, seconds, signs);
    return draft(writer, { columns, names, labelNames }, { rows, guards, roles }, model);
  };
  const whole = target && recognize(target, columns, rows);
  const first = draftWith(whole);
  const {
    writer,
    outputs,
    target: predicted,
    roles,
  } = whole && !canEnd(first.writer, whole) ? draftWith() : first;

  const targets = [predicted ?? [], ...writer.segments.map(({ ownTargets = [] }) => ownTargets)];
  const answers = columns.map((column, at) => ({ column: column.name, names: names[at] }));
  const embedded = verification && modelVerification(source, dataFields, answers, verification);
  const notes = [...writer.notes];
  const recorded = { ...plan, inputs: asFile.inputs, outputs: columns, guards: rows.guards };
  const contract = {
    ...contractOfPlan(recorded, [...(options.warnings ?? []), ...notes]),
    fields: roles,
  };
  const root = element(
    "PMML",
    { xmlns: `http://www.dmg.org/PMML-${version.replace(".", "_")}`, version },
    header(contract, fieldNames),
    element(
      "DataDictionary",
      {},
      dataFields.map(dataFieldElement),
      targets.flat().map(targetElement),
    ),
    unlessEmpty("TransformationDictionary", writer.functions),
    chain(writer, predicted?.name, outputs, embedded),
  );
  return { root: inVersion(root, version), notes };
}

/** Writes every field and model. The last model is `whole`, or else one that reads fields. */
function draft(
  writer: Writer,
  { columns, names, labelNames }: Columns,
  { rows, guards, roles }: Statuses,
  whole: WholeModel | undefined,
): Draft {
  const { fields } = writer;
  const modelled = writer.target;
  const isPredicted = modelled && (whole?.hasTarget ?? true);
  const target = isPredicted
    ? { name: fields.freeName(modelled.name), classes: modelled.classes }
    : undefined;
  const roots = rootsOf({ outputs: columns, guards: rows.guards });
  writer.prepare(roots, whole?.cores ?? []);
  const status = new RowStatus(guards, writer);
  const answers = whole && new Answers(whole, status, writer);
  const made = new Outputs(writer, status, answers);
  const outputs = [
    ...labelNames.flatMap((name) => made.label(name)),
    ...columns.flatMap((column, at) => made.of(column, names[at])),
  ];
  if (guards.length > 0) {
    const numbers = new Map(rows.guards.map((guard, at) => [guard, at + 1]));
    outputs.push(
      { field: fields.output(ROW_STATUS, "integer", status.code()) },
      { field: fields.output(ROW_CAUSE, "integer", status.cause(numbers)) },
    );
  }
  const named = roles.of(
    rows.guards.map(({ when }) => when),
    columns,
  );

  const model = whole
    ? writer.within(whole.cores[0], () =>
        whole.write(writer, target && status.gate(), target?.name ?? ""),
      )
    : closingModel(modelled, rows, status, writer);
  writer.addSegment(() => ({ ...model, results: answers?.results ?? [] }));
  writer.refuseIfBlocked();
  return { writer, outputs, target, roles: named };
}

/** Whether a whole model can be the file's last, as it was written. */
function canEnd({ segments, fields, version }: Writer, { hasTarget, unsure }: WholeModel): boolean {
  // PMML 4.2 cannot mark an output as internal.
  const internal = segments[segments.length - 1].results.length + fields.namedAt(LAST).length;
  if (version === "4.2" && internal > 0) return false;
  // JPMML-Evaluator fails a row for which a model of a chain gives no prediction.
  return segments.length === 1 || !hasTarget || unsure.length === 0;
}

function targetElement({ name, classes }: TargetField): Element {
  return dataFieldElement({ name, dataType: classes ? "string" : "double", categories: classes });
}

/** PMML has one set of names for inputs and outputs. */
function checkNames(given: string[], columns: readonly PlanColumn[], names: string[][]): void {
  const taken = new Set<string>();
  for (const name of given) {
    if (taken.has(name)) throw new InputError(`Two PMML fields would be named ${quote(name)}.`);
    taken.add(name);
  }
  const blockers = columns.flatMap((column, at) => {
    const clash = names[at].find((name) => taken.has(name));
    for (const name of names[at]) taken.add(name);
    if (clash === undefined) return [];
    return {
      subject: describeStage(column.stage),
      cause: `gives the output ${quote(clash)} the name of another field, which PMML forbids`,
      remedy: "Give the column a name of its own, or --select others.",
    };
  });
  if (blockers.length > 0) throw new RefusalError("write PMML", blockers);
}
