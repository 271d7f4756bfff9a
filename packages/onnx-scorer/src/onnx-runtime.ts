import { InputError, messageOf } from "@pipeport/errors";
import type * as Ort from "onnxruntime-node";

export type OnnxRuntime = typeof Ort;

export const DEVICE_TYPES = ["CPU", "CUDA"] as const;
export const OPTIMIZATION_LEVELS = ["NO_OPT", "BASIC_OPT", "EXTENDED_OPT", "ALL_OPT"] as const;

export type DeviceType = (typeof DEVICE_TYPES)[number];
export type OptimizationLevel = (typeof OPTIMIZATION_LEVELS)[number];

export interface SessionOptions {
  /** The default is CUDA where it loads, and else the CPU. */
  readonly deviceType?: DeviceType;
  readonly optimizationLevel?: OptimizationLevel;
}

const LEVELS = {
  NO_OPT: "disabled",
  BASIC_OPT: "basic",
  EXTENDED_OPT: "extended",
  ALL_OPT: "all",
} as const;

/** ONNX Runtime is optional and large, so it is loaded only when an ONNX file must run. */
export async function loadOnnxRuntime(): Promise<OnnxRuntime> {
  // The runtime reads this as it loads. Unless it is set, it reports on its use to its vendor.
  process.env.ORT_DISABLE_TELEMETRY ||= "1";
  try {
    const runtime = await import("onnxruntime-node");
    // Each failure is thrown, and need not be printed too.
    runtime.env.logLevel = "fatal";
    return runtime;
  } catch (error) {
    throw new InputError(
      `Running an ONNX file needs onnxruntime-node, which did not load: ${messageOf(error)}\n` +
        "Install it with: ONNXRUNTIME_NODE_INSTALL=skip npm install onnxruntime-node\n" +
        "It needs glibc, so it does not run on Alpine. PMML needs none of this, and " +
        "`convert --no-check` writes ONNX without it.",
    );
  }
}

export function tensorToFeed(
  runtime: OnnxRuntime,
  type: Ort.Tensor.Type,
  data: Ort.Tensor.DataType | readonly string[],
  dims: readonly number[],
): Ort.Tensor {
  const tensor = new runtime.Tensor(type, data, dims);
  // From Node 24 the constructor makes a Float16Array of the bits, which its own binding cannot read.
  return type === "float16" ? Object.defineProperty(tensor, "data", { value: data }) : tensor;
}

/** `file` is a model's bytes, or its path. */
export async function openSession(
  runtime: OnnxRuntime,
  file: Uint8Array | string,
  source: string,
  { deviceType, optimizationLevel = "ALL_OPT" }: SessionOptions = {},
): Promise<Ort.InferenceSession> {
  const open = (provider: "cpu" | "cuda"): Promise<Ort.InferenceSession> => {
    const options: Ort.InferenceSession.SessionOptions = {
      executionProviders: [provider],
      graphOptimizationLevel: LEVELS[optimizationLevel],
      logSeverityLevel: 4,
    };
    // No one overload takes both.
    return typeof file === "string"
      ? runtime.InferenceSession.create(file, options)
      : runtime.InferenceSession.create(file, options);
  };
  try {
    if (deviceType !== "CPU") return await open("cuda");
  } catch (error) {
    if (deviceType === "CUDA") {
      throw new InputError(
        `Cannot run ${source} on CUDA (${messageOf(error).trim()}). That needs an NVIDIA GPU, ` +
          "its CUDA libraries, and onnxruntime-node installed with its CUDA download. " +
          "Use the device CPU, or name none.",
      );
    }
  }
  try {
    return await open("cpu");
  } catch (error) {
    const advice = /locale/i.test(messageOf(error))
      ? "\nIts StringNormalizer needs a locale that this machine lacks. " +
        "Install that locale, or set the node's `locale` to C.UTF-8."
      : "";
    throw new InputError(`ONNX Runtime cannot load ${source}: ${messageOf(error)}${advice}`);
  }
}
