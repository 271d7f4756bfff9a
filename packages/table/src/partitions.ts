import { dirname, relative, sep } from "node:path";
import { ColumnNames } from "./column-names.js";
import type { OpenFile } from "./formats/format.js";
import { inferSchema } from "./infer-schema.js";
import type { Part } from "./io/input.js";
import { type Field, isIntegral, type Schema, types } from "./schema.js";

const NULL_KEY = "__HIVE_DEFAULT_PARTITION__";

type Keys = ReadonlyMap<string, string | null>;

/** The columns that the names of a folder's subfolders give, as `year=2024` does. */
export class Partitions {
  readonly #keys: readonly Keys[];
  readonly #sampled: Schema;
  readonly #lossless: Schema;

  constructor(root: string, parts: readonly Part[]) {
    this.#keys = parts.map(({ path }) => keysOf(root, path));
    const names = [...new Set(this.#keys.flatMap((keys) => [...keys.keys()]))];
    const texts = (name: string): string[] => this.#keys.flatMap((keys) => keys.get(name) ?? []);
    this.#sampled = names.map((name) => {
      const [field] = inferSchema(new Map([[name, texts(name)]]), true);
      return field ?? { name, type: types.string };
    });
    this.#lossless = this.#sampled.map(({ name, type }) => {
      const isWhole = isIntegral(type) && texts(name).every((text) => /^-?\d+$/.test(text));
      return { name, type: isWhole ? type : types.string };
    });
  }

  /** The fields that a part's own file must hold. */
  ownFields(fields: Schema, part: number): Schema {
    const keys = new ColumnNames([...this.#keys[part].keys()], "");
    return fields.filter((field) => !keys.holds(field));
  }

  /** A part's file, with a column for each of its keys that it does not hold itself. */
  added(file: OpenFile, part: number, source: string): OpenFile {
    const own = new ColumnNames([...file.names], source);
    const keys = [...this.#keys[part]].filter(([name]) => own.position(name) === undefined);
    if (keys.length === 0) return file;
    const names = new ColumnNames(
      keys.map(([name]) => name),
      source,
    );
    const isKey = (field: Field): boolean => names.position(field.name) !== undefined;
    const textOf = ({ name }: Field): string | null => keys[names.position(name) ?? 0][1];
    return {
      ...file,
      get names() {
        return new Set([...file.names, ...names.names]);
      },
      sampled: () => [...file.sampled(), ...this.#sampled.filter(isKey)],
      kept: (name, keeping, earlier) => {
        const key = names.names[names.position(name) ?? -1];
        const type = this.#lossless.find((field) => field.name === key)?.type;
        return type ? { name, type } : file.kept(name, keeping, earlier);
      },
      async *batches(schema, keepsAll) {
        const own = schema.filter((field) => !isKey(field));
        const texts = schema.map((field) => (isKey(field) ? textOf(field) : undefined));
        const constants = { schema, texts, notation: file.notation };
        for await (const batch of file.batches(own, keepsAll)) yield { ...batch, constants };
      },
    };
  }
}

function keysOf(root: string, path: string): Keys {
  const folders = path === root ? [] : relative(root, dirname(path)).split(sep);
  return new Map(
    folders.flatMap((folder): [string, string | null][] => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      return name ? [[unescaped(name), value === NULL_KEY ? null : unescaped(value)]] : [];
    }),
  );
}

/** Spark escapes a few signs as URLs do, and Arrow every byte that is not plain. */
function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll("%", ""), "hex").toString(),
  );
}
