import type { Call, Operation, Operations } from "../convert/call.js";
import { type Branch, emitIf, emitLoop } from "../convert/control-flow.js";
import type { Emitter } from "../convert/emitter.js";
import { asDense, type Dense, rankOf, Unsupported, type Value } from "../convert/values.js";

/* TensorFlow 2's calls, branches and loops, whose bodies are functions. */

const invoke: Operation = (call, g) => calling(call, "f", call.inputs)(g);

const branch: Operation = (call, g) => {
  const given = call.inputs.slice(1);
  const [yes, no] = ["then_branch", "else_branch"].map((name) => calling(call, name, given));
  return emitIf(g, truthOf(g, call.tensor(0)), yes, no);
};

/** An index that is out of range picks the last branch. */
const cases: Operation = (call, g) => {
  const [index, given] = [call.tensor(0), call.inputs.slice(1)];
  const branches = call.attributes.functionNames("branches").map(
    (name): Branch =>
      (inner) =>
        call.frame.call(name, given, inner),
  );
  return branches.reduceRight(
    (otherwise, chosen, at) => (inner) =>
      emitIf(inner, inner.op("Equal", [index, at]), chosen, otherwise),
  )(g);
};

const loop: Operation = (call, g) =>
  emitLoop(g, {
    initial: call.inputs,
    test: (inner, values) => truthOf(inner, asDense(calling(call, "cond", values)(inner)[0])),
    step: (inner, values) => calling(call, "body", values)(inner),
  });

export const FUNCTIONS: Operations = {
  PartitionedCall: invoke,
  StatefulPartitionedCall: invoke,
  If: branch,
  StatelessIf: branch,
  Case: cases,
  StatelessCase: cases,
  While: loop,
  StatelessWhile: loop,
};

function calling({ attributes, frame }: Call, name: string, values: readonly Value[]): Branch {
  return (g) => frame.call(attributes.functionName(name), values, g);
}

function truthOf(g: Emitter, x: Dense): Dense {
  if (x.element === "string" || (x.shape && rankOf(x) > 0)) {
    throw new Unsupported("tests whether a string or a tensor is empty");
  }
  return g.cast(x, "bool");
}
