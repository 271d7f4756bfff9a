/** Draws a pipeline of Spark's with its rows. It needs no Spark. */
import { parseSchema, type Schema } from "@pipeport/table";
import type { JsonRow } from "../oracle.js";
import type { Random } from "../random.js";
import { drawStages, type Stages } from "./stages.js";

const NUMBERS = [0, 0, 0, 1, 1, 2, -1, 0.5, 3, 0.25];
const ODD_NUMBERS = ["NaN", "NaN", 1e6, -7.5, 1e-9, 2.5];
const LABELS = ["a", "b", "b", "Paris", "é", ""];
const WORDS = ["a", "the", "The", "cat", "dog,", "ΟΔΟΣ", "İ", "x-1", "😀", ""];

export interface DrawnPipeline extends Stages {
  readonly schema: Schema;
  /** The size of the input vector. */
  readonly width: number;
  readonly training: readonly JsonRow[];
  /** Hostile rows to score. */
  readonly rows: readonly JsonRow[];
}

/** `only` names the stages to end on. */
export function drawPipeline(random: Random, only?: readonly string[]): DrawnPipeline {
  const width = random.between(1, 12);
  const schema = parseSchema(
    "Age double, x double, n int, City string, kind string, note string, " +
      `Vec vector(${width}), two double, three double`,
  );
  const training = drawPipelineRows(random, 30, width, random.chance(0.15) ? 0.02 : 0);
  const rows = drawPipelineRows(random, 16, width, 0.15);
  return { schema, width, training, rows, ...drawStages(random, width, only) };
}

/** `hostility` is the share of odd values. */
export function drawPipelineRows(
  random: Random,
  count: number,
  width: number,
  hostility: number,
): JsonRow[] {
  const isOdd = (): boolean => random.chance(hostility);
  const number = (): string | number => random.pick(isOdd() ? ODD_NUMBERS : NUMBERS);
  const orNull = (value: unknown): unknown => (random.chance(hostility / 2) ? null : value);
  const label = (): unknown => orNull(random.pick(isOdd() ? ["unseen", "B", " a"] : LABELS));
  const note = (): string =>
    random.list(random.between(0, 5), () => random.pick(WORDS)).join(random.pick([" ", " ", "\t"]));
  return random.list(count, () => {
    const slots = random.list(width, () => (random.chance(0.5) ? random.pick(NUMBERS) : number()));
    const indices = slots.flatMap((value, slot) => (value === 0 ? [] : slot));
    const sparse = { size: width, indices, values: indices.map((slot) => slots[slot]) };
    return {
      Age: orNull(number()),
      x: orNull(number()),
      n: orNull(random.between(0, isOdd() ? 9 : 3)),
      City: label(),
      kind: label(),
      note: orNull(note()),
      Vec: orNull(random.chance(0.5) ? slots : sparse),
      two: random.between(0, 1),
      three: random.between(0, 2),
    };
  });
}
