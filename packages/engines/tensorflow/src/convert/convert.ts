import { InputError, quote, RefusalError, suggestion } from "@pipeport/errors";
import {
  allNodes,
  type Model,
  renameValues,
  runPasses,
  sliceModel,
  withExactInt64,
} from "@pipeport/onnx-tools";
import { decoding } from "../format/damage.js";
import { type Node, type Nodes, parseReference } from "../format/graph.js";
import { findTensor, type Signature, type TensorInfo } from "../format/meta-graph.js";
import { OPERATIONS } from "../operations/index.js";
import { type SavedModel, signatureOf } from "../saved-model.js";
import { type Emitter, OPSETS } from "./emitter.js";
import { Frame, Frames } from "./frame.js";
import { type Feature, type RowOptions, Session } from "./session.js";
import {
  asDense,
  attempt,
  Blocked,
  type Dense,
  elementOfType,
  refined,
  Unsupported,
  type Value,
} from "./values.js";

export interface ConvertOptions extends RowOptions {
  readonly signature?: string;
  /** Aliases or tensors that are fed. Any of the signature's inputs may be needed besides. */
  readonly inputs?: readonly string[];
  /** Aliases or tensors. The default is the signature's outputs. */
  readonly outputs?: readonly string[];
  /** The output that is 2 for a row which TensorFlow would fail to parse, and 0 for any other. */
  readonly statusName: string;
  /** As TensorFlowOnSpark: a name is first of all an operation's, and each row's answer is flat. */
  readonly isOnSpark?: boolean;
}

export interface Converted {
  /** It has only the inputs that its outputs need. */
  readonly model: Model;
  /** The name that each output has in the graph. It differs only where an input has that name. */
  readonly outputs: ReadonlyMap<string, string>;
  /** The inputs that are features of tf.Example. */
  readonly features: readonly Feature[];
}

/** Joining and splitting text came after the opset that is otherwise written. */
const [LATER_OPERATORS, LATER_OPSET] = [["StringConcat", "StringSplit"], 20];

export function convertSavedModel(saved: SavedModel, options: ConvertOptions): Converted {
  const { path } = saved;
  const own = signatureOf(saved, options.signature);
  const signature = own && options.isOnSpark ? shadowed(own, saved.graph.nodes) : own;
  const asked = [...new Set(options.outputs ?? own?.outputs.keys())];
  if (asked.length === 0) {
    const hint = suggestion("", saved.graph.signatures.keys());
    throw new InputError(`${path} has no default signature. Pick one with --signature. ${hint}`);
  }
  const run = (changing: ReadonlyMap<Node, Blocked>): { session: Session; values: Value[] } => {
    const session = new Session(saved, options);
    const frames = new Frames(session, OPERATIONS);
    frames.load(changing);
    const fed = fedTensors(session, signature, options.inputs ?? []);
    const main = new Frame(frames, saved.graph.nodes, session.g, fed);
    const values = asked.map((name) =>
      attempt({ op: "output", name }, () => fetch(main, signature, name)),
    );
    // A variable that a call changes has no one value, even where it was read before the change.
    return session.changed.size > changing.size ? run(session.changed) : { session, values };
  };
  // Attributes are decoded as they are needed, so a damaged one shows only now.
  const { session, values } = decoding(saved.file, () => run(new Map()));
  const blocked = Blocked.among(values);
  if (blocked) throw new RefusalError(`convert ${path}`, [...blocked.blockers.values()]);
  checkFeeds(session, signature, options.inputs ?? []);

  const outputs = new Map(
    asked.map((name) => [name, session.inputs.has(name) ? `${name}_output` : name]),
  );
  const answers = new Map(
    [...outputs.values()].map((name, at) => {
      const answer = asserted(session.g, asDense(values[at]));
      const flattens = options.isOnSpark && (answer.shape?.length ?? 0) > 2;
      return [name, flattens ? session.g.op("Flatten", [answer]) : answer];
    }),
  );
  const bare = modelOf(session, answers);
  const needed = bare.graph.inputs.map(({ name }) => name);
  const serialized = needed.find((name) => session.parsedInputs.has(name));
  if (serialized !== undefined) {
    const cause = "holds records that are parsed, and is read in another way too";
    throw new RefusalError(`convert ${path}`, [
      { subject: `the input ${quote(serialized)}`, cause },
    ]);
  }
  const features = session.features.filter(({ input }) => needed.includes(input.name));
  const status = statusOf(session.g, features);
  const whole = status ? modelOf(session, answers.set(options.statusName, status)) : bare;
  const { model } = runPasses(whole, { exact: true });
  return { model: withUsedOpsets(withExactInt64(model)), outputs, features };
}

