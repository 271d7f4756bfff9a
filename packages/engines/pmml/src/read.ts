import { ROW_OUTPUTS } from "@pipeport/contract";
import { InputError, quote, RefusalError } from "@pipeport/errors";
import { definedValue } from "./expressions.js";
import { describeObstacle, Fault, Findings, obstacleTo } from "./faults.js";
import { FloatArithmetic } from "./float-arithmetic.js";
import { Columns, readInputs } from "./inputs.js";
import { targetNames } from "./mining-schema.js";
import { readModel } from "./models/model.js";
import { lazy, type OutputField, type ReadModel } from "./models/prediction.js";
import { inTargetType } from "./models/targets.js";
import { transformationsAsModel } from "./models/transformations.js";
import { contractIn, earlierGuards, flagNamed, OwnColumns, recordedGuards } from "./own-file.js";
import { parseXml } from "./parse-xml.js";
import { type Output, PmmlModel } from "./pmml-model.js";
import { type Document, Scope } from "./scope.js";
import { audit } from "./standard/audit.js";
import { isModel } from "./standard/grammar.js";
import { structureFaults } from "./standard/structure.js";
import { Element } from "./xml.js";

/** Reads a PMML document. `source` names it in messages. */
export function readPmml(content: Uint8Array | string, source = "The PMML"): PmmlModel {
  const root = rootOf(parseXml(content, source), source);
  const findings = new Findings();
  const bends = isOurs(root) ? [] : structureFaults(root);
  if (bends.length > 0) {
    const more = bends.length > 1 ? `, and validate lists ${bends.length - 1} more` : "";
    findings.warnings.add(
      `The file bends the standard, and is read all the same: ${bends[0]}${more}.`,
    );
  }
  const model = examine(root, findings);
  if (findings.faults.size > 0) {
    throw new InputError([`${source} is not valid PMML.`, ...findings.faults].join("\n  "));
  }
  if (model && findings.unimplemented.size === 0) return model;
  const blockers = [...findings.unimplemented].map((part) => ({
    subject: "it uses",
    cause: `${part}, which pipeport does not implement`,
  }));
  throw new RefusalError(`read ${source}`, blockers);
}

export function rootOf(document: Element, source: string): Element {
  const root = document.find("PMML");
  if (!root) throw new InputError(`${source} is XML, but not PMML.`);
  return root;
}

/** Reads as much as can be read, and gathers everything that is wrong. */
export function examine(root: Element, findings: Findings): PmmlModel | undefined {
  return findings.attempt("PMML", () => readDocument(root, findings));
}

function producerOf(root: Element): string | undefined {
  return root.find("Header")?.find("Application")?.attributes.name;
}

function isOurs(root: Element): boolean {
  return producerOf(root) === "pipeport";
}

function byName(elements: readonly Element[], findings: Findings): Map<string, Element> {
  const named = new Map<string, Element>();
  for (const element of elements) {
    if (named.has(element.string("name")))
      findings.faults.add(`${element}: the name is already taken`);
    named.set(element.string("name"), element);
  }
  return named;
}

/** Of several models, the standard has the first that can be scored stand for the file. */
function chosenModel(root: Element): Element {
  const models = root.children.filter(isModel);
  const model = models.find((each) => each.flag("isScorable", true)) ?? models[0];
  const used = root.children.filter((child) => child === model || !isModel(child));
  audit(new Element(root.name, root.attributes, used, ""));
  return model ?? transformationsAsModel(root);
}

function readDocument(root: Element, findings: Findings): PmmlModel | undefined {
  const model = chosenModel(root);
  const transformations = root.find("TransformationDictionary");
  const dataFields = byName(root.child("DataDictionary").all("DataField"), findings);
  const contract = isOurs(root) ? contractIn(root, "the PMML file") : undefined;
  const columns = new OwnColumns(new Columns(model, dataFields), contract);
  const document: Document = {
    findings,
    floats: new FloatArithmetic(),
    isOurs: isOurs(root),
    dataFields,
    functions: byName(transformations?.all("DefineFunction") ?? [], findings),
    dictionary: transformations?.all("DerivedField") ?? [],
    named: new Map(),
    blocked: new Map(),
    column: (name) => columns.read(name),
    given: (name) => columns.given(name, document.named),
  };
  const { scope, guards } = readInputs(model, new Scope(document));
  scope.define(document.dictionary, (field) => definedValue(field, scope));

  return findings.attempt(String(model), () => {
    const read = readModel(model, scope, true);
    const gathers = isOurs(root);
    const targets = targetsOf(model, read, document, !gathers);
    const outputs = computable([...targets, ...read.outputs], document);
    const causes = contract
      ? recordedGuards(contract, document)
      : gathers
        ? earlierGuards(root, document, columns)
        : [];
    const nulls = [...(contract?.fields?.nulls ?? [])];
    return new PmmlModel({
      contract,
      nulls: new Map(nulls.map(([name, field]) => [name, flagNamed(field, document)])),
      version: root.attributes.version ?? "",
      producer: producerOf(root),
      description: root.find("Header")?.attributes.description,
      root: model,
      inputs: columns.fields,
      guards: [...guards, ...causes],
      outputs: outputs.filter(({ name }) => !gathers || !ROW_OUTPUTS.includes(name)),
      classes: read.prediction.distribution?.classes ?? [],
      prediction: read.prediction,
      fields: document.named,
      blocked: document.blocked,
      gathers,
      warnings: [...findings.warnings],
    });
  });
}

/** A model with neither a target nor an output field still gives its prediction. */
function targetsOf(
  model: Element,
  { prediction, outputs }: ReadModel,
  document: Document,
  isFinal: boolean,
): OutputField[] {
  const declared = targetNames(model);
  const givesAny =
    !isModel(model) || outputs.some(({ name, isFinal }) => isFinal && !document.blocked.has(name));
  const names = declared.length > 0 || givesAny ? declared : ["prediction"];
  const predicted = names.flatMap((name, at) => {
    const own = names.length > 1 ? prediction.byTarget?.get(name) : prediction;
    const found = own ?? (at === 0 && !prediction.byTarget ? prediction : undefined);
    if (found)
      return {
        name,
        value: lazy(() => found.list?.() ?? inTargetType(found.value(), name, document)),
        isFinal,
      };
    document.findings.warnings.add(`Nothing predicts the target ${quote(name)}.`);
    return [];
  });
  if (predicted.length === 0 && names.length > 0) throw new Fault("nothing predicts its targets");
  return predicted;
}

/** Leaves out what cannot be computed. That refuses the file only if nothing else is left. */
function computable(fields: readonly OutputField[], { blocked, findings }: Document): Output[] {
  const obstacles = fields.map(({ value }) => obstacleTo(value));
  const first = obstacles.find((obstacle) => obstacle !== undefined);
  if (first && fields.every(({ isFinal }, at) => obstacles[at] || !isFinal)) throw first;
  return fields.flatMap(({ name, value, isFinal }, at) => {
    const obstacle = obstacles[at];
    if (!obstacle) return { name, value: value(), isFinal };
    blocked.set(name, obstacle);
    if (isFinal)
      findings.warnings.add(
        `The output ${quote(name)} is left out: it ${describeObstacle(obstacle)}.`,
      );
    return [];
  });
}
