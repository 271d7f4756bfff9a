import { InputError, messageOf } from "@pipeport/errors";
import type * as Ort from "onnxruntime-node";

export type Engine = typeof Ort;

/** ONNX Runtime is optional and large, so it is loaded only when an ONNX file must run. */
export async function loadEngine(): Promise<Engine> {
  try {
    return await import("onnxruntime-node");
  } catch (error) {
    throw new InputError(
      `Running an ONNX file needs onnxruntime-node, which did not load: ${messageOf(error)}\n` +
        "Install it with: ONNXRUNTIME_NODE_INSTALL=skip npm install onnxruntime-node\n" +
        "It needs glibc, so it does not run on Alpine. PMML needs none of this, and " +
        "`convert --no-check` writes ONNX without it.",
    );
  }
}

export async function openSession(
  engine: Engine,
  file: Uint8Array,
  source: string,
): Promise<Ort.InferenceSession> {
  try {
    return await engine.InferenceSession.create(file, { logSeverityLevel: 4 });
  } catch (error) {
    throw new InputError(`ONNX Runtime cannot load ${source}: ${messageOf(error)}`);
  }
}
