import {
  type Attributes,
  constantFact,
  ELEMENT_TYPES,
  type ElementType,
  type Fact,
  foresee,
  type Graph,
  type GraphNode,
  type Item,
  ROOM_FOR_ROWS,
  splitOperator,
  type Tensor,
  tensor,
  toAttributes,
  type ValueInfo,
} from "@pipeport/onnx-tools";
import { type Dense, type List, type Shape, Unsupported } from "./values.js";

export const OPSETS = new Map([
  ["", 18],
  ["ai.onnx.ml", 2],
  ["com.microsoft", 1],
]);

/** How many items a constant may have beyond those that it is computed from. */
const MOST_GROWTH = 256;

/**
 * A number takes the type of the node's last tensor. A bigint is an int64, a list is a vector of
 * int64, and undefined leaves an optional input out.
 */
export type Operand = Dense | number | bigint | readonly (number | bigint)[] | undefined;

/** What a graph and its subgraphs have in common. */
interface Whole {
  readonly weights: Map<string, Tensor>;
  readonly constants: Map<Tensor | string, Dense>;
  count: number;
  /** The TensorFlow node that is being converted, after which ONNX's are named. */
  origin: string;
  room: number;
}

/** Writes an ONNX graph. It infers each node as it goes, and computes those that are constant. */
export class Emitter {
  readonly #nodes: GraphNode[] = [];
  #assertion: Dense | undefined;

  constructor(
    private readonly whole: Whole = {
      weights: new Map(),
      constants: new Map(),
      count: 0,
      origin: "",
      room: MOST_GROWTH,
    },
  ) {}

  subgraph(): Emitter {
    return new Emitter(this.whole);
  }

  /** Names the nodes that `emit` adds after `origin`. */
  from<Result>(origin: string, emit: () => Result): Result {
    const outer = this.whole.origin;
    this.whole.origin = origin;
    try {
      return emit();
    } finally {
      this.whole.origin = outer;
    }
  }

  /** Computes every constant that `emit` adds, however large. */
  eagerly(emit: () => void): void {
    this.whole.room = Number.POSITIVE_INFINITY;
    emit();
    this.whole.room = MOST_GROWTH;
  }

  freshName(): string {
    return `#${this.whole.count++}`;
  }

  /** Whether all that TensorFlow asserts in this graph holds. Absent where it asserts nothing. */
  get assertion(): Dense | undefined {
    return this.#assertion;
  }

  assert(holds: Dense): void {
    if (holds.constant?.data[0]) return;
    this.#assertion = this.#assertion ? this.op("And", [this.#assertion, holds]) : holds;
  }

  constant(value: Tensor): Dense {
    const key = keyOf(value);
    const known = this.whole.constants.get(key);
    if (known) return known;
    const made = denseOf(this.freshName(), constantFact(value), "Constant");
    this.whole.constants.set(key, made);
    this.whole.weights.set(made.name, value);
    return made;
  }

  scalar(element: ElementType, item: Item): Dense {
    return this.constant(tensor(element, item));
  }

  list(element: ElementType, items: readonly Item[]): Dense {
    return this.constant(tensor(element, items));
  }

  op(operator: string, operands: readonly Operand[], attributes?: Attributes): Dense {
    const [x, indices] = operands;
    if (operator === "Gather" && isDense(x) && x.element === "string" && x.shape?.length !== 1) {
      // Of each slice of strings, ONNX Runtime copies only the first. So their places are gathered.
      const places = this.reshape(this.count(this.op("Size", [x])), this.op("Shape", [x]));
      const picked = this.op(operator, [places, indices], attributes);
      return this.op(operator, [this.reshape(x, [-1]), picked]);
    }
    return this.ops(1, operator, operands, attributes)[0];
  }

