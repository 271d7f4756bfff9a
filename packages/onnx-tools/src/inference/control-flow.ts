import type { Graph, ValueType } from "../model.js";
import { typeKey } from "../operators/signature.js";
import { describeValueType } from "../value-type.js";
import { elementOf, type Inferred, type Site, shapeOf } from "./site.js";
import { agree, axisIn, InferenceError } from "./sizes.js";
import { eitherType, withoutShape } from "./types.js";

type Types = readonly (ValueType | undefined)[];

/** The types that a node gives to the inputs of its body. */
export function bodyInputs(site: Site): Types {
  const types = site.inputs.map((input) => input?.type);
  if (site.operator === "Loop") {
    // What a loop carries may change its shape from one turn to the next.
    return [
      { kind: "tensor", element: "int64" },
      { kind: "tensor", element: "bool" },
      ...types.slice(2).map(withoutShape),
    ];
  }
  if (site.operator === "SequenceMap")
    return types.map((type) => (type?.kind === "sequence" ? type.item : type));
  if (site.operator !== "Scan" || site.version < 9) return [];
  const carried = types.length - site.number("num_scan_inputs", 0);
  return types.map((type, at) => {
    if (at < carried || type?.kind !== "tensor" || !type.shape) return type;
    const axis = axisIn(type.shape.length, site.numbers("scan_input_axes")?.[at - carried] ?? 0);
    return { kind: "tensor", element: type.element, shape: type.shape.toSpliced(axis, 1) };
  });
}

/** The outputs of a node that has subgraphs. `run` gives the types of a subgraph's outputs. */
export function controlFlowOutputs(
  site: Site,
  bodies: readonly Graph[],
  run: (body: Graph) => Types,
): Inferred[] {
  const results = bodies.map(run);
  const { inputs, outputs } = site.node;
  const [[body], [types]] = [bodies, results];
  switch (site.operator) {
    case "If":
      for (const branch of bodies) {
        agree(branch.inputs.length, 0, "takes branches without inputs");
        agree(branch.outputs.length, outputs.length, "needs an output for each of a branch's");
      }
      return types.map((type, at) => ofBranches(type, results[1][at]));
    case "Loop": {
      agree(
        body.inputs.length,
        Math.max(inputs.length, 2),
        "needs an input for each of its body's",
      );
      agree(
        body.outputs.length - 1,
        outputs.length,
        "needs an output for each of its body's but the first",
      );
      return types
        .slice(1)
        .map((type, at) =>
          at < inputs.length - 2 ? { type: withoutShape(type) } : stacked(type, 0),
        );
    }
    case "Scan": {
      if (site.version < 9) return [];
      agree(body.inputs.length, inputs.length, "needs an input for each of its body's");
      agree(body.outputs.length, outputs.length, "needs an output for each of its body's");
      const carried = inputs.length - site.number("num_scan_inputs", 0);
      const axes = site.numbers("scan_output_axes");
      return types.map((type, at) =>
        at < carried ? { type: site.type(at) } : stacked(type, axes?.[at - carried] ?? 0),
      );
    }
    case "SequenceMap":
      return types.map((type) => ({ type: { kind: "sequence", item: withoutShape(type) } }));
    default:
      return [];
  }
}

function ofBranches(one: ValueType | undefined, other: ValueType | undefined): Inferred {
  if (typeKey(one) && typeKey(other) && typeKey(one) !== typeKey(other)) {
    throw new InferenceError(
      `gets ${describeValueType(one)} from one branch and ${describeValueType(other)} from the other`,
    );
  }
  return { type: eitherType(one, other) };
}

/** With no turn at all, a runtime cannot know the sizes, so only the rank is certain. */
function stacked(type: ValueType | undefined, axis: number): Inferred {
  const shape = shapeOf(type);
  return {
    element: elementOf(type),
    shape: shape?.toSpliced(axisIn(shape.length + 1, axis), 0, 0).map(() => undefined),
  };
}
