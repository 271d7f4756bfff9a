import { METADATA } from "@pipeport/contract";
import { InputError, messageOf } from "@pipeport/errors";
import { type Model, tensor } from "@pipeport/onnx-tools";
import type { InferenceSession, Tensor } from "onnxruntime-node";
import type { Feed } from "./feed.js";
import { type OnnxFile, runnable } from "./onnx-file.js";
import {
  loadOnnxRuntime,
  type OnnxRuntime,
  openSession,
  type SessionOptions,
  tensorToFeed,
} from "./onnx-runtime.js";
import type { Port } from "./ports.js";

export type Results = InferenceSession.ReturnType;

/** An input, with the rows that feed it. */
export interface Fed {
  readonly port: Port;
  readonly feed: Feed;
}

/** Runs a model on rows, around two things that Node's binding cannot feed. */
export class Sessions {
  /** By the inputs with defaults that each takes. The binding feeds none that has a default. */
  readonly #overriding = new Map<string, Promise<InferenceSession>>();

  private constructor(
    private readonly runtime: OnnxRuntime,
    private readonly model: Model,
    private readonly open: (model: Model) => Promise<InferenceSession>,
    readonly main: InferenceSession,
  ) {}

  static async open(model: Model, file: OnnxFile, options: SessionOptions): Promise<Sessions> {
    const runtime = await loadOnnxRuntime();
    checkRelease(file, runtime.env.versions.common);
    const open = (each: Model): Promise<InferenceSession> =>
      openSession(runtime, runnable(each, file), file.source, options);
    return new Sessions(runtime, model, open, await open(model));
  }

  /** The graph's outputs for one batch, or why it failed. */
  async run(fed: readonly Fed[], rows: readonly number[]): Promise<Results | string> {
    const tensors = new Map(
      fed.map(({ port: { name, element, isShared }, feed }): [string, Tensor] => {
        const { items, shape } = feed.take(rows);
        const dims = isShared ? shape : [rows.length, ...shape];
        return [name, tensorToFeed(this.runtime, element.name, element.pack(items), dims)];
      }),
    );
    const overridden = fed.filter(({ port }) => port.hasDefault).map(({ port }) => port.name);
    // The binding cuts a text at its first NUL, but the runtime reads a file's own texts whole.
    const cut = [...tensors].filter(([, { data }]) => Array.isArray(data) && data.some(hasNul));
    const session = await (cut.length > 0
      ? this.open(withConstants(withoutDefaults(this.model, overridden), cut))
      : this.#taking(overridden));
    for (const [name] of cut) tensors.delete(name);
    try {
      return await session.run(Object.fromEntries(tensors), { logSeverityLevel: 4 });
    } catch (error) {
      return messageOf(error).trim().replace(/\.$/, "");
    } finally {
      if (cut.length > 0) await session.release();
    }
  }

  async #taking(overridden: readonly string[]): Promise<InferenceSession> {
    if (overridden.length === 0) return this.main;
    const key = JSON.stringify(overridden);
    const session = this.#overriding.get(key) ?? this.open(withoutDefaults(this.model, overridden));
    this.#overriding.set(key, session);
    return session;
  }
}

/** An earlier release may well run the file, and give other answers. */
function checkRelease({ model, source }: OnnxFile, installed: string): void {
  const earliest = model.metadata.get(METADATA.minRuntime);
  if (!earliest || earliest.localeCompare(installed, "en", { numeric: true }) <= 0) return;
  throw new InputError(
    `${source} needs ONNX Runtime ${earliest} or later, and this is ${installed}. Upgrade it.`,
  );
}

function hasNul(text: string): boolean {
  return text.includes("\0");
}

function withoutDefaults(model: Model, names: readonly string[]): Model {
  const others = <Value>(all: ReadonlyMap<string, Value> = new Map()): Map<string, Value> =>
    new Map([...all].filter(([name]) => !names.includes(name)));
  const { graph } = model;
  const initializers = others(graph.initializers);
  const sparseInitializers = others(graph.sparseInitializers);
  return { ...model, graph: { ...graph, initializers, sparseInitializers } };
}

/** Each text stays an input, with this as its default, so that nothing is folded from it. */
function withConstants(model: Model, texts: readonly (readonly [string, Tensor])[]): Model {
  const initializers = new Map(model.graph.initializers);
  for (const [name, { data, dims }] of texts) initializers.set(name, tensor("string", data, dims));
  return { ...model, graph: { ...model.graph, initializers } };
}
