import { quote } from "@pipeport/errors";
import {
  type Demand,
  hasUnits,
  javaFloat,
  type Node,
  ops,
  type SymbolicColumn,
} from "@pipeport/plan";
import { textOf } from "@pipeport/sql";
import {
  type DataType,
  describeType,
  isWide,
  parseDate,
  parseTimestamp,
  types,
} from "@pipeport/table";
import type { Columns } from "../lowering/columns.js";

const JAVA_DOUBLE = /^(-?\d+\.\d+(E-?\d+)?|NaN|-?Infinity)$/;
const JAVA_INTEGER = /^(0|-?[1-9]\d*)$/;

/**
 * The position of a column's text among `labels`, or their count for any other text and for null.
 * A number is looked up by the value that each label spells, so that no file need print numbers.
 */
export function indexLabels(name: string, labels: readonly string[], columns: Columns): Node {
  const column = columns.get(name, demandOf(labels));
  if (column.type.kind === "string") {
    if (columns.unrecorded.lacksSchema) learnFromPrinted(column.value, labels, columns);
    return ops.indexOf(column.value, labels, labels.length);
  }
  if (column.value.kind !== "input") columns.unrecorded.minds("schema");
  if (column.type.kind === "timestamp" && !("isLocal" in column.type))
    columns.needsTimeZone(`takes the text of the timestamp ${quote(name)} for its category`);
  if (column.type.kind === "double" && labels.some((label) => JAVA_INTEGER.test(label))) {
    // Another stage had this input guessed as a double, but the labels show whole numbers.
    columns.correctGuess(name, types.long);
  }
  const spelled = labels.map((label) => numberSpelled(label, column.type));
  const isZoned = column.type.kind === "timestamp" && columns.timeZone !== undefined;
  if (isZoned || (hasUnits(column.type) && spelled.some((key) => isWide(key ?? 0, column.type)))) {
    return ops.indexOf(textOf(column, columns), labels, labels.length);
  }
  if (labels.length > 0 && spelled.every((key) => key === undefined)) {
    columns.correctGuess(name, types.string);
    const type = describeType(column.type);
    throw columns.error(
      `has labels such as ${quote(labels[0])}, which no ${type} in ${quote(name)} can match.`,
    );
  }
  // A float's label is 0.1 too, and a file is then given 0.10000000149.
  const mayBeFloat = column.type.kind === "double" && columns.isGuessed(name);
  if (mayBeFloat) columns.unrecorded.learn(column.value, { hasFractions: true });
  return indexNumbers(column, spelled, mayBeFloat);
}

/** Where SQL has printed a number, the labels show whether it was printed with a point. */
function learnFromPrinted(text: Node, labels: readonly string[], columns: Columns): void {
  const [number] = text.inputs;
  if (text.kind === "choose" || (text.kind === "text" && text.name === "concat")) {
    for (const part of text.inputs.filter(({ type }) => type === "text"))
      learnFromPrinted(part, labels, columns);
  } else if (text.kind === "text" && text.name === "format" && text.style === "double") {
    if (labels.some((label) => /\d\.\d/.test(label)))
      columns.unrecorded.learn(number, { hasFractions: true });
    else if (number.kind === "input" && labels.some((label) => /\d/.test(label)))
      columns.correctGuess(number.name, types.long);
  }
}

function indexNumbers(
  column: SymbolicColumn,
  spelled: readonly (number | undefined)[],
  mayBeFloat: boolean,
): Node {
  const otherwise = spelled.length;
  const entries = spelled.flatMap((key, index) => (key === undefined ? [] : [{ key, index }]));
  const missing = entries.find(({ key }) => Number.isNaN(key))?.index ?? otherwise;
  const listed = entries.filter(({ key }) => !Number.isNaN(key));
  const taken = new Set(spelled);
  for (const { key, index } of mayBeFloat ? [...listed] : []) {
    const float = Math.fround(key);
    if (!taken.has(float) && Number(javaFloat(float)) === key) listed.push({ key: float, index });
  }
  // "0.0" and "-0.0" are two labels, so the zero that is not a label must be listed too.
  const zeros = listed.filter(({ key }) => key === 0);
  const isFloating = column.type.kind === "double" || column.type.kind === "float";
  if (isFloating && zeros.length === 1) listed.push({ key: -zeros[0].key, index: otherwise });
  const [keys, values] = [listed.map(({ key }) => key), listed.map(({ index }) => index)];
  const index = ops.lookUp(column.value, { keys, values, otherwise, missing });
  return missing === otherwise ? index : ops.choose(column.missing, otherwise, index);
}

/** The value of this type that Java prints as `label`, if there is one. */
function numberSpelled(label: string, type: DataType): number | undefined {
  switch (type.kind) {
    case "double":
      return JAVA_DOUBLE.test(label) ? Number(label) : undefined;
    case "float":
      return JAVA_DOUBLE.test(label) ? Math.fround(Number(label)) : undefined;
    case "decimal":
      return /^-?\d+(\.\d+)?(E[+-]?\d+)?$/.test(label) ? Number(label) : undefined;
    case "boolean":
      return label === "true" ? 1 : label === "false" ? 0 : undefined;
    case "date":
      return parseDate(label);
    case "timestamp":
      return parseTimestamp(label);
    default:
      return JAVA_INTEGER.test(label) ? Number(label) : undefined;
  }
}

function demandOf(labels: readonly string[]): Demand {
  const spellsAll = (type: DataType): boolean =>
    labels.length > 0 && labels.every((label) => numberSpelled(label, type) !== undefined);
  // As text, "1" would miss the label "1.0", and pandas' "1.0" the label "1".
  const guess = [types.double, types.long].find(spellsAll) ?? types.string;
  return {
    description: "a string or a number",
    accepts: ({ kind }) => !["vector", "array", "binary", "other"].includes(kind),
    guess,
    isLikely: (type) => type.kind === "string" || spellsAll(type),
  };
}