/** The signature, less the aliases that are the name of another operation than their own. */
function shadowed({ inputs, outputs, method }: Signature, nodes: Nodes): Signature {
  const kept = (tensors: Signature["inputs"]): Signature["inputs"] =>
    new Map([...tensors].filter(([alias, { name }]) => !nodes.has(alias) || name === `${alias}:0`));
  return { inputs: kept(inputs), outputs: kept(outputs), method };
}

function fedTensors(
  session: Session,
  signature: Signature | undefined,
  named: readonly string[],
): Map<string, Value> {
  const { graph, path } = session.model;
  const tensors = named.flatMap((name): [string, TensorInfo][] => {
    const aliased = signature?.inputs.get(name);
    if (aliased) return [[name, aliased]];
    // What is no node may yet be a feature.
    return graph.nodes.has(parseReference(name).node)
      ? [[name, findTensor(graph, name, path)]]
      : [];
  });
  const unnamed = [...(signature?.inputs ?? [])].filter(
    ([, input]) => input.name && !tensors.some(([, { name }]) => name === input.name),
  );
  return new Map(
    [...unnamed, ...tensors].map(([alias, { name, type, shape }]) => [
      name,
      attempt({ op: "input", name: alias }, () => session.input(alias, elementOfType(type), shape)),
    ]),
  );
}

function checkFeeds(
  { model, inputs }: Session,
  signature: Signature | undefined,
  named: readonly string[],
): void {
  for (const name of named.filter((each) => !inputs.has(each) && !signature?.inputs.has(each))) {
    findTensor(model.graph, name, model.path, inputs.keys());
  }
}

/** An alias, a tensor of the main graph, or a tensor of a function that the signature calls. */
function fetch(main: Frame, signature: Signature | undefined, name: string): Dense {
  const [{ model }, { calls }] = [main.session, main.frames];
  const aliased = signature?.outputs.get(name);
  if (aliased?.name === "") throw new Unsupported("is sparse or ragged, and ONNX's are dense");
  if (aliased) return refined(asDense(main.value(parseReference(aliased.name))), aliased.shape);
  const reference = parseReference(name);
  if (!main.nodes.has(reference.node)) {
    for (const { name: tensor } of signature?.outputs.values() ?? []) {
      if (tensor) main.value(parseReference(tensor));
    }
    const holders = calls.filter(({ nodes }) => nodes.has(reference.node));
    if (holders.length === 1) return asDense(holders[0].value(reference));
    if (holders.length > 1) throw new Unsupported(`is computed by ${holders.length} calls`);
  }
  const others = [
    ...(signature?.outputs.keys() ?? []),
    ...calls.flatMap(({ nodes }) => [...nodes.keys()]),
  ];
  const { shape } = findTensor(model.graph, name, model.path, others);
  return refined(asDense(main.value(reference)), shape);
}

/** ONNX has no Assert. An output is made to depend on a Gather that fails where one would. */
function asserted(g: Emitter, output: Dense): Dense {
  const { assertion } = g;
  if (!assertion) return output;
  return g.from("an assertion of the model failed", () =>
    g.op("Gather", [g.op("Unsqueeze", [output, [0]]), g.long(g.op("Not", [assertion]))]),
  );
}

function statusOf(g: Emitter, features: readonly Feature[]): Dense | undefined {
  const faults = features.flatMap(({ isInvalid }) => isInvalid ?? []);
  if (faults.length === 0) return undefined;
  const isInvalid = faults.reduce((a, b) => g.op("Or", [a, b]));
  return refined(g.op("Mul", [g.long(isInvalid), 2]), ["N"]);
}

function modelOf({ g, inputs }: Session, outputs: ReadonlyMap<string, Dense>): Model {
  const names = [...outputs.keys()];
  const built = g.build([...inputs.values()], [...outputs.values()]);
  const renames = new Map(built.outputs.map(({ name }, at) => [name, names[at]]));
  const graph = renameValues({ ...built, name: "tensorflow", initializers: g.weights }, renames);
  const needsLater = allNodes(graph).some(({ opType }) => LATER_OPERATORS.includes(opType));
  const opsets = needsLater ? new Map(OPSETS).set("", LATER_OPSET) : OPSETS;
  const model = { irVersion: needsLater ? 9 : 8, opsets, producerName: "pipeport", graph };
  return sliceModel({ ...model, metadata: new Map() }, names);
}

function withUsedOpsets(model: Model): Model {
  const used = new Set(["", ...allNodes(model.graph).map(({ domain }) => domain)]);
  return { ...model, opsets: new Map([...model.opsets].filter(([domain]) => used.has(domain))) };
}
