import { quote } from "@pipeport/errors";
import type { ElementType } from "@pipeport/onnx-tools";
import type { Node } from "../format/graph.js";
import type { SavedModel } from "../saved-model.js";
import { dense, Emitter } from "./emitter.js";
import {
  type Blocked,
  type Dense,
  type LookUpTable,
  type Shape,
  Unsupported,
  type Variable,
} from "./values.js";

/** A feature of tf.Example, which has become an input. */
export interface Feature {
  readonly input: Dense;
  /** As the record holds it. */
  readonly element: ElementType;
  /** For each row, whether TensorFlow would fail to parse it. Absent where it never would. */
  readonly isInvalid?: Dense;
}

/** How rows are given. */
export interface RowOptions {
  /** What stands for a missing string, and pads a list of them. */
  readonly nullString: string;
  /** What stands for a NaN that is really in a record, and so is no missing feature. */
  readonly nanSentinel: number;
  /** How deep each column's arrays are, for an input or a feature that leaves that open. */
  readonly depths?: ReadonlyMap<string, number>;
}

/** One conversion. It does with a SavedModel what TensorFlow does, but builds a graph instead. */
export class Session {
  readonly g = new Emitter();
  readonly inputs = new Map<string, Dense>();
  readonly features: Feature[] = [];
  /** The inputs whose serialized records have given way to their features. */
  readonly parsedInputs = new Set<string>();
  readonly variables = new Map<Node, Variable>();
  /** The variables that are written after loading, each with why it cannot then be read. */
  readonly changed = new Map<Node, Blocked>();
  readonly tables = new Map<Node | string, LookUpTable>();
  /** Only now may variables and tables be written. */
  isLoading = false;

  constructor(
    readonly model: SavedModel,
    readonly options: RowOptions,
  ) {}

  /** An input of the ONNX graph. A first axis of any size is the batch. */
  input(name: string, element: ElementType, shape: Shape | undefined): Dense {
    const depth = this.options.depths?.get(name);
    const given = depth === undefined ? undefined : new Array<undefined>(depth + 1).fill(undefined);
    const sizes = (shape ?? given)?.map(
      (size, axis) => size ?? (axis === 0 ? "N" : `${name}_${axis}`),
    );
    const made = dense(name, element, sizes);
    const known = this.inputs.get(name) ?? made;
    if (JSON.stringify(known) !== JSON.stringify(made)) {
      throw new Unsupported(`reads ${quote(name)} with another type than it has elsewhere`);
    }
    this.inputs.set(name, made);
    return made;
  }
}
