import type { Column, TextColumn } from "./column.js";

/** Texts as positions among a few entries, so that what is asked of a text is asked of it once. */
export interface Dictionary {
  /** Shared by many batches. It may grow from one to the next, but nothing in it changes. */
  readonly entries: readonly string[];
  /** For each row; -1 for null. */
  readonly codes: Int32Array;
}

/** By a column's values, so that no column made from it can keep a dictionary that is stale. */
const dictionaries = new WeakMap<object, Dictionary>();

export function codedColumn(dictionary: Dictionary): TextColumn {
  const { entries, codes } = dictionary;
  const values = new Array<string | null>(codes.length);
  for (let row = 0; row < codes.length; row++)
    values[row] = codes[row] < 0 ? null : entries[codes[row]];
  dictionaries.set(values, dictionary);
  return { kind: "text", values };
}

/** Remembers a number for each entry of the dictionaries that it meets. */
export class EntryNumbers {
  readonly #known = new WeakMap<object, Float64Array>();

  constructor(private readonly numberFor: (text: string | null) => number) {}

  /** Each row's number. Undefined for a column that has no dictionary. */
  of(column: Column): Float64Array | undefined {
    const dictionary = dictionaries.get(column.values);
    return dictionary && picked(this.#numbersOf(dictionary), dictionary.codes);
  }

  /** Whether the column has a dictionary, and no entry of that has this number. */
  rulesOut(column: Column, number: number): boolean {
    const dictionary = dictionaries.get(column.values);
    return dictionary !== undefined && !this.#numbersOf(dictionary).includes(number);
  }

  /** That of null comes first. */
  #numbersOf({ entries }: Dictionary): Float64Array {
    const known = this.#known.get(entries) ?? Float64Array.of(this.numberFor(null));
    if (known.length > entries.length) return known;
    const numbers = new Float64Array(entries.length + 1);
    numbers.set(known);
    for (let at = known.length; at < numbers.length; at++)
      numbers[at] = this.numberFor(entries[at - 1]);
    this.#known.set(entries, numbers);
    return numbers;
  }
}

function picked(numbers: Float64Array, codes: Int32Array): Float64Array {
  const out = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) out[row] = numbers[codes[row] + 1];
  return out;
}
