import { type Field, type Fields, LAST } from "../fields.js";
import type { Output } from "../outputs.js";
import type { Writer } from "../writer.js";
import { type Element, element, unlessEmpty } from "../xml.js";
import { miningSchema, type Segment, targetField } from "./segment.js";
import { atLeastOne } from "./trees.js";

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
  const last = segments[segments.length - 1];
  const computedAfter = (at: number): Field[] =>
    fields.namedAt(segments[at] === last ? LAST : at + 1);
  const outputAt = (at: number): Element | undefined =>
    outputElement(segments[at], computedAfter(at), segments[at] === last ? outputs : [], fields);

  if (segments.length === 1) {
    const parts = [schema, outputAt(0), last.targets, transformations, ...last.body, verification];
    return element(last.name, last.attributes, parts);
  }
  const links = segments.map((segment, at) => {
    const { name, attributes, body, ownTargets = [] } = segment;
    const isLast = segment === last;
    const own = [...computedAfter(at), ...(isLast ? outputs.map(({ field }) => field) : [])];
    const read = [...segment.reads, ...fields.mentionedBy(own)].filter(({ level }) => level <= at);
    const predicted = isLast ? targets : ownTargets.map((target) => target.name);
    const schema = miningSchema(atLeastOne(read, [], writer), predicted);
    const model = element(name, attributes, schema, outputAt(at), segment.targets, body);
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
  { results, ownTargets = [] }: Segment,
  computed: readonly Field[],
  finals: readonly Output[],
  fields: Fields,
): Element | undefined {
  // Where a model has several targets, PMML4S stops at the first field that names none.
  const targetField = ownTargets.length > 1 ? ownTargets[0].name : undefined;
  return unlessEmpty("Output", [
    ...results.map(({ field, ...feature }) =>
      fields.definition(field, { ...feature, isFinalResult: false }),
    ),
    ...computed.map((field) => fields.definition(field, { targetField, isFinalResult: false })),
    ...finals.map(({ field, feature }) => fields.definition(field, { ...feature })),
  ]);
}

function inputFields(writer: Writer): Element[] {
  const importances = importancesOfInputs(writer.segments);
  return writer.dataFields.map(({ name, column, slot, categories, replacement }) =>
    element("MiningField", {
      name,
      invalidValueTreatment: categories && "asMissing",
      missingValueReplacement: replacement,
      missingValueTreatment: replacement === undefined ? undefined : "asValue",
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
