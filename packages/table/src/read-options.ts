import type { EpochUnit } from "./epochs.js";
import type { Notation } from "./notation.js";
import type { Schema } from "./schema.js";
import type { SchemaLike } from "./schema-json.js";

export interface ReadOptions {
  /**
   * `csv`, `tsv`, `jsonl`, `parquet`, `arrow`, `xlsx`, `libsvm` or `tfrecord`. By default, the file
   * shows it.
   */
  readonly format?: string;
  /** Of a text file that has no byte-order mark. The default is UTF-8. */
  readonly encoding?: string;
  /** What comes first in 01/02/2024. The default is what the file's other dates show. */
  readonly dateOrder?: "dmy" | "mdy";
  /** What a number counts since 1970. The default is days for a date, and else seconds. */
  readonly epochUnit?: EpochUnit;
  /** That of a timestamp whose text names none. The default is UTC. */
  readonly timeZone?: string;
  /** @internal With no `timeZone`, refuse such a timestamp, unless its column is only kept. */
  readonly requireTimeZone?: boolean;
  /** Excel: the sheet's name. The default is the one that has the wanted columns. */
  readonly sheet?: string;
  /** CSV: the character between fields. The default is whichever of `,` `;` `|` and tab fits. */
  readonly delimiter?: string;
  /** CSV: the decimal mark. The default is what the file's numbers show. */
  readonly decimal?: "." | ",";
  /** CSV: how a quote is written inside quotes. The default is what the file shows. */
  readonly escape?: '"' | "\\";
  /** CSV: whether a row names the columns. The default looks for one. */
  readonly header?: boolean;
  /** CSV: all the columns of a file that has no header, in order. */
  readonly columns?: Schema;
  /** CSV: what stands for null besides the empty field, in text columns too. */
  readonly nullValues?: readonly string[];
  /**
   * CSV and Excel: whether spaces after a delimiter, `# ` lines, and empty rows or totals at the
   * end are data. The default is what the file and the model show, and else an error.
   */
  readonly verbatim?: boolean;
  /** LibSVM: the vector's size. The default is the schema's, or else the highest index. */
  readonly numFeatures?: number;
  /** LibSVM: how the vectors are held. */
  readonly vectorType?: "sparse" | "dense";
  /** LibSVM: the file counts its indices from 0, not from 1. */
  readonly zeroBased?: boolean;
  /** TFRecord: the types of some or all features. The default is what the first records suggest. */
  readonly schemaHint?: SchemaLike;
  /** How much of a text file's start is studied for its layout and types. */
  readonly sampleBytes?: number;
  /** @internal The texts that a model knows in a column, which can show how a file is spelled. */
  readonly categories?: (column: string) => readonly string[];
  /** @internal The rows are only looked at for their types, so what has two readings takes the first. */
  readonly isGlimpse?: boolean;
  /** @internal That of the folder's earlier parts. */
  readonly earlier?: Notation;
  /** Is told of each guess that could be wrong. */
  readonly warn?: (message: string) => void;
}
