import { numbersOf, type Site } from "../../inference/site.js";
import { tensorAttribute } from "../../node.js";
import type { Tensor } from "../../tensor.js";
import type { Editor, Pass } from "../pass.js";

const LAYERS = ["RNN", "GRU", "LSTM"];
/** Where initial_h and initial_c are among the inputs. */
const STATES = [5, 6];
/** Each gives nothing but items of its first input. */
const COPYING = [
  "Expand",
  "Slice",
  "Split",
  "Reshape",
  "Squeeze",
  "Unsqueeze",
  "Transpose",
  "Tile",
];

/** A recurrent layer starts from zeros by itself, yet exporters build them node by node. */
export const removeZeroStates: Pass = {
  name: "remove-zero-states",
  needs: LAYERS,
  rule: () => (site, edit) => {
    if (!LAYERS.includes(site.operator)) return undefined;
    const zeros = STATES.filter((at) => site.has(at) && readsZeros(site, at, edit));
    if (zeros.length === 0) return undefined;
    const inputs = site.node.inputs.map((name, at) => (zeros.includes(at) ? "" : name));
    return edit.copy(site.node, inputs.slice(0, inputs.findLastIndex(Boolean) + 1));
  },
};

function readsZeros(site: Site, at: number, edit: Editor): boolean {
  const isZeros = (value: Tensor): boolean => numbersOf(value).every((item) => Object.is(item, 0));
  const [constant, writer] = [
    site.constant(at),
    edit.writer(site.node.inputs[at], "ConstantOfShape", ...COPYING),
  ];
  if (!writer) return !!constant && isZeros(constant);
  if (writer.operator !== "ConstantOfShape") return readsZeros(writer, 0, edit);
  const filler = tensorAttribute(writer.node, "value");
  return !filler || isZeros(filler);
}
