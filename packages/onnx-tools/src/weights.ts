import { closeSync, lstatSync, openSync, readSync, realpathSync, type Stats } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError, quote } from "@pipeport/errors";
import { fileError, PendingFile, readBytes } from "@pipeport/files";
import { readModel } from "./format/read.js";
import { writeModel } from "./format/write.js";
import type { Attribute, Graph, GraphNode, Model } from "./model.js";
import {
  bitsOf,
  byteSize,
  bytesOf,
  dataOfBytes,
  type SparseTensor,
  type Tensor,
} from "./tensor.js";
import { mapAttributes } from "./walk.js";

/** Protobuf cannot read a longer message. */
export const MOST_FILE_BYTES = 2 ** 31 - 1;
/** Smaller tensors stay inside, since shape inference must read those that hold shapes. */
const LEAST_BYTES_OUTSIDE = 1024;
/** Runtimes can map a weight into memory where it starts at a page. */
const PAGE = 4096;
const MOST_BYTES_AT_ONCE = 2 ** 30;

type Change = (value: Tensor, name: string) => Tensor;

/** The model with each tensor mapped: initializers and attributes, in subgraphs and functions. */
export function mapTensors(model: Model, change: Change): Model {
  const sparse = (value: SparseTensor, name: string): SparseTensor => ({
    ...value,
    values: change(value.values, name),
    indices: value.indices && change(value.indices, name),
  });
  const attribute = (each: Attribute, name: string): Attribute => {
    if (each.kind === "tensor") return { ...each, value: change(each.value, name) };
    if (each.kind === "tensors")
      return { ...each, value: each.value.map((item) => change(item, name)) };
    if (each.kind === "sparseTensor") return { ...each, value: sparse(each.value, name) };
    if (each.kind === "graph") return { ...each, value: graph(each.value) };
    return each.kind === "graphs" ? { ...each, value: each.value.map(graph) } : each;
  };
  const node = (each: GraphNode): GraphNode =>
    mapAttributes(each, (value) => attribute(value, each.outputs[0] ?? ""));
  const graph = (each: Graph): Graph => ({
    ...each,
    initializers: new Map(
      [...each.initializers].map(([name, value]) => [name, change(value, name)]),
    ),
    sparseInitializers: new Map(
      [...(each.sparseInitializers ?? [])].map(([name, value]) => [name, sparse(value, name)]),
    ),
    nodes: each.nodes.map(node),
  });
  const functions = model.functions?.map((each) => ({ ...each, nodes: each.nodes.map(node) }));
  return { ...model, graph: graph(model.graph), functions };
}

export function allTensors(model: Model): { name: string; value: Tensor }[] {
  const found: { name: string; value: Tensor }[] = [];
  mapTensors(model, (value, name) => {
    found.push({ name, value });
    return value;
  });
  return found;
}

/** Reads a model and all of its weights. */
export function loadModel(path: string): Model {
  return withWeights(readModel(readBytes(path), path), path);
}

/** The model with its external data read in. `path` is the model's own file. */
export function withWeights(model: Model, path: string): Model {
  return mapTensors(model, (value, name) => {
    if (!value.external || value.element === "string") return value;
    const { file, offset } = placeOf(value, name, path);
    const bytes = readRange(file, offset, byteSize(value));
    return { ...value, external: undefined, data: dataOfBytes(value.element, bytes) };
  });
}

/** Throws unless all of a model's external data is there. It reads none. */
export function checkWeights(model: Model, path: string): void {
  for (const { name, value } of allTensors(model)) if (value.external) placeOf(value, name, path);
}

function placeOf(value: Tensor, name: string, path: string): { file: string; offset: number } {
  const place = locate(value, dirname(path));
  if ("fault" in place)
    throw new InputError(`In ${path}, the tensor ${quote(name)} ${place.fault}.`);
  return place;
}

type Place = { file: string; offset: number; links: number } | { fault: string };

