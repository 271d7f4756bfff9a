import { Message } from "@pipeport/onnx-tools";
import { readShape, type StaticShape } from "./tensors.js";

/** The fields of an AttrValue. The list in it has the same, but for its functions. */
const [LIST, TEXT, INTEGER, FLOAT, FLAG, TYPE, SHAPE, TENSOR, FUNCTION] = [
  1, 2, 3, 4, 5, 6, 7, 8, 10,
];
const LISTED_FUNCTION = 9;

/** A node's attributes, each decoded when it is asked for. A save may leave defaults out. */
export class Attributes {
  constructor(private readonly encoded: ReadonlyMap<string, Uint8Array>) {}

  text(name: string, otherwise = ""): string {
    return this.#value(name)?.text(TEXT) ?? otherwise;
  }

  texts(name: string): string[] {
    return this.#list(name)?.texts(TEXT) ?? [];
  }

  integer(name: string, otherwise = 0): number {
    return this.#value(name)?.integer(INTEGER) ?? otherwise;
  }

  /** For an integer that may need all of its 64 bits. */
  long(name: string): bigint {
    return BigInt(this.#value(name)?.integers(INTEGER).at(-1) ?? 0);
  }

  integers(name: string): number[] {
    return this.#list(name)?.integers(INTEGER).map(Number) ?? [];
  }

  float(name: string, otherwise: number): number {
    return this.#value(name)?.floats(FLOAT).at(-1) ?? otherwise;
  }

  floats(name: string): number[] {
    return this.#list(name)?.floats(FLOAT) ?? [];
  }

  flag(name: string, otherwise = false): boolean {
    return Boolean(this.#value(name)?.integer(FLAG) ?? otherwise);
  }

  type(name: string, otherwise = 0): number {
    return this.#value(name)?.integer(TYPE) ?? otherwise;
  }

  types(name: string): number[] {
    return this.#list(name)?.integers(TYPE).map(Number) ?? [];
  }

  shape(name: string): StaticShape | undefined {
    return readShape(this.#value(name)?.message(SHAPE));
  }

  shapes(name: string): (StaticShape | undefined)[] {
    return this.#list(name)?.messages(SHAPE).map(readShape) ?? [];
  }

  tensor(name: string): Message | undefined {
    return this.#value(name)?.message(TENSOR);
  }

  functionName(name: string): string {
    return this.#value(name)?.message(FUNCTION)?.text(1) ?? "";
  }

  functionNames(name: string): string[] {
    const functions = this.#list(name)?.messages(LISTED_FUNCTION) ?? [];
    return functions.map((each) => each.text(1));
  }

  /** These, and the defaults for those that are left out. */
  withDefaults(defaults: ReadonlyMap<string, Uint8Array>): Attributes {
    return new Attributes(new Map([...defaults, ...this.encoded]));
  }

  #value(name: string): Message | undefined {
    const bytes = this.encoded.get(name);
    return bytes && new Message(bytes);
  }

  #list(name: string): Message | undefined {
    return this.#value(name)?.message(LIST);
  }
}
