import type { Field } from "./fields.js";
import type { Output } from "./outputs.js";
import { atLeastOne, miningSchema, type Segment, targetField } from "./segment.js";
import type { Writer } from "./writer.js";
import { type Element, element, unlessEmpty } from "./xml.js";

/** The file's model: the writer's one segment, or a chain of them. The last holds the outputs. */
export function chain(
  writer: Writer,
  targetName: string | undefined,
  outputs: readonly Output[],
  verification: Element | undefined,
): Element {
  const { fields, segments } = writer;
  for (const { field } of segments.flatMap(({ results }) => results)) fields.nameOf(field);
  const targets = targetName === undefined ? [] : [targetName];
  const schema = element("MiningSchema", {}, targets.map(targetField), inputFields(writer));
  const derived = fields.namedAt(0).map((field) => fields.definition(field));
  const transformations = unlessEmpty("LocalTransformations", derived);
  const outputAt = (level: number): Element | undefined =>
    outputElement(writer, level, level === segments.length ? outputs : []);

  const last = segments[segments.length - 1];
  if (segments.length === 1) {
    const { name, attributes, body } = last;
    return element(
      name,
      attributes,
      schema,
      outputAt(1),
      last.targets,
      transformations,
      body,
      verification,
    );
  }
  const links = segments.map((segment, at) => {
    const own = [
      ...fields.namedAt(at + 1),
      ...(segment === last ? outputs.map(({ field }) => field) : []),
    ];
    const read = [...segment.reads, ...fields.mentionedBy(own)].filter(({ level }) => level <= at);
    const names = atLeastOne(read, [], writer);
    const schema = miningSchema(names, segment === last ? targets : segment.ownTargets);
    const model = element(
      segment.name,
      segment.attributes,
      schema,
      outputAt(at + 1),
      segment.targets,
      segment.body,
    );
    return element("Segment", { id: at + 1 }, element("True"), model);
  });
  return element(
    "MiningModel",
    { functionName: last.attributes.functionName },
    schema,
    transformations,
    element("Segmentation", { multipleModelMethod: "modelChain" }, links),
    verification,
  );
}

/** A model's results, then what is computed from them, then the file's outputs. */
function outputElement(
  writer: Writer,
  level: number,
  finals: readonly Output[],
): Element | undefined {
  const { fields, segments } = writer;
  const results = segments[level - 1].results.map(({ field, ...attributes }) =>
    fields.definition(field, { ...attributes, isFinalResult: false }),
  );
  return unlessEmpty("Output", [
    ...results,
    ...fields.namedAt(level).map((field) => fields.definition(field, { isFinalResult: false })),
    ...finals.map(({ field, attributes }) => fields.definition(field, attributes)),
  ]);
}

function inputFields(writer: Writer): Element[] {
  const importances = importancesOfInputs(writer.segments);
  return writer.dataFields.map(({ name, column, slot, categories }) =>
    element("MiningField", {
      name,
      invalidValueTreatment: categories && "asMissing",
      importance:
        importances.size > 0 ? (importances.get(writer.input(column, slot).field) ?? 0) : undefined,
    }),
  );
}

/** The last tree model's importances. A field made from several inputs shares its own evenly. */
function importancesOfInputs(segments: readonly Segment[]): Map<Field, number> {
  const shares = new Map<Field, number>();
  const model = segments.findLast(({ importances }) => importances?.size);
  for (const [field, importance] of model?.importances ?? []) {
    const inputs = inputsBehind(field, segments);
    for (const input of inputs)
      shares.set(input, (shares.get(input) ?? 0) + importance / inputs.length);
  }
  return shares;
}

function inputsBehind(field: Field, segments: readonly Segment[]): Field[] {
  const seen = new Set([field]);
  for (const each of seen) {
    const isResult = each.level > 0 && !each.expression;
    for (const read of isResult ? segments[each.level - 1].reads : each.reads) seen.add(read);
  }
  return [...seen].filter(({ level, expression }) => level === 0 && !expression);
}
