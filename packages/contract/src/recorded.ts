import { InputError } from "@pipeport/errors";
import { isJsonObject, parseJson } from "@pipeport/files";
import type { Label } from "@pipeport/plan";
import type { Metadata } from "./names.js";

/** A part of the JSON under one key of a file's metadata. Each method checks what it gives. */
export class Recorded {
  private constructor(
    private readonly value: unknown,
    private readonly place: string,
  ) {}

  static at(metadata: Metadata, key: string, source: string): Recorded {
    const [text, place] = [metadata.get(key), `The ${key} of ${source}`];
    return new Recorded(text === undefined ? undefined : parseJson(text, place), place);
  }

  /** Undefined where it is absent. */
  ifAny(): Recorded | undefined {
    return this.value === undefined ? undefined : this;
  }

  get(key: string): Recorded {
    return this.members((member) => member).get(key) ?? new Recorded(undefined, this.place);
  }

  /** One that is absent has none. */
  members<T>(read: (member: Recorded) => T): Map<string, T> {
    const { value = {}, place } = this;
    if (!isJsonObject(value)) throw this.#fault("an object");
    return new Map(Object.entries(value).map(([key, at]) => [key, read(new Recorded(at, place))]));
  }

  /** One that is absent has none. */
  items(): Recorded[] {
    const { value = [], place } = this;
    if (!Array.isArray(value)) throw this.#fault("a list");
    return value.map((item) => new Recorded(item, place));
  }

  texts(): string[] {
    return this.items().map((item) => item.text());
  }

  text(): string {
    if (typeof this.value !== "string") throw this.#fault("a text");
    return this.value;
  }

  number(): number {
    if (typeof this.value !== "number") throw this.#fault("a number");
    return this.value;
  }

  numberOrText(): number | string {
    return typeof this.value === "number" ? this.value : this.text();
  }

  label(): Label {
    return typeof this.value === "boolean" ? this.value : this.numberOrText();
  }

  isTrue(): boolean {
    return this.value === true;
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each === this.value);
    if (choice === undefined) throw this.#fault(choices.join(" or "));
    return choice;
  }

  #fault(wanted: string): InputError {
    const found = JSON.stringify(this.value)?.slice(0, 60) ?? "nothing";
    return new InputError(`${this.place} is damaged: expected ${wanted}, found ${found}.`);
  }
}
