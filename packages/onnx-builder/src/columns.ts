/** ONNX Runtime loads a graph in more than linear time, so many columns are handled as one matrix. */
import { isConstant, type Node, type NodeOf, ops } from "@pipeport/plan";
import type { Emitter } from "./emitter.js";

/** Fewer columns than this are left as they are, each a value that can be fetched by its name. */
const MANY = 32;

export function concat({ inputs }: NodeOf<"concat">, emitter: Emitter): string {
  const parts = runsOf(inputs).flatMap((run) =>
    run.length >= MANY ? matrixOf(run, emitter) : run.map((part) => emitter.batched(part)),
  );
  return parts.length === 1 ? parts[0] : emitter.op("Concat", parts, { axis: 1 });
}

/** The same flag, with its many tests for NaN as one test of a vector. */
export function manyAlternatives({ operator, inputs, width }: NodeOf<"logic">): Node | undefined {
  const isTest = (flag: Node): boolean => flag.kind === "test" && flag.test === "nan";
  const tested = inputs.filter(isTest).map((flag) => flag.inputs[0]);
  if (operator !== "or" || width !== undefined || tested.length < MANY) return undefined;
  const anyNaN = ops.any(ops.isNotANumber(ops.concat(tested)));
  return ops.or(anyNaN, ...inputs.filter((flag) => !isTest(flag)));
}

/** An input column, with what stands in for NaN if it is imputed. */
function columnOf(part: Node): { name: string; replacement: number } | undefined {
  const [test, value, source] = part.inputs;
  const isImputed =
    part.kind === "choose" &&
    test.kind === "test" &&
    test.inputs[0] === source &&
    isConstant(value);
  const input = isImputed ? source : part;
  if (input.kind !== "input" || input.type !== "number" || input.width !== undefined)
    return undefined;
  return { name: input.name, replacement: isImputed ? Number(value.value) : Number.NaN };
}

/** Each run of such columns, and each other part on its own. */
function runsOf(parts: readonly Node[]): Node[][] {
  const runs: Node[][] = [];
  parts.forEach((part, at) => {
    if (at > 0 && columnOf(part) && columnOf(parts[at - 1])) runs[runs.length - 1].push(part);
    else runs.push([part]);
  });
  return runs;
}

function matrixOf(run: readonly Node[], emitter: Emitter): string | string[] {
  const columns = run.flatMap((part) => columnOf(part) ?? []);
  const names = columns.map(({ name }) => name);
  // In a loop's body, or among a sparse vector's entries, an input node stands for another value.
  const inputs = new Set(emitter.plan.inputs.map(({ name }) => name));
  const isPlain = (name: string): boolean => inputs.has(name) && !emitter.sentinels.has(name);
  if (!names.every(isPlain)) return run.map((part) => emitter.batched(part));
  const matrix = emitter.once(JSON.stringify(names), () => {
    const joined = emitter.op("Concat", names, { axis: 0 });
    const rows = emitter.op("Reshape", [joined, emitter.ints([names.length, -1])]);
    return emitter.transposed(rows);
  });
  const replacements = columns.map(({ replacement }) => replacement);
  if (replacements.every(Number.isNaN)) return matrix;
  return emitter.op("Where", [emitter.isNaN(matrix), emitter.doubles(replacements), matrix]);
}
