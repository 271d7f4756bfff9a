import { InputError, quote } from "@pipeport/errors";
import { isJsonObject, parseJson } from "@pipeport/files";
import type { OnnxParams } from "@pipeport/onnx-scorer";
import {
  BATCHER_KINDS,
  DEVICE_TYPES,
  type MiniBatcher,
  OPTIMIZATION_LEVELS,
} from "@pipeport/onnx-scorer";
import type { InferredOptionTypes } from "yargs";
import { numeric, repeatable } from "./model-flags.js";

/** A choice that may be typed in any case. yargs rejects what is none of them. */
function anyCase<T extends string>(choices: readonly T[], describe: string) {
  const coerce = (given: unknown): T => {
    const choice = choices.find((known) => known === String(given).toUpperCase());
    if (choice) return choice;
    throw new InputError(`Expected ${choices.join(" or ")}, found ${quote(String(given))}`);
  };
  return { type: "string", requiresArg: true, describe, coerce } as const;
}

/** A flag for each param of `OnnxModel`. */
export const ONNX_FLAGS = {
  feed: repeatable("INPUT=COLUMN, or INPUT=A,B,C for a column a slot [default: by name]"),
  fetch: repeatable("COLUMN=VALUE, of any output or intermediate value [default: the outputs]"),
  softmax: repeatable("SCORES=COLUMN: adds the softmax of a column of scores"),
  argmax: repeatable("SCORES=COLUMN: adds the position, or the class, of the greatest score"),
  threshold: numeric("Makes the --argmax of a lone score 1 where it is above this, and else 0"),
  batcher: {
    choices: BATCHER_KINDS,
    describe: "How rows are gathered [default: dynamic, or as --batch-size or --batch-wait imply]",
  },
  "batch-size": numeric("The rows in a batch, or the most [default: to suit the model]"),
  "batch-wait": numeric("The milliseconds for which the time batcher gathers rows [default: 1000]"),
  device: anyCase(DEVICE_TYPES, "CPU or CUDA [default: CUDA where it loads]"),
  "optimization-level": anyCase(
    OPTIMIZATION_LEVELS,
    "NO_OPT, BASIC_OPT, EXTENDED_OPT or ALL_OPT [default: ALL_OPT]",
  ),
} as const;

type OnnxFlags = InferredOptionTypes<typeof ONNX_FLAGS>;

export function mappingOf(
  flags: Pick<OnnxFlags, "feed" | "fetch" | "softmax" | "argmax" | "threshold">,
): OnnxParams {
  const { threshold } = flags;
  if (threshold !== undefined && !(Number.isFinite(threshold) && flags.argmax)) {
    throw new InputError("--threshold takes one number, and goes with --argmax.");
  }
  const feeds = pairs("feed", flags.feed).map(([input, columns]) => [input, columns.split(",")]);
  return {
    feedDict: Object.fromEntries(feeds),
    fetchDict: Object.fromEntries(pairs("fetch", flags.fetch)),
    softMaxDict: Object.fromEntries(pairs("softmax", flags.softmax)),
    argMaxDict: Object.fromEntries(pairs("argmax", flags.argmax)),
    threshold,
  };
}

export function onnxParams(flags: OnnxFlags): OnnxParams {
  return {
    ...mappingOf(flags),
    miniBatcher: batcherOf(flags),
    deviceType: flags.device,
    optimizationLevel: flags["optimization-level"],
  };
}

/** Each is `NAME=NAME`, or a JSON object of several. */
function pairs(flag: string, given: readonly string[] = []): [string, string][] {
  const all = given.flatMap((text): [string, string][] => {
    const json = text.startsWith("{") ? parseJson(text, `--${flag}`) : undefined;
    if (isJsonObject(json)) return Object.entries(json).map(([key, name]) => [key, String(name)]);
    const [, key, name] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!name) throw new InputError(`--${flag} takes NAME=NAME, not ${quote(text)}.`);
    return [[key, name]];
  });
  const twice = all.find(([key], at) => all.findIndex(([other]) => other === key) < at);
  if (twice) throw new InputError(`--${flag} names ${quote(twice[0])} twice.`);
  return all;
}

function batcherOf(flags: OnnxFlags): MiniBatcher {
  const { "batch-size": size, "batch-wait": wait } = flags;
  const implied = wait !== undefined ? "time" : size !== undefined ? "fixed" : "dynamic";
  const kind = flags.batcher ?? implied;
  if (kind === "fixed") return { kind, batchSize: size ?? 10 };
  if (kind === "dynamic") return { kind, maxBatchSize: size };
  return { kind, millisToWait: wait ?? 1000, maxBatchSize: size };
}
