import { type Columns, demands } from "@pipeport/pipeline-model";
import { type Demand, ops } from "@pipeport/plan";
import { type DataType, isIntegral, LOCAL_TIMESTAMP } from "@pipeport/table";
import type { Dump } from "../dump/read.js";
import type { Held } from "../dump/values.js";
import { type Block, type Data, type Dtype, dtypeNamed } from "./data.js";

const CONTAINERS = ["frame", "array", "sparse", "flat"] as const;
const SECONDS_IN_DAY = 86_400;

/** The user's rows, as the first step is given them. */
export function inputOf({ rows, schema }: Dump, columns: Columns): Data {
  const described = rows.get("columns").list();
  if (described.length !== schema.length) throw columns.error("has a damaged list of columns.");
  return {
    container: containerOf(rows),
    blocks: schema.map(({ name, type }, at) => blockOf(name, type, described[at], columns)),
    names:
      rows.get("container").text() === "frame" && rows.get("hasNames").value === true
        ? schema.map(({ name }) => name)
        : undefined,
  };
}

export function containerOf(described: Held): Data["container"] {
  return CONTAINERS.find((each) => each === described.get("container").text()) ?? "frame";
}

function blockOf(name: string, type: DataType, described: Held, columns: Columns): Block {
  const dtype = dtypeOf(type, described.get("dtype").text());
  if (type.kind === "vector") {
    const vector = columns.vector(name, type.size);
    return { value: dtype === "float32" ? ops.math("float32", vector) : vector, dtype };
  }
  const value = ops.constant(Number.NaN);
  if (dtype === "other") return { value, dtype };
  return {
    value,
    dtype,
    nulls: described.find("nulls")?.labels().map(String),
    categories: dtype === "datetime" ? undefined : described.find("categories")?.labels(),
    vetted: isIntegral(type) || type.kind === "boolean" ? "orNaN" : undefined,
    unread: name,
  };
}

/** Makes inputs of the columns that a step is given. Those that a ColumnTransformer drops are none. */
export function read(data: Data, columns: Columns, only?: ReadonlySet<number>): Data {
  const blocks = data.blocks.map(({ unread, ...block }, at) => {
    if (unread === undefined || only?.has(at) === false) return block;
    const { type, value } = columns.get(unread, demandOf(block.dtype));
    return { ...block, value: type.kind === "date" ? ops.multiply(value, SECONDS_IN_DAY) : value };
  });
  return { ...data, blocks };
}

function demandOf(dtype: Dtype): Demand {
  if (dtype !== "datetime") return dtype === "str" ? demands.TEXT : demands.A_NUMBER;
  const accepts = ({ kind }: DataType): boolean => kind === "timestamp" || kind === "date";
  return { description: "a date or a timestamp", accepts, guess: LOCAL_TIMESTAMP };
}

function dtypeOf({ kind }: DataType, pandasName: string): Dtype {
  if (kind === "string") return "str";
  if (kind === "timestamp" || kind === "date") return "datetime";
  if (kind === "binary") return "other";
  return pandasName === "object" ? "object" : dtypeNamed(pandasName);
}
