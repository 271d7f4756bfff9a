import { elementOf } from "../../inference/site.js";
import { bitsOf, type ElementType } from "../../tensor.js";
import { isInteger } from "../evaluator/arithmetic.js";
import type { Pass } from "../pass.js";

/** The bits of each float's significand, which is how large an integer it holds exactly. */
const PRECISION: Partial<Record<ElementType, number>> = { float16: 11, float: 24, double: 53 };

/** Whether every value of one type is also a value of another. */
function holds(wide: ElementType, narrow: ElementType): boolean {
  const isSigned = (element: ElementType): boolean => element.startsWith("int");
  const magnitude = (element: ElementType): number =>
    PRECISION[element] ?? bitsOf(element) - (isSigned(element) ? 1 : 0);
  if (!isInteger(wide) && !PRECISION[wide]) return false;
  if (narrow === "bool") return true;
  if (!isInteger(narrow))
    return !!PRECISION[narrow] && !!PRECISION[wide] && magnitude(wide) >= magnitude(narrow);
  return magnitude(wide) >= magnitude(narrow) && !(wide.startsWith("u") && isSigned(narrow));
}

/** A Cast that loses nothing is skipped by the next. A narrowing one always stays. */
export const mergeCasts: Pass = {
  name: "merge-casts",
  needs: ["Cast"],
  rule: () => (site, edit) => {
    const first = site.operator === "Cast" ? edit.writer(site.node.inputs[0], "Cast") : undefined;
    const [from, through, to] = [
      first?.element(0),
      site.element(0),
      elementOf(edit.outputs[0]?.type),
    ];
    if (!first || !from || !through || !to || !holds(through, from)) return undefined;
    if (from === to) return first.node.inputs[0];
    // How a number is spelled, or what becomes of it when it is out of range, depends on its type.
    const isPlain =
      holds(to, from) || to === "float" || to === "bool" || [from, through, to].every(isInteger);
    return isPlain ? edit.copy(site.node, first.node.inputs) : undefined;
  },
};
