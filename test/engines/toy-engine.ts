import type { Engine } from "@pipeport/engine-api";
import { columnOf, inputColumn, ops } from "@pipeport/plan";
import { types } from "@pipeport/table";

/** Reads `toy 2.5 small large`: x gets the second label above the cut, and is also doubled. */
export const toy: Engine = {
  name: "toy",
  reads: "a toy model",
  recognises: ({ start }) => start.startsWith("toy "),
  async open({ start }) {
    const [, cut, ...classes] = start.trim().split(" ");
    const field = { name: "x", type: types.double };
    const x = inputColumn(field).value;
    const classIndex = ops.indicator(ops.greater(x, Number(cut)));
    const size = ops.lookUp(classIndex, { keys: [0, 1], values: classes, otherwise: null });
    const twice = ops.multiply(x, 2);
    const columns = [
      { name: "size", ...columnOf(size) },
      { name: "twice", ...columnOf(twice) },
    ];
    const targets = [
      { name: "class", prediction: size, predictionIs: "label", classes, classIndex },
      { name: "amount", prediction: twice, predictionIs: "value" },
    ] as const;
    return {
      describe: () => ({ kind: "toy", facts: { cut } }),
      plan({ select = "all" }) {
        const outputs = columns.filter(({ name }) => select === "all" || select.includes(name));
        const plan = {
          inputs: [field],
          outputs,
          columns,
          guards: [],
          origins: new Map(),
          targets: targets.filter(({ prediction }) =>
            outputs.some(({ value }) => value === prediction),
          ),
          engine: "toy 1",
        };
        return { plan, guessed: [], warnings: [], columnNames: [] };
      },
    };
  },
};
