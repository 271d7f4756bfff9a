/** Python's values, as the dump holds them. Each reader checks what it finds, and names the step. */

import { InputError } from "@pipeport/errors";
import type { EngineVersion } from "@pipeport/pipeline-model";
import { type Label, upTo } from "@pipeport/plan";

export type Value =
  null | Label | Named | NdArray | Saved | readonly Value[] | ReadonlyMap<Value, Value>;

/** A function, a dtype or a constant: "numpy.mean", "float32", "pandas.NA". */
export class Named {
  constructor(readonly name: string) {}
}

export class NdArray {
  constructor(
    readonly dtype: string,
    readonly shape: readonly number[],
    /** Row after row. They are decoded when asked for, as most of a forest's never are. */
    readonly items: () => Float64Array | Uint8Array | readonly Value[],
  ) {}
}

/** A class, or one of its bases. */
export interface PythonClass {
  /** Its package and its name: "sklearn.StandardScaler". */
  readonly name: string;
  /** The members in which it replaces a library's class. */
  readonly overrides: readonly string[];
}

/** A Python object: an estimator, or something that one holds. */
export class Saved {
  readonly state = new Map<string, Value>();

  constructor(
    /** Its class, and then its bases. */
    readonly lineage: readonly PythonClass[],
    /** As `get_params` names it: "prepare__numbers__impute". The model's own is its class. */
    readonly path: string,
    /** Which it offers, of such as `predict_proba` and `transform`. */
    readonly methods: readonly string[],
    readonly version: EngineVersion,
  ) {}

  get className(): string {
    return this.lineage[0].name.replace(/.*\./, "");
  }

  /** Whether it has an attribute that is not None. */
  has(name: string): boolean {
    return (this.state.get(name) ?? null) !== null;
  }

  get(name: string): Held {
    const value = this.state.get(name);
    if (value !== undefined) return new Held(value, this, name);
    const isUnfitted = ![...this.state.keys()].some((own) => /^[a-z].*_$/.test(own));
    throw this.error(isUnfitted ? "is not fitted." : `has no ${name}, and may not be fitted.`);
  }

  /** An attribute that may be None, or that only some releases have. */
  find(name: string): Held | undefined {
    return this.has(name) ? this.get(name) : undefined;
  }

  /** Whether an attribute has this value. */
  is(name: string, value: Label): boolean {
    return this.state.get(name) === value;
  }

  number(name: string): number {
    return this.get(name).number();
  }

  numbers(name: string): Float64Array {
    return this.get(name).numbers();
  }

  rows(name: string): Float64Array[] {
    return this.get(name).rows();
  }

  text(name: string): string {
    return this.get(name).text();
  }

  object(name: string): Saved {
    return this.get(name).object();
  }

  objects(name: string): Saved[] {
    return this.list(name).map((item) => item.object());
  }

  list(name: string): Held[] {
    return this.get(name).list();
  }

  /** `problem` follows the step's name. */
  error(problem: string): InputError {
    const { path, className } = this;
    return new InputError(`The ${className}${path === className ? "" : ` ${path}`} ${problem}`);
  }
}

/** An attribute's value, or a part of it. */
export class Held {
  constructor(
    readonly value: Value,
    private readonly owner: Saved,
    private readonly attribute: string,
  ) {}

  get shape(): readonly number[] {
    return this.value instanceof NdArray ? this.value.shape : [];
  }

  get dtype(): string | undefined {
    return this.value instanceof NdArray ? this.value.dtype : undefined;
  }

  number(): number {
    const numbers = this.numbers();
    if (numbers.length !== 1) throw this.#expected("a number");
    return numbers[0];
  }

  /** A string, or the name of a function or a dtype. */
  text(): string {
    if (this.value instanceof Named) return this.value.name;
    if (typeof this.value !== "string") throw this.#expected("a string");
    return this.value;
  }

  object(): Saved {
    if (!(this.value instanceof Saved)) throw this.#expected("an object");
    return this.value;
  }

  bytes(): Uint8Array {
    const items = this.#items();
    if (!(items instanceof Uint8Array)) throw this.#expected("bytes");
    return items;
  }

  /** A number, a list or an array of any shape, laid flat. */
  numbers(): Float64Array {
    if (this.value instanceof Saved) return Float64Array.from(this.rows().flatMap((r) => [...r]));
    const items = this.#items();
    if (items instanceof Float64Array) return items;
    if (items instanceof Uint8Array) return Float64Array.from(items);
    return Float64Array.from(items, (item) => {
      if (typeof item === "number" || typeof item === "boolean") return Number(item);
      throw this.#expected("numbers");
    });
  }

  /** The rows of a matrix, dense or sparse. A flat array is one row. */
  rows(): Float64Array[] {
    if (this.value instanceof Saved) return denseRows(this.value);
    const numbers = this.numbers();
    const count = this.shape.length > 1 ? this.shape[0] : 1;
    const size = numbers.length / count;
    return upTo(count).map((row) => numbers.subarray(row * size, (row + 1) * size));
  }

  /** The items of a list, or of an array laid flat. */
  list(): Held[] {
    const isTruths = this.dtype === "bool";
    return Array.from<Value, Held>(this.#items(), (item) =>
      this.#part(isTruths ? item === 1 : item),
    );
  }

  labels(): Label[] {
    return this.list().map(({ value }) => {
      if (typeof value === "object") throw this.#expected("texts, booleans or numbers below 2^53");
      return value;
    });
  }

  entries(): [Value, Held][] {
    if (!(this.value instanceof Map)) throw this.#expected("a dict");
    return Array.from(this.value, ([key, value]): [Value, Held] => [key, this.#part(value)]);
  }

  /** A dict's value, or a field of an array of records. None counts as absent. */
  find(key: Value): Held | undefined {
    if (!(this.value instanceof Map)) throw this.#expected("a dict");
    const value: Value = this.value.get(key) ?? null;
    return value === null ? undefined : this.#part(value);
  }

  get(key: Label): Held {
    const found = this.find(key);
    if (!found) throw this.#expected(`an entry for ${key}`);
    return found;
  }

  #items(): Float64Array | Uint8Array | readonly Value[] {
    if (this.value instanceof NdArray) return this.value.items();
    return Array.isArray(this.value) ? this.value : [this.value];
  }

  #part(value: Value): Held {
    return new Held(value, this.owner, this.attribute);
  }

  #expected(what: string): InputError {
    return this.owner.error(`should have ${what} in ${this.attribute}, and has something else.`);
  }
}

function denseRows(matrix: Saved): Float64Array[] {
  const [[count, width], starts, slots, values] = ["shape", "indptr", "indices", "data"].map(
    (name) => matrix.numbers(name),
  );
  return upTo(count).map((at) => {
    const row = new Float64Array(width);
    for (let entry = starts[at]; entry < starts[at + 1]; entry++)
      row[slots[entry]] += values[entry];
    return row;
  });
}
