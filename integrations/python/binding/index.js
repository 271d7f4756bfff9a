// In the wheel this takes the place of onnxruntime-node. `pipeport/_binding.py` is the other end.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

const ARRAYS = {
  float64: Float64Array,
  float32: Float32Array,
  float16: Uint16Array,
  bool: Uint8Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
};

/** @typedef {{ type: string, dims: readonly number[], data: string | string[] }} Packed */

export class Tensor {
  /** @param {string} type @param {ArrayBufferView | string[]} data @param {number[]} dims */
  constructor(type, data, dims) {
    Object.assign(this, { type, data, dims, size: dims.reduce((all, size) => all * size, 1) });
  }
}

export class InferenceSession {
  #id;

  /** @param {{ id: number, inputs: { name: string }[], outputs: { name: string }[] }} opened */
  constructor({ id, inputs, outputs }) {
    this.#id = id;
    this.inputMetadata = inputs;
    this.outputMetadata = outputs;
    this.inputNames = inputs.map(({ name }) => name);
    this.outputNames = outputs.map(({ name }) => name);
  }

  /** @param {Uint8Array | string} file @param {object} options */
  static async create(file, options = {}) {
    const [path, bytes] = typeof file === "string" ? [file] : [undefined, file];
    return new InferenceSession(await ask({ call: "open", path, options }, bytes));
  }

  /** @param {Record<string, Tensor>} feeds @returns {Promise<Record<string, Tensor>>} */
  async run(feeds) {
    return each(await ask({ call: "run", id: this.#id, feeds: each(feeds, packed) }), unpacked);
  }

  async release() {
    await ask({ call: "release", id: this.#id });
  }
}

/** @template A, B @param {Record<string, A>} all @param {(value: A) => B} change */
function each(all, change) {
  return Object.fromEntries(Object.entries(all).map(([name, value]) => [name, change(value)]));
}

/** @param {ArrayBufferView} view */
function base64({ buffer, byteOffset, byteLength }) {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

/** @param {Tensor} tensor @returns {Packed} */
function packed({ type, dims, data }) {
  return { type, dims, data: Array.isArray(data) ? data : base64(data) };
}

/** @param {Packed} tensor */
function unpacked({ type, dims, data }) {
  if (Array.isArray(data)) return new Tensor(type, data, dims);
  // Copied, as a small Buffer is a part of a shared one.
  const { buffer } = new Uint8Array(Buffer.from(data, "base64"));
  return new Tensor(type, new ARRAYS[type](buffer), dims);
}

// Python puts the working folder first on its path, where a user's file could stand in for a module.
const SERVE = `import sys
sys.path[:] = [each for each in sys.path if each]
from pipeport._binding import serve
serve()`;
const python = spawn(process.env.PIPEPORT_PYTHON ?? "python3", ["-c", SERVE], {
  stdio: ["pipe", "pipe", "inherit"],
});
/** Python answers in the order in which it is asked. @type {((reply: object) => void)[]} */
const waiting = [];
/** @type {{ error: string } | undefined} */
let ended;

/** Python must keep Node alive only while it owes an answer. */
function holdWhileWaiting() {
  for (const handle of [python, python.stdout]) handle[waiting.length > 0 ? "ref" : "unref"]();
}

/** @param {unknown} cause */
function end(cause) {
  ended ??= { error: `Python's ONNX Runtime ended (${cause}).` };
  for (const settle of waiting.splice(0)) settle(ended);
}

python.on("error", end).on("close", (code, signal) => end(signal ?? `exit code ${code}`));
python.stdin.on("error", end).unref();
createInterface({ input: python.stdout }).on("line", (line) => {
  waiting.shift()?.(JSON.parse(line));
  holdWhileWaiting();
});
holdWhileWaiting();

/** @param {object} request @param {Uint8Array} [bytes] They follow its line. */
async function ask(request, bytes) {
  const { result, error } =
    ended ??
    (await new Promise((settle) => {
      waiting.push(settle);
      holdWhileWaiting();
      python.stdin.write(`${JSON.stringify({ ...request, bytes: bytes?.length })}\n`);
      if (bytes) python.stdin.write(bytes);
    }));
  if (error !== undefined) throw new Error(error);
  return result;
}

export const env = { versions: await ask({ call: "versions" }) };
