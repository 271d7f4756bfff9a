import { getHeapStatistics } from "node:v8";
import { type NodeOf, nodeCount } from "@pipeport/plan";
import { UnsupportedError } from "../unsupported.js";
import type { Writer } from "../writer.js";

/** A quarter more than a forest of two classes took: its plan, and its file as the check reads it back. */
const BYTES_A_NODE = 500;

/** Node cannot recover once its heap is full, so trees that would fill it are refused beforehand. */
export function checkMemory({ trees }: NodeOf<"trees">, writer: Writer): void {
  const count = nodeCount(trees);
  if (count * BYTES_A_NODE <= getHeapStatistics().heap_size_limit) return;
  const megabytes = Math.ceil((count * BYTES_A_NODE) / 2 ** 20);
  const cause = `has ${count} nodes, which as PMML take more memory than Node may use`;
  const remedy = `Write ONNX instead (-o model.onnx), or set NODE_OPTIONS=--max-old-space-size=${megabytes}.`;
  writer.block(new UnsupportedError(cause, remedy));
  writer.refuseIfBlocked();
}
