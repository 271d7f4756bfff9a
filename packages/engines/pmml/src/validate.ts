import { InputError, quote } from "@pipeport/errors";
import { evaluate } from "@pipeport/plan";
import { type Cell, Table } from "@pipeport/table";
import { Findings } from "./faults.js";
import { slotName } from "./inputs.js";
import { parseXml } from "./parse-xml.js";
import type { PmmlModel } from "./pmml-model.js";
import { examine, rootOf } from "./read.js";
import { structureFaults } from "./standard/structure.js";
import { cellOf, type Element, parseNumber } from "./xml.js";

export interface PmmlReport {
  /** Misplaced elements, missing attributes, undefined fields, wrong types, and ModelVerification rows that fail. */
  readonly faults: string[];
  /** What could not be checked. */
  readonly warnings: string[];
  /** The parts of PMML that keep pipeport from scoring the file. Absent if it can. */
  readonly unsupported?: string[];
}

/** Every fault of a PMML document, and not only the first. */
export function validatePmml(content: Uint8Array | string, source = "The PMML"): PmmlReport {
  try {
    const root = rootOf(parseXml(content, source), source);
    const findings = new Findings();
    const model = examine(root, findings);
    const verification = findings.faults.size === 0 && model?.parts.root.find("ModelVerification");
    const failures =
      (verification &&
        model &&
        findings.attempt("ModelVerification", () => failedRows(model, verification))) ||
      [];
    // An Extension has its place in the order too, so this reading leaves nothing out.
    const misshapen = structureFaults(rootOf(parseXml(content, source, new Set()), source));
    const isNew = (fault: string): boolean => !misshapen.includes(fault.replace(/^.*?: /, ""));
    const known = [...misshapen, ...[...findings.faults].filter(isNew), ...failures];
    const undefinedToo = undefinedFields(root).filter(
      (name) => !known.some((fault) => fault.includes(name)),
    );
    const unchecked = [...findings.unimplemented].map(
      (part) => `pipeport does not implement ${part}, so that part is not checked`,
    );
    return {
      faults: [...known, ...undefinedToo.map((name) => `The field ${name} is not defined`)],
      warnings: [...unchecked, ...findings.warnings],
      ...(unchecked.length > 0 && { unsupported: [...findings.unimplemented] }),
    };
  } catch (error) {
    if (error instanceof InputError) return { faults: [error.message], warnings: [] };
    throw error;
  }
}

/** Reading a model stops at its first fault. This finds the names that nothing at all defines. */
function undefinedFields(root: Element): string[] {
  const [defined, used] = [new Set<string | undefined>(), new Set<string>()];
  const waiting = [root];
  for (let element = waiting.pop(); element; element = waiting.pop()) {
    const { name, field } = element.attributes;
    if (/^(Data|Derived|Output|Parameter)Field$/.test(element.name)) defined.add(name);
    const use = /^(MiningField|(Numeric|Categorical)Predictor)$/.test(element.name) ? name : field;
    if (use !== undefined) used.add(use);
    for (const child of element.children) waiting.push(child);
  }
  return [...used].filter((name) => !defined.has(name)).map(quote);
}

function failedRows(model: PmmlModel, verification: Element): string[] {
  const fields = verification.child("VerificationFields").all("VerificationField");
  const rows = verification.child("InlineTable").all("row");
  const textAt = (row: Element, field: Element): string | undefined =>
    cellOf(row, field.attributes.column ?? field.string("field"));
  const { inputs, outputs, blocked } = model.parts;
  const isInput = (name: string): boolean =>
    inputs.some((input) => [name, slotName(name)?.base].includes(input.name));
  const isChecked = (name: string): boolean => !isInput(name) && !blocked.has(name);
  const checked = fields.filter((field) => isChecked(field.string("field")));
  const known = checked.filter(
    (field) =>
      outputs.some(({ name }) => name === field.string("field")) ||
      model.has(field.string("field")),
  );
  const strangers = checked.filter((field) => !known.includes(field));
  const unknown = strangers.map(
    (field) => `ModelVerification: the field ${quote(field.string("field"))} is not defined`,
  );
  if (known.length === 0) return unknown;

  const records = rows.map((row) => {
    const texts = new Map(
      fields.map((field) => [field.string("field"), textAt(row, field) ?? null]),
    );
    const valueFor = ({ name, type }: (typeof inputs)[number]): unknown =>
      type.kind === "vector"
        ? Array.from({ length: type.size ?? 0 }, (_, slot) => texts.get(`${name}[${slot}]`))
        : texts.get(name);
    return Object.fromEntries(inputs.map((input) => [input.name, valueFor(input)]));
  });
  const scored = evaluate(
    model.plan(known.map((field) => field.string("field"))),
    Table.fromRows(records, inputs),
  );
  const failures = rows.flatMap((row, at) => {
    const place = `ModelVerification, row ${at + 1}`;
    const fault = scored.faults.get(at);
    if (fault) return `${place}: the row is ${fault.status}, because ${fault.reason}`;
    return known.flatMap((field) => {
      const [name, expected] = [field.string("field"), textAt(row, field)];
      const actual = scored.cell(name, at);
      return agrees(expected, actual, field)
        ? []
        : `${place}: ${quote(name)} should be ${expected ?? "missing"}, but is ${actual}`;
    });
  });
  return [...unknown, ...failures];
}

function agrees(expected: string | undefined, actual: Cell, field: Element): boolean {
  if (expected === undefined) return actual === null || Number.isNaN(actual);
  const wanted = parseNumber(expected);
  if (typeof actual !== "number" || wanted === undefined) return String(actual) === expected;
  const zero = field.number("zeroThreshold", 1e-16);
  if (Math.abs(wanted) <= zero) return Math.abs(actual) <= zero;
  return (
    actual === wanted ||
    Math.abs(actual - wanted) <= field.number("precision", 1e-6) * Math.abs(wanted)
  );
}
