import { quote } from "@pipeport/errors";
import { type Node, ops } from "@pipeport/plan";
import { cellsOf } from "../arrays.js";
import { Fault, Unimplemented } from "../faults.js";
import type { Document } from "../scope.js";
import { numeric, parseScalar, type Value, valuesOf } from "../value.js";
import type { Element } from "../xml.js";

export type FieldReader = (name: string) => Value;

/**
 * What each parameter of a general regression is multiplied by: its covariates' powers and its
 * factors' contrasts. A cell that names a class counts for that class alone.
 */
export function designOf(
  model: Element,
  field: FieldReader,
  document: Document,
): (parameter: string, category?: string) => Node {
  const factors = new Map(
    model.find("FactorList")?.children.map((each) => [each.string("name"), each]),
  );
  const terms = new Map<string, { category?: string; node: Node }[]>();
  for (const cell of model.child("PPMatrix").children) {
    const [name, parameter] = [cell.string("predictorName"), cell.string("parameterName")];
    const factor = factors.get(name);
    const node = factor
      ? contrast(factor, field(name), cell.string("value"), document)
      : ops.power(numeric(field(name), `The covariate ${quote(name)}`), cell.number("value", 1));
    terms.set(parameter, [
      ...(terms.get(parameter) ?? []),
      { category: cell.attributes.targetCategory, node },
    ]);
  }
  return (parameter, category) =>
    (terms.get(parameter) ?? [])
      .filter((term) => !term.category || term.category === category)
      .reduce((product, { node }) => ops.multiply(product, node), ops.constant(1));
}

/** Without a matrix, a factor is 1 for the cell's level and 0 for the rest. */
function contrast(
  factor: Element,
  { node, type }: Value,
  level: string,
  { dataFields }: Document,
): Node {
  const key = parseScalar(level, type);
  const matrix = factor.find("Matrix");
  if (!matrix) {
    const { contrastMatrixType = "Indicator" } = factor.attributes;
    if (!/^indicator$/i.test(contrastMatrixType))
      throw new Unimplemented(`the contrast ${quote(contrastMatrixType)} with no Matrix`);
    return ops.lookUp(node, { keys: [key], values: [1], otherwise: 0, missing: Number.NaN });
  }
  const listed = factor.find("Categories")?.children.map((each) => each.string("value"));
  const keys = (listed ?? valuesOf(dataFields.get(factor.string("name")))).map((text) =>
    parseScalar(text, type),
  );
  const column = keys.indexOf(key);
  if (column < 0) throw new Fault(`${factor} has no category ${quote(level)}`);
  const cell = cellsOf(matrix);
  return ops.lookUp(node, {
    keys,
    values: keys.map((_, row) => cell(row, column)),
    otherwise: Number.NaN,
  });
}
