import type { InputTest, Label, Target } from "@pipeport/plan";
import type { RowFault, Schema } from "@pipeport/table";

/** What a file that pipeport wrote says of its columns and its rows. */
export interface Contract {
  readonly inputs: Schema;
  readonly outputs: Schema;
  /** "spark 4.3.0" */
  readonly engine?: string;
  /** That of a time which names none. */
  readonly timeZone?: string;
  readonly warnings: readonly string[];
  readonly targets: readonly RecordedTarget[];
  /** Each reason for which a row can have no answer, in the order in which they count. */
  readonly causes: readonly RowFault[];
  /** ONNX only. */
  readonly tensors?: TensorRules;
  /** PMML only. */
  readonly fields?: FieldRoles;
}

export interface RecordedTarget extends Pick<Target, "name" | "predictionIs"> {
  readonly classes?: readonly Label[];
  /** Each is absent where the file does not give it. */
  readonly prediction?: Place;
  readonly probability?: Place;
}

/** An output, or where several targets share one, the slot at which a target's part starts. */
export interface Place {
  readonly column: string;
  readonly slot?: number;
}

/** How columns go into tensors, and come out of them. */
export interface TensorRules {
  readonly nullString: string;
  /** By column. */
  readonly sentinels: ReadonlyMap<string, Sentinels>;
  /** The output that each flag of `row_nulls` is about. */
  readonly nullableOutputs: readonly string[];
  /** The inputs are features of tf.Example, to which a value and a list of one are the same. */
  readonly hasFeatures: boolean;
  /** Set for a file from before the contract had a version. */
  readonly earlier?: EarlierNulls;
}

/** What stands in a tensor for each thing that it cannot hold. One that is absent changes no answer. */
export interface Sentinels {
  /** A null number, or each item of a null vector or array. */
  readonly null?: number | string;
  /** A NaN that is no null. */
  readonly nan?: number;
  /** A NaN in a vector's last slot, where it would be taken for a short vector's padding. */
  readonly lastNaN?: number;
  /** A slot that a sparse vector leaves out. */
  readonly omitted?: number;
  /** A null inside an array. */
  readonly nullItem?: number | string;
}

/** What the first releases said of nulls, for a scorer to apply by itself. */
export interface EarlierNulls {
  /** The status of a row in which a vector or an array is null. */
  readonly statuses: ReadonlyMap<string, string>;
  /** An output is null `with` any of these inputs, and where it is NaN `unlessNaN` went in. */
  readonly outputs: ReadonlyMap<string, { with: readonly string[]; unlessNaN?: readonly string[] }>;
}

/** The derived fields of a PMML file that mean more to a scorer which has the row itself. */
export interface FieldRoles {
  /** The flag of each cause. */
  readonly causes: readonly string[];
  /** By output: the flag that says where it is null, and not NaN. */
  readonly nulls: ReadonlyMap<string, string>;
  /** By field: what it says of a column, as nearly as PMML can. */
  readonly inputs: ReadonlyMap<string, FieldRole>;
}

export interface FieldRole {
  readonly column: string;
  readonly is: InputTest["test"] | "negativeZero" | "seconds";
}
