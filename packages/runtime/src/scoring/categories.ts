import { quote } from "@pipeport/errors";
import { type Column, Table } from "@pipeport/table";
import type { Scorer } from "../scorer.js";

/** Leaves what two spellings of one word have in common. */
function fold(text: string): string {
  return text.normalize("NFKC").trim().toLowerCase().replace(/\.$/, "");
}

interface Known {
  readonly texts: ReadonlySet<string>;
  /** Null where two categories fold alike, so that neither can be meant. */
  readonly byFold: ReadonlyMap<string, string | null>;
}

/**
 * Finds texts that miss one of a model's categories only by case, padding, a full stop or how an
 * accent is encoded. To the engine such a text is unseen, so it is changed only when asked.
 */
export class NearMisses {
  readonly #known = new Map<string, Known>();

  constructor(
    scorer: Scorer,
    private readonly corrects: boolean,
  ) {
    for (const { name, type } of scorer.inputs) {
      const texts = new Set(type.kind === "string" ? scorer.categories?.(name) : []);
      const byFold = new Map<string, string | null>();
      for (const text of texts) byFold.set(fold(text), byFold.has(fold(text)) ? null : text);
      if (texts.size > 0) this.#known.set(name, { texts, byFold });
    }
  }

  /** The table to score, and for each column with a near miss, a row that has one and a remark. */
  check(table: Table): { table: Table; remarks: Map<string, { row: number; text: string }> } {
    const remarks = new Map<string, { row: number; text: string }>();
    const columns = table.columns.map((column, at): Column => {
      const { name } = table.schema[at];
      const known = this.#known.get(name);
      if (!known || column.kind !== "text") return column;
      const meant = (text: string | null): string | null =>
        text === null || known.texts.has(text) ? text : (known.byFold.get(fold(text)) ?? text);
      const row = column.values.findIndex((text) => meant(text) !== text);
      if (row < 0) return column;
      if (this.corrects) return { kind: "text", values: column.values.map(meant) };
      const found = column.values[row] ?? "";
      remarks.set(name, { row, text: remark(name, found, meant(found) ?? "") });
      return column;
    });
    return { table: new Table(table.schema, columns, table.rowCount, table.faults), remarks };
  }
}

function remark(column: string, found: string, known: string): string {
  const how = found.normalize() === known.normalize() ? " (its accents are encoded otherwise)" : "";
  return (
    `column ${quote(column)}: ${quote(found)} is not the model's category ${quote(known)}${how}, ` +
    "and is scored as unseen. --match-categories reads it as that category."
  );
}
