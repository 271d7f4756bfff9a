import { evaluate, NULL_TERM, nodesOf, type Plan, upTo } from "@pipeport/plan";
import { type Field, isIntegral, Table, types } from "@pipeport/table";
import {
  aroundThresholds,
  type BoundaryValues,
  boundaryValuesOf,
  noBoundaryValues,
  termsOf,
} from "./boundary-values.js";
import { turningRows } from "./turning-rows.js";

type Value = string | number | null | readonly (string | number | null)[];
/** A value for each of the plan's inputs, in their order. */
type ProbeRow = readonly Value[];

const RANDOM_ROWS = 200;
/** The rows in which every input is at an edge, of which only the useful ones are kept. */
const MIXED_ROWS = 2000;
/** The most cells, inputs and outputs together, that the probe rows may take. */
const MOST_CELLS = 4_000_000;
/** A value this large would drown the rest of its row, so it is tried only on its own. */
const HUGE = 1e17;
const UNSEEN = "\u00e9 unseen <&>";

/**
 * Rows made from a plan, to try its files on: every category, an unseen one, nulls, and values on
 * and beside thresholds. Each is put into a row that scores, so that nothing else hides its effect.
 */
export function probeRows(plan: Plan): Table {
  const boundaries = boundaryValuesOf(plan);
  const { split, terms } = termsOf(plan);
  const random = seededRandom();
  const inputs = plan.inputs.map((field) =>
    split.has(field.name) || field.type.kind === "array"
      ? textProbe(field, terms, random)
      : inputProbe(field, boundaries.get(field.name) ?? new Map(), random),
  );
  const widths = [...plan.inputs, ...plan.outputs].map(({ type }) =>
    type.kind === "vector" ? (type.size ?? 1) : 1,
  );
  const most = Math.max(8, Math.floor(MOST_CELLS / widths.reduce((sum, width) => sum + width, 0)));

  const tableOf = (rows: readonly (readonly unknown[])[]): Table => {
    const columns = plan.inputs.map(({ name }, at) => [name, rows.map((row) => row[at])] as const);
    return Table.fromValues(plan.inputs, new Map(columns), rows.length);
  };

  const drawn = upTo(Math.min(RANDOM_ROWS, most / 2)).map(
    (): ProbeRow => inputs.map(({ draw }) => draw()),
  );
  const { faults } = evaluate(plan, tableOf(drawn));
  const scored = drawn.filter((_, row) => !faults.has(row));
  const bases = scored.length > 0 ? scored : drawn;
  const changes = inputs.flatMap(({ changes }, input) =>
    changes.map((change) => ({ input, change })),
  );
  const stride = Math.ceil(changes.length / (most - drawn.length));
  const changed = changes
    .filter((_, at) => at % stride === 0)
    .map(({ input, change }, at) => {
      const base = bases[at % bases.length];
      return base.with(input, change(base[input]));
    });
  const iterates = nodesOf(plan.outputs.map(({ value }) => value)).some(
    ({ kind }) => kind === "repeat",
  );
  const mixed = (): ProbeRow =>
    inputs.map(({ draw, changes }) => changes[Math.floor(random() * changes.length)](draw()));
  const turning =
    most < MIXED_ROWS
      ? []
      : turningRows(plan, [...drawn, ...changed], () => upTo(MIXED_ROWS).map(mixed), tableOf);
  const rows = [...drawn, ...changed, ...turning].map((row) =>
    iterates ? withoutSigns(row) : row,
  );
  // A neighbour of a threshold can fall outside its type, as 2 does for a boolean.
  return tableOf(rows).withoutFaults();
}

/** On negative counts LDA's iteration is chaotic, so that the last bit of a sum decides its answer. */
function withoutSigns(row: ProbeRow): unknown[] {
  const unsigned = (value: Value): unknown =>
    Array.isArray(value)
      ? value.map(unsigned)
      : typeof value === "number"
        ? Math.abs(value)
        : value;
  return row.map(unsigned);
}