/** Finds a tensor's external data. A model may not reach any file outside its own folder. */
export function locate(value: Tensor, folder: string): Place {
  const location = value.external?.get("location");
  if (!location) return { fault: "is stored in another file, and does not say which" };
  const refuse = (cause: string): Place => ({
    fault: `is stored in ${quote(location)}, which ${cause}`,
  });
  const file = join(folder, location);
  const leaves = (from: string, to: string): boolean => relative(from, to).split(sep)[0] === "..";
  if (isAbsolute(location) || leaves(folder, file)) return refuse("is outside the model's folder");
  const stats = statsOf(file);
  if (!stats) return refuse("is missing");
  if (stats.isSymbolicLink()) return refuse("is a symbolic link");
  if (!stats.isFile()) return refuse("is not a regular file");
  if (leaves(realpathSync(folder), realpathSync(file)))
    return refuse("is outside the model's folder");
  const needed = byteSize(value);
  const offset = Number(value.external?.get("offset") ?? 0);
  const length = Number(value.external?.get("length") ?? needed);
  if (!Number.isSafeInteger(offset) || offset < 0) return refuse(`has no offset ${offset}`);
  if (!(length >= needed)) return refuse(`gives it ${length} bytes of the ${needed} that it needs`);
  if (offset + needed > stats.size)
    return refuse(`is cut off: it has ${stats.size} bytes, and needs ${offset + needed}`);
  return { file, offset, links: stats.nlink };
}

function statsOf(file: string): Stats | undefined {
  try {
    return lstatSync(file);
  } catch {
    return undefined;
  }
}

function readRange(file: string, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let at = 0; at < length; ) {
      const count = readSync(
        descriptor,
        bytes,
        at,
        Math.min(length - at, MOST_BYTES_AT_ONCE),
        offset + at,
      );
      if (count === 0) throw new Error("it is cut off");
      at += count;
    }
    return bytes;
  } catch (error) {
    throw fileError("read", file, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export interface SaveOptions {
  /** Keeps the weights in `<path>.data` however small they are. */
  readonly externalData?: boolean;
  /** The size above which they go there in any case. The default is protobuf's limit, 2 GB. */
  readonly mostBytes?: number;
}

export interface Saved {
  /** Of the model and its weights together. */
  readonly bytes: number;
  /** The file beside the model that holds its weights, and why there is one. */
  readonly weights?: { readonly path: string; readonly cause: "asked" | "size" };
}

/** Writes a model whole or not at all. Its weights must have been read in. */
export function saveModel(model: Model, path: string, options: SaveOptions = {}): Saved {
  const { externalData = false, mostBytes = MOST_FILE_BYTES } = options;
  const absent = allTensors(model).find(({ value }) => value.external);
  if (absent)
    throw new InputError(
      `Cannot write ${path}: the external data of ${quote(absent.name)} was not read in.`,
    );
  const weightsPath = `${path}.data`;
  const { outside, chunks, length } = movedOutside(model, basename(weightsPath));
  const frame = writeModel(outside);
  const isTooLarge = frame.length + length > mostBytes;
  const isSplit = length > 0 && (isTooLarge || externalData);
  const file = isSplit || length === 0 ? frame : writeModel(model);
  if (file.length > mostBytes) {
    throw new InputError(
      `Cannot write ${path}: without its weights it has ${file.length} bytes, and a file can hold ${mostBytes}.`,
    );
  }
  const pending: PendingFile[] = [];
  try {
    if (isSplit) pending.push(new PendingFile(weightsPath));
    for (const chunk of isSplit ? chunks : []) pending[0].write(chunk);
    pending.push(new PendingFile(path));
    pending[pending.length - 1].write(file);
    for (const each of pending) each.commit();
  } finally {
    for (const each of pending) each.discard();
  }
  if (!isSplit) return { bytes: file.length };
  return {
    bytes: file.length + length,
    weights: { path: weightsPath, cause: isTooLarge ? "size" : "asked" },
  };
}

function movedOutside(
  model: Model,
  location: string,
): { outside: Model; chunks: Uint8Array[]; length: number } {
  const chunks: Uint8Array[] = [];
  let length = 0;
  const outside = mapTensors(model, (value) => {
    // Listed 6-bit floats are held one to a byte, and outside they would have to be packed.
    const isUnpacked = value.isListed && bitsOf(value.element) === 6;
    if (!("buffer" in value.data) || isUnpacked || byteSize(value) < LEAST_BYTES_OUTSIDE)
      return value;
    const bytes = bytesOf(value.data).subarray(0, byteSize(value));
    const offset = bytes.length < 256 * PAGE ? length : Math.ceil(length / PAGE) * PAGE;
    chunks.push(new Uint8Array(offset - length));
    for (let at = 0; at < bytes.length; at += MOST_BYTES_AT_ONCE)
      chunks.push(bytes.subarray(at, at + MOST_BYTES_AT_ONCE));
    length = offset + bytes.length;
    const entries = { location, offset: String(offset), length: String(bytes.length) };
    return { ...value, external: new Map(Object.entries(entries)) };
  });
  return { outside, chunks, length };
}

/** About how long a model's file is, with its weights. None of them is copied to find out. */
export function modelBytes(model: Model): number {
  const { outside, length } = movedOutside(model, "");
  return writeModel(outside).length + length;
}
