import type { Call, Operation, Operations } from "../convert/call.js";
import type { Emitter } from "../convert/emitter.js";
import { attempt, blockedAt, type Dense, Unsupported, type Variable } from "../convert/values.js";
import { dataTypeOf, readTensor } from "../format/tensors.js";

const first: Operation = (call) => call.value(0);
const nothing: Operation = () => [];

export const VARIABLES: Operations = {
  Const(call, g) {
    const value = call.attributes.tensor("value");
    if (!value) throw new Unsupported("has no value");
    return g.constant(readTensor(value, call.element("dtype")));
  },
  Placeholder: (call) =>
    call.frame.session.input(call.node.name, call.element("dtype"), call.attributes.shape("shape")),
  PlaceholderWithDefault: first,
  Identity: first,
  RefIdentity: first,
  Snapshot: first,
  StopGradient: first,
  PreventGradient: first,
  Print: first,
  EnsureShape: first,
  IdentityN: (call) => call.inputs,
  NoOp: nothing,
  PrintV2: nothing,
  Assert(call, g) {
    g.assert(g.reshape(call.tensor(0), []));
    return [];
  },
  CheckNumerics(call, g) {
    const x = call.tensor(0);
    const differences = g.op("ReduceSum", [g.op("Sub", [x, x])], { keepdims: 0 });
    g.assert(g.op("Equal", [differences, 0]));
    return x;
  },

  Variable: variable,
  VariableV2: variable,
  VarHandleOp: variable,
  // In a list, what cannot be read blocks its readers, but not the nodes that only wait for it.
  ReadVariableOp: (call) => [attempt(call.node, () => call.tensor(0))],
  DisableCopyOnRead: nothing,
  Assign: assign,
  AssignVariableOp: assign,
  AssignAdd: change,
  AssignAddVariableOp: change,
  AssignSub: change,
  AssignSubVariableOp: change,
  RestoreV2(call, g) {
    const { variables } = call.frame.session.model;
    const [names, slices] = [call.constant(1).data, call.constant(2).data];
    return call.attributes.types("dtypes").map((type, at) => {
      const { name, element } = dataTypeOf(type);
      if (!variables || !element) return blockedAt(call.node, `restores a variable of ${name}`);
      const whole = g.constant(variables.read(String(names[at]), element));
      return slices[at] ? sliceOf(g, whole, String(slices[at])) : whole;
    });
  },
};

function variable({ node, frame: { session } }: Call): Variable {
  const known = session.variables.get(node) ?? { kind: "variable", node };
  session.variables.set(node, known);
  return known;
}

const CHANGES = "changes the model as it runs, and an ONNX graph keeps no state";

export function requireLoading({ frame }: Call): void {
  if (!frame.session.isLoading) throw new Unsupported(CHANGES);
}

/** A change matters only if an answer reads the variable. None reads the seed of unused dropout. */
export function change({ inputs: [target], node, frame }: Call): Variable {
  if (target?.kind !== "variable" || frame.session.isLoading) throw new Unsupported(CHANGES);
  frame.session.changed.set(target.node, blockedAt(node, CHANGES));
  return target;
}

function assign(call: Call): Variable {
  if (!call.frame.session.isLoading) return change(call);
  const [target, value] = call.inputs;
  if (target.kind !== "variable") throw new Unsupported("writes to what is no variable");
  target.content = value.kind === "variable" ? value.content : value;
  return target;
}

/** "10 3 0,5:-" is the whole's shape, and then a start and a length, or "-", for each axis. */
function sliceOf(g: Emitter, whole: Dense, spelled: string): Dense {
  const extents = spelled.slice(spelled.lastIndexOf(" ") + 1).split(":");
  return extents.reduce((x, extent, axis) => {
    const [start, length] = extent.split(",").map(Number);
    return extent === "-" ? x : g.op("Slice", [x, [start], [start + length], [axis]]);
  }, whole);
}
