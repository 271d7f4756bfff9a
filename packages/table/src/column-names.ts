import { InputError, quote, suggestion } from "@pipeport/errors";
import type { Field } from "./schema.js";

/** Spark, too, finds a column whatever its case. */
export function foldName(name: string): string {
  return name.trim().normalize("NFC").toLowerCase();
}

/** The column names of a file. */
export class ColumnNames {
  readonly #byFold = new Map<string, number[]>();

  constructor(
    readonly names: readonly string[],
    readonly source: string,
  ) {
    names.forEach((name, at) => {
      const folded = foldName(name);
      this.#byFold.set(folded, [...(this.#byFold.get(folded) ?? []), at]);
    });
  }

  /** Whether the file has the column, a struct that it is a field of, or a vector's first slot. */
  holds({ name, type }: Field): boolean {
    const asSlot = type.kind === "vector" && this.#byFold.has(foldName(`${name}[0]`));
    return asSlot || this.#byFold.has(foldName(name)) || holderOf(name, this.names) !== undefined;
  }

  /** The column of just that name, or else the one that differs only in case or padding. */
  position(name: string): number | undefined {
    const alike = this.#byFold.get(foldName(name)) ?? [];
    const exact = alike.filter((at) => this.names[at] === name);
    const found = exact.length > 0 ? exact : alike;
    if (found.length < 2) return found[0];
    throw new InputError(`${this.source} has two columns named ${quote(name)}. Rename one.`);
  }

  /** As `position`, for a column that must be there. */
  positionOf(name: string): number {
    const position = this.position(name);
    if (position !== undefined) return position;
    throw new InputError(
      `${this.source} has no column ${quote(name)}. ${suggestion(name, this.names)}`,
    );
  }

  /** A vector may come as a column for each slot: `name[0]`, `name[1]`, ... */
  slots(name: string): number[] {
    const slots: number[] = [];
    for (let at = this.position(`${name}[0]`); at !== undefined; ) {
      slots.push(at);
      at = this.position(`${name}[${slots.length}]`);
    }
    return slots;
  }

  require(fields: readonly Field[], advice = ""): void {
    const absent = fields.filter((field) => !this.holds(field)).map(({ name }) => name);
    if (absent.length === 0) return;
    const list = absent.map(quote).join(" or ");
    const hint = suggestion(absent[0], this.names);
    throw new InputError(`${this.source} has no column ${list}. ${hint}${advice}`);
  }
}

/** The column among `names` that has a dotted name as a field, unless one has that very name. */
export function holderOf(name: string, names: readonly string[]): string | undefined {
  if (!name.includes(".") || names.some((own) => foldName(own) === foldName(name)))
    return undefined;
  return names.find((own) => foldName(name).startsWith(`${foldName(own)}.`));
}
