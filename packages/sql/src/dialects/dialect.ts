import type { DataType } from "@pipeport/table";
import type { Session } from "../context.js";
import type { FunctionTable } from "../functions/function.js";
import type { Cast, Literal } from "../syntax/syntax.js";
import type { Overload } from "../tree.js";

/** One engine's reading of SQL. */
export interface Dialect extends Session {
  readonly functions: FunctionTable;
  typeOfLiteral(literal: Literal): DataType;
  /** A cast that the statement asks for. */
  cast(from: DataType, syntax: Cast): Overload;
}
