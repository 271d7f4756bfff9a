import type { Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import type { Dense } from "../convert/values.js";

type Labels = readonly string[];

export const EINSUM: Operations = {
  Einsum(call, g) {
    // Some runtimes know only small letters.
    const given = call.attributes.text("equation");
    const labels = [...new Set(given.match(/[a-z]/gi))];
    const letterOf = (label: string): string => String.fromCharCode(97 + labels.indexOf(label));
    const equation = given.replace(/[a-z]/gi, letterOf);
    const operands = call.tensors();
    return batchedProduct(g, equation, operands) ?? g.op("Einsum", operands, { equation });
  },
};

/**
 * A batch of matrix products, such as attention's, as a MatMul. ONNX Runtime's Einsum ends the
 * process where such a batch is empty. Undefined for any other equation.
 */
function batchedProduct(g: Emitter, equation: string, [x, y]: readonly Dense[]): Dense | undefined {
  const terms = /^(\w+),(\w+)->(\w+)$/.exec(equation)?.slice(1);
  if (!terms || terms.some((term) => new Set(term).size < term.length)) return undefined;
  const [left, right, result] = terms.map((term) => [...term]);
  const summed = [...new Set([...left, ...right])].filter((label) => !result.includes(label));
  const isShared = (label: string): boolean => left.includes(label) && right.includes(label);
  const row = result.findLast((label) => !right.includes(label));
  const column = result.findLast((label) => !left.includes(label));
  if (!row || !column || summed.length !== 1 || !isShared(summed[0]) || !result.some(isShared))
    return undefined;
  const batch = result.filter((label) => label !== row && label !== column);
  const product = g.op("MatMul", [
    laidOut(g, x, left, [...batch, row, ...summed]),
    laidOut(g, y, right, [...batch, ...summed, column]),
  ]);
  return laidOut(g, product, [...batch, row, column], result);
}

/** With its axes in the wanted order, and one of size 1 for each label that it lacks. */
function laidOut(g: Emitter, x: Dense, own: Labels, wanted: Labels): Dense {
  const perm = wanted.map((label) => own.indexOf(label)).filter((axis) => axis >= 0);
  const added = wanted.flatMap((label, axis) => (own.includes(label) ? [] : [axis]));
  const moved = perm.every((axis, at) => axis === at) ? x : g.op("Transpose", [x], { perm });
  return added.length === 0 ? moved : g.op("Unsqueeze", [moved, added]);
}
