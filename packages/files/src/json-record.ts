import { InputError, quote } from "@pipeport/errors";
import { doubleFrom, isJsonObject, type JsonObject } from "./json.js";

/** A saved row or JSON object. Each reader checks what it finds, and names the file if it fails. */
export class JsonRecord {
  readonly json: JsonObject;

  constructor(
    json: unknown,
    readonly source: string,
  ) {
    if (!isJsonObject(json)) throw new InputError(`${source} does not hold a record.`);
    this.json = json;
  }

  has(name: string): boolean {
    return Object.hasOwn(this.json, name) && (this.json[name] ?? null) !== null;
  }

  names(): string[] {
    return Object.keys(this.json);
  }

  number(name: string): number {
    const value = this.json[name];
    return typeof value === "number" ? value : this.#read(name, "a number", asNumber);
  }

  string(name: string): string {
    return this.#read(name, "a string", asString);
  }

  flag(name: string): boolean {
    return this.#read(name, "a boolean", (value) =>
      typeof value === "boolean" ? value : undefined,
    );
  }

  numbers(name: string): number[] {
    const list = this.json[name];
    if (Array.isArray(list) && list.every((item) => typeof item === "number")) return list;
    return this.#read(name, "a list of numbers", eachOf(asNumber));
  }

  strings(name: string): string[] {
    return this.#read(name, "a list of strings", eachOf(asString));
  }

  stringLists(name: string): string[][] {
    return this.#read(name, "lists of strings", eachOf(eachOf(asString)));
  }

  record(name: string): this {
    return this.#read(name, "a struct", (value) => this.#asRecord(value));
  }

  records(name: string): this[] {
    const each = eachOf((value) => this.#asRecord(value));
    return this.#read(name, "a list of structs", each);
  }

  #asRecord(value: unknown): this | undefined {
    return isJsonObject(value)
      ? Reflect.construct(this.constructor, [value, this.source])
      : undefined;
  }

  #read<T>(name: string, wanted: string, convert: (value: unknown) => T | undefined): T {
    const value = this.has(name) ? convert(this.json[name]) : undefined;
    if (value !== undefined) return value;
    throw new InputError(`${this.source}: expected ${wanted} in ${quote(name)}.`);
  }
}

function asNumber(value: unknown): number | undefined {
  return typeof value === "bigint" ? Number(value) : doubleFrom(value);
}

function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

function eachOf<T>(convert: (value: unknown) => T | undefined): (list: unknown) => T[] | undefined {
  return (list) => {
    const items = Array.isArray(list) ? list.map(convert) : [undefined];
    return items.every((item) => item !== undefined) ? items : undefined;
  };
}
