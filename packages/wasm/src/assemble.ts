/** Enough of WebAssembly's binary format to assemble one function over one memory. */

import { type Code, END, get, i32, leb, set } from "./instructions.js";

// Node has this object, but only the types of the DOM describe it.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  CompileError: ErrorConstructor;
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Pick<Machine, "run"> };
};

const PAGE_BYTES = 65_536;
const [I32, V128] = [0x7f, 0x7b];

/** A function with a memory of its own. */
export interface Machine {
  readonly memory: ArrayBuffer;
  run(...parameters: number[]): void;
}

/** What a machine's memory is to start with. */
export class Image {
  readonly #parts = new Map<number, Uint8Array>();

  constructor(private end: number) {}

  /** Gives the addresses at which the array starts and ends. */
  add({
    buffer,
    byteOffset,
    byteLength,
  }: Int32Array | Float32Array | Float64Array): [number, number] {
    const start = 8 * Math.ceil(this.end / 8);
    this.#parts.set(start, new Uint8Array(buffer, byteOffset, byteLength));
    this.end = start + byteLength;
    return [start, this.end];
  }

  loaded(start: (bytes: number) => Machine | undefined): Machine | undefined {
    const machine = start(this.end);
    if (machine) for (const [at, part] of this.#parts) new Uint8Array(machine.memory).set(part, at);
    return machine;
  }
}

/** How many locals a function has of each kind. They are numbered in this order. */
export interface Locals {
  /** Of i32, as are `others`. */
  readonly parameters: number;
  readonly others: number;
  readonly vectors?: number;
}

/** Reads and writes locals by their names. Only an i32 can be advanced. */
export function named<Name extends string>(
  names: readonly Name[],
): {
  read(name: Name): Code;
  write(name: Name, value: Code): Code;
  advance(name: Name, by: Code): Code;
} {
  const read = (name: Name): Code => get(names.indexOf(name));
  const write = (name: Name, value: Code): Code => set(names.indexOf(name), value);
  return { read, write, advance: (name, by) => write(name, i32.add(read(name), by)) };
}

/**
 * Gives the means to start a function. That gives undefined where the process has no WebAssembly,
 * the processor no vectors that the function needs, or the memory no address space.
 */
export function program(locals: Locals, body: () => Code): (bytes: number) => Machine | undefined {
  let module: object | undefined;
  return (bytes) => {
    if (typeof WebAssembly === "undefined") return undefined;
    try {
      module ??= new WebAssembly.Module(assemble(locals, body()));
      const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
      const { run } = new WebAssembly.Instance(module, { host: { memory } }).exports;
      return { memory: memory.buffer, run };
    } catch (error) {
      if (error instanceof RangeError || error instanceof WebAssembly.CompileError)
        return undefined;
      throw error;
    }
  };
}

function assemble({ parameters, others, vectors = 0 }: Locals, body: Code): Uint8Array {
  const sized = (bytes: Code): Code => [...leb(bytes.length), ...bytes];
  const name = (text: string): Code => sized([...Buffer.from(text)]);
  const sectionOfOne = (id: number, ...entry: Code[]): Code => [id, ...sized([1, ...entry.flat()])];
  const header = [...Buffer.from("\0asm"), 1, 0, 0, 0];
  const type = sectionOfOne(1, [0x60], sized(new Array(parameters).fill(I32)), [0]);
  const memoryImport = sectionOfOne(2, name("host"), name("memory"), [2, 0, 0]);
  const declaration = sectionOfOne(3, [0]);
  const exported = sectionOfOne(7, name("run"), [0, 0]);
  const locals = [2, ...leb(others), I32, ...leb(vectors), vectors > 0 ? V128 : I32];
  const code = sectionOfOne(10, sized([...locals, ...body, END]));
  return Uint8Array.from([header, type, memoryImport, declaration, exported, code].flat());
}
