import { type CsvBlock, decodeCsv } from "./csv/decode.js";
import type { Decoded } from "./decoded.js";
import { decodeJson, type JsonBlock } from "./json/decode.js";

/** Rows that are still text. A block is plain data, so any thread can decode it. */
export type Block = CsvBlock | JsonBlock;

export type Batch = Block | Decoded;

export function isBlock(batch: Batch): batch is Block {
  return "bytes" in batch;
}

export function decodeBatch(batch: Batch): Decoded {
  if (!isBlock(batch)) return batch;
  return batch.kind === "csv" ? decodeCsv(batch) : decodeJson(batch);
}
