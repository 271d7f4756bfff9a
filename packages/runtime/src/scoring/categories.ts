import { quote } from "@pipeport/errors";
import type { Scorer } from "@pipeport/plan";
import { type Column, EntryNumbers, Table } from "@pipeport/table";

/**
 * A whole number, a boolean or a date as Spark prints it. pandas writes `1.0` for 1 in a column that
 * has a null, `True` for true, and a date with its midnight.
 */
function printed(text: string): string {
  const [, whole, day] =
    /^\s*(?:\+?(-?\d+)(?:\.0*)?|(\d{4}-\d\d-\d\d)[T ]00:00:00(?:\.0+)?)\s*$/.exec(text) ?? [];
  return whole ?? day ?? (/^(true|false)$/i.test(text) ? text.toLowerCase() : text);
}

const PRINTED = /^(0|-?[1-9]\d*|true|false|\d{4}-\d\d-\d\d)$/;

/** Leaves what two spellings of one word have in common. */
function fold(text: string): string {
  return printed(text).normalize("NFKC").trim().toLowerCase().replace(/\.$/, "");
}

interface Known {
  /** The category that a text nearly is, or else the text. */
  meant(text: string | null): string | null;
  /** 1 for a near miss. */
  readonly misses: EntryNumbers;
  /** The column was only guessed to be text, and its categories are values of another type. */
  readonly holdsValues: boolean;
}

/**
 * Finds texts that miss one of a model's categories only by case, padding, a full stop, how a
 * number is written or how an accent is encoded.
 * To the engine such a text is unseen, so it is changed only when asked.
 */
export class NearMisses {
  readonly #known = new Map<string, Known>();

  constructor(
    scorer: Scorer,
    private readonly corrects: boolean,
    guessedNames: readonly string[],
  ) {
    const guessed = new Set(guessedNames);
    for (const { name, type } of scorer.inputs) {
      const texts = new Set(type.kind === "string" ? scorer.categories?.(name) : []);
      if (texts.size === 0) continue;
      const meant = meanings(texts);
      const holdsValues = guessed.has(name) && [...texts].every((text) => PRINTED.test(text));
      const misses = new EntryNumbers((text) => +(meant(text) !== text));
      this.#known.set(name, { meant, misses, holdsValues });
    }
  }

  /** The table to score, and for each column with a near miss, a row that has one and a remark. */
  check(table: Table): { table: Table; remarks: Map<string, { row: number; text: string }> } {
    const remarks = new Map<string, { row: number; text: string }>();
    const columns = table.columns.map((column, at): Column => {
      const { name } = table.schema[at];
      const known = this.#known.get(name);
      if (!known || column.kind !== "text" || known.misses.rulesOut(column, 1)) return column;
      const { meant, misses } = known;
      const row =
        misses.of(column)?.indexOf(1) ?? column.values.findIndex((text) => meant(text) !== text);
      if (row < 0) return column;
      if (this.corrects || known.holdsValues)
        return { kind: "text", values: column.values.map(meant) };
      const found = column.values[row] ?? "";
      remarks.set(name, { row, text: remark(name, found, meant(found) ?? "") });
      return column;
    });
    return { table: new Table(table.schema, columns, table.rowCount, table.faults), remarks };
  }
}

function meanings(texts: ReadonlySet<string>): Known["meant"] {
  // Null where two categories fold alike, so that neither can be meant.
  const byFold = new Map<string, string | null>();
  return (text) => {
    if (text === null || texts.has(text)) return text;
    for (const own of byFold.size === 0 ? texts : []) {
      byFold.set(fold(own), byFold.has(fold(own)) ? null : own);
    }
    return byFold.get(fold(text)) ?? text;
  };
}

function remark(column: string, found: string, known: string): string {
  const how = found.normalize() === known.normalize() ? " (its accents are encoded otherwise)" : "";
  return (
    `column ${quote(column)}: ${quote(found)} is not the model's category ${quote(known)}${how}, ` +
    "and is scored as unseen. --match-categories reads it as that category."
  );
}