interface InputProbe {
  draw(): Value;
  readonly changes: readonly ((base: Value) => Value)[];
}

function inputProbe(
  { type }: Field,
  slots: Map<number, BoundaryValues>,
  random: () => number,
): InputProbe {
  const anyOf = <T>(values: readonly T[]): T => values[Math.floor(random() * values.length)];
  const scalarType = type.kind === "vector" ? types.double : type;
  const valuesOf = (slot: number): { usual: (string | number)[]; all: (string | number)[] } => {
    const marks = slots.get(slot) ?? noBoundaryValues();
    const [categories, near] = [[...marks.categories], aroundThresholds(marks, scalarType)];
    const plain = plainValues(scalarType);
    const modest = near.filter((value) => Math.abs(value) < HUGE);
    const usual =
      categories.length > 0
        ? categories
        : modest.length > 0
          ? [...modest, ...plain.slice(0, 2)]
          : plain;
    return { usual, all: [...new Set([...categories, ...near, ...plain, ...marks.powers])] };
  };
  if (type.kind === "vector") {
    const size = type.size ?? 0;
    const plain = valuesOf(-1);
    const bySlot = new Map([...slots.keys()].map((slot) => [slot, valuesOf(slot)]));
    const changes = [...new Set([...slots.keys(), 0])].flatMap((slot) =>
      [...(bySlot.get(slot) ?? plain).all, Number.NaN].map(
        (value) => (base: Value) => (Array.isArray(base) ? base.with(slot, value) : base),
      ),
    );
    return {
      changes,
      draw: () => upTo(size).map((slot) => anyOf((bySlot.get(slot) ?? plain).usual)),
    };
  }
  const { usual, all } = valuesOf(0);
  return { draw: () => anyOf(usual), changes: [...all, null].map((value) => () => value) };
}

const ODD_WORDS = ["Unseen", "İSTANBUL", "ΟΔΟΣ", "don't", "e-mail,", "a", "😀", "7"];
const GAPS = [" ", " ", " ", "  ", ", ", "\t", ".\n"];

/** Sentences, or arrays, of the terms that the plan knows, with odd words and gaps among them. */
function textProbe({ type }: Field, terms: readonly string[], random: () => number): InputProbe {
  const known = terms.filter((term) => term !== NULL_TERM);
  const holdsNumbers = type.kind === "array" && type.element.kind !== "string";
  const odd = holdsNumbers ? ["7"] : ODD_WORDS;
  const anyOf = (values: readonly string[]): string => values[Math.floor(random() * values.length)];
  const join = (words: readonly string[]): Value =>
    type.kind === "array" ? words : words.map((word) => word + anyOf(GAPS)).join("");
  const word = (): string => anyOf(known.length > 0 && random() < 0.8 ? known : odd);
  const everyTerm = upTo(Math.ceil(known.length / 20)).map((at) =>
    join(known.slice(20 * at, 20 * at + 20)),
  );
  const arrays = known.length < terms.length ? [[], [word(), null]] : [[]];
  const edges = type.kind === "array" ? arrays : ["", "  ", ` ${word().toUpperCase()}`, null];
  return {
    draw: () => join(upTo(1 + Math.floor(random() * 8)).map(word)),
    changes: [...everyTerm, ...edges].map((value) => () => value),
  };
}

function plainValues(type: Field["type"]): (string | number)[] {
  if (type.kind === "string") return [UNSEEN, "", "7", " -1.5 ", "Straße İΣ 😀", "2024-02-29"];
  if (type.kind === "boolean") return [0, 1];
  if (type.kind === "date" || type.kind === "timestamp") return [19_000, 11_016, 0, -400];
  if (type.kind === "decimal")
    return [1, 0, 0.37, 2.5, -3.1].map((each) => Number(each.toFixed(type.scale)));
  return isIntegral(type) ? [1, 0, 2, 7, 40, -3] : [1, 0, 0.37, 2.5, 41.25, -3.1];
}

/** Mulberry32: the same rows on every run. */
function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}
