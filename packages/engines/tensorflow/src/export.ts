/** TensorFlow 1's checkpoints. Their reader is loaded only when one of these is called. */

import type { OperationListing } from "./listing.js";

/**
 * Writes the newest TensorFlow 1 checkpoint of a folder as a SavedModel, and gives its name. Each
 * signature has `inputs` and `outputs`, from alias to tensor, and perhaps a `method_name`.
 */
export async function exportCheckpoint(
  modelDir: string,
  exportDir: string,
  signatures: unknown,
): Promise<string> {
  const reader = await import("./checkpoint.js");
  const checkpoint = reader.readCheckpoint(modelDir);
  reader.exportCheckpoint(checkpoint, signatures, exportDir);
  return checkpoint.prefix;
}

export async function checkpointOperations(modelDir: string): Promise<OperationListing[]> {
  const { readCheckpoint } = await import("./checkpoint.js");
  const { listOperations } = await import("./listing.js");
  return listOperations(readCheckpoint(modelDir).graph);
}