  /** A node with `count` outputs. */
  ops(
    count: number,
    operator: string,
    operands: readonly Operand[],
    attributes: Attributes = {},
  ): Dense[] {
    const element = operands.findLast(isDense)?.element ?? "int64";
    const inputs = operands.map((operand) => this.#dense(operand, element));
    const node = this.#node(count, operator, inputs, attributes);
    const facts = new Map(inputs.flatMap((input) => (input ? [[input.name, factOf(input)]] : [])));
    const { outputs, fault, hasKernel } = foresee(node, facts, OPSETS, this.whole.room);
    if (fault) throw new Unsupported(`would be ONNX's ${operator}, which ${fault}`);
    if (!hasKernel) {
      throw new Unsupported(`needs ${operator} on ${element}, which ONNX Runtime does not have`);
    }
    if (!outputs[0].constant) this.#nodes.push(node);
    return outputs.map((fact, at) =>
      fact.constant ? this.constant(fact.constant) : denseOf(node.outputs[at], fact, operator),
    );
  }

  /** A node whose types the caller knows better, as one with sequences or subgraphs. */
  untyped(
    count: number,
    operator: string,
    inputs: readonly (Dense | List | undefined)[],
    attributes: Attributes = {},
  ): readonly string[] {
    const node = this.#node(count, operator, inputs, attributes);
    this.#nodes.push(node);
    return node.outputs;
  }

  cast(x: Dense, element: ElementType): Dense {
    return x.element === element ? x : this.op("Cast", [x], { to: ELEMENT_TYPES[element] });
  }

  /** ONNX takes sizes and most indices only as int64. */
  long(x: Dense): Dense {
    return this.cast(x, "int64");
  }

  /** Item `at` of a vector, or slice `at` of a tensor. */
  pick(x: Dense, at: number, axis = 0): Dense {
    return this.op("Gather", [x, BigInt(at)], { axis });
  }

  size(x: Dense, axis: number): Dense {
    return this.pick(this.op("Shape", [x]), axis);
  }

  /** A vector of int64, from numbers, scalars and vectors. */
  vector(parts: readonly (Dense | number | bigint)[]): Dense {
    const pieces = parts.map((part) => {
      if (typeof part !== "object") return [part];
      const long = this.long(part);
      return part.shape?.length === 1 ? long : this.op("Reshape", [long, [-1]]);
    });
    return this.op("Concat", parts.length > 0 ? pieces : [[]], { axis: 0 });
  }

  /** A size of 0 is 0, and not ONNX's "as before". */
  reshape(x: Dense, shape: Dense | readonly number[]): Dense {
    return this.op("Reshape", [x, shape], { allowzero: 1 });
  }

  fill(element: ElementType, item: Item, shape: Dense): Dense {
    return this.op("Expand", [this.scalar(element, item), shape]);
  }

  /** 0, 1, 2 and so on, as int64. */
  count(length: Dense): Dense {
    return this.op("Range", [0, this.long(length), 1]);
  }

  /** The greatest of some sizes, for a use that changes no row's answer. */
  room(sizes: Dense): Dense {
    const greatest = (): Dense =>
      this.op("ReduceMax", [this.cast(sizes, "int32")], { keepdims: 0 });
    return this.long(this.from(ROOM_FOR_ROWS, greatest));
  }

  /** ONNX Runtime's Where lacks the narrow types. */
  where(test: Dense, yes: Dense, no: Dense): Dense {
    if (!["bool", "int8", "int16", "uint16"].includes(yes.element)) {
      return this.op("Where", [test, yes, no]);
    }
    const chosen = this.where(test, this.cast(yes, "int32"), this.cast(no, "int32"));
    return this.cast(chosen, yes.element);
  }

  /** The graph so far. Only the main one holds weights: `weights` are those of all. */
  build(inputs: readonly (Dense | List)[], outputs: readonly (Dense | List)[]): Graph {
    // An output must be made in its own graph, and only once.
    const own = outputs.map((output) => ({
      ...output,
      name: this.untyped(1, "Identity", [output])[0],
    }));
    return {
      name: this.freshName(),
      inputs: inputs.map(infoOf),
      outputs: own.map(infoOf),
      nodes: [...this.#nodes],
      initializers: new Map(),
    };
  }

  get weights(): ReadonlyMap<string, Tensor> {
    return this.whole.weights;
  }

  #dense(operand: Operand, element: ElementType): Dense | undefined {
    if (operand === undefined || isDense(operand)) return operand;
    return this.constant(tensor(typeof operand === "number" ? element : "int64", operand));
  }

  #node(
    count: number,
    operator: string,
    inputs: readonly (Dense | List | undefined)[],
    attributes: Attributes,
  ): GraphNode {
    const outputs = Array.from({ length: count }, () => this.freshName());
    return {
      ...splitOperator(operator),
      name: `${this.whole.origin}${outputs[0]}`,
      inputs: inputs.map((input) => input?.name ?? ""),
      outputs,
      attributes: toAttributes(attributes),
    };
  }
}

export function float(value: number): Attributes[string] {
  return { kind: "float", value };
}

export function dense(name: string, element: ElementType, shape: Shape | undefined): Dense {
  return { kind: "dense", name, element, shape };
}

/** Most constants are a few indices, met again and again. Those are told apart by content. */
function keyOf(value: Tensor): Tensor | string {
  const { element, dims, data } = value;
  return element.includes("int") && data.length <= 8 ? `${element} ${dims} ${data}` : value;
}

function isDense(operand: Operand): operand is Dense {
  return typeof operand === "object" && "kind" in operand;
}

function factOf({ element, shape, constant, items }: Dense): Fact {
  return { type: { kind: "tensor", element, shape }, constant, items };
}

function denseOf(name: string, { type, constant, items }: Fact, operator: string): Dense {
  if (type?.kind !== "tensor") throw new Error(`${operator} gives no tensor`);
  return { ...dense(name, type.element, type.shape), constant, items };
}

function infoOf({ kind, name, element, shape }: Dense | List): ValueInfo {
  return kind === "dense"
    ? { name, type: { kind: "tensor", element, shape } }
    : { name, type: { kind: "sequence", item: { kind: "tensor", element } } };
}
