import type { Port, Summary } from "@pipeport/onnx-tools";

/** What a model says of itself. `inspect` adds what its plan shows, if it has one. */
export interface OwnDescription {
  /** A word for programs: "pipeline", "pmml". */
  readonly kind: string;
  /** The same for people, where it differs. */
  readonly title?: string;
  /** Such as the engine that saved it, or the file's version. */
  readonly facts?: Readonly<Record<string, string>>;
  readonly inputs?: readonly Port[];
  readonly outputs?: readonly Port[];
  readonly signatures?: readonly SignatureDescription[];
  /** The kinds of part that it has, with how many there are of each. */
  readonly counts?: Readonly<Record<string, number>>;
  /** What those parts are. The default is "Operators". */
  readonly countsTitle?: string;
  readonly sizes?: Omit<Summary, "operators"> & { readonly fileBytes: number };
  /** For a graph: whether it is known that no row's answer depends on the others of its batch. */
  readonly rowsAreIndependent?: boolean;
  readonly metadata?: Readonly<Record<string, string>>;
  /** A mapping to start from: `feed` is by model input, and `fetch` by new column. */
  readonly mapping?: Readonly<Record<"feed" | "fetch", Readonly<Record<string, string>>>>;
  readonly warnings?: readonly string[];
}

export interface NodeDescription {
  /** The graph or function that the node is in, unless that is the main graph. */
  readonly graph?: string;
  readonly name?: string;
  readonly operator: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly Port[];
  readonly attributes: Readonly<Record<string, string>>;
}

export interface SignedPort extends Port {
  readonly tensor: string;
}

export interface SignatureDescription {
  readonly name: string;
  readonly method: string;
  readonly inputs: readonly SignedPort[];
  readonly outputs: readonly SignedPort[];
}
