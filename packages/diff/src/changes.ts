/** What differs between two models, as far as that can be read from them. */
import { isLeaf, leavesOf, nodesOf, rootsOf } from "@pipeport/plan";
import { describeType, type Field, isNumeric, type Schema } from "@pipeport/table";
import type { Both } from "./answers.js";
import type { Side } from "./side.js";

/** What was added has no `old`, and what was removed no `new`. */
export interface Change {
  readonly name: string;
  readonly old?: string;
  readonly new?: string;
}

export interface CategoryChange {
  readonly column: string;
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

type Values = Readonly<Record<string, string | undefined>>;

export function changesBetween(before: Values, after: Values): Change[] {
  const [was, is] = [before, after].map((values) => new Map(Object.entries(values)));
  return [...new Set([...was.keys(), ...is.keys()])]
    .map((name) => ({ name, old: was.get(name), new: is.get(name) }))
    .filter((change) => change.old !== change.new);
}

export function fieldChanges(before: Schema, after: Schema): Change[] {
  const typesOf = (fields: Schema): Values =>
    Object.fromEntries(fields.map(({ name, type }) => [name, describeType(type)]));
  return changesBetween(typesOf(before), typesOf(after));
}

/** A type that was guessed says nothing of which kind of number the engine had. */
export function inputChanges(sides: Both<Side>): Change[] {
  const guessed = new Set(
    sides.flatMap(({ scorer }) => scorer.guessed?.map(({ name }) => name) ?? []),
  );
  const [before, after] = sides.map(({ scorer }) => scorer.inputs);
  const isNumberIn = (fields: Schema, name: string): boolean =>
    fields.some((field) => field.name === name && isNumber(field));
  return fieldChanges(before, after).filter(
    ({ name }) => !(guessed.has(name) && isNumberIn(before, name) && isNumberIn(after, name)),
  );
}

export function isNumber({ type }: Field): boolean {
  return isNumeric(type) || type.kind === "boolean";
}

export function categoryChanges([before, after]: Both<Side>): CategoryChange[] {
  return before.scorer.inputs.flatMap(({ name: column }) => {
    const [was, is] = [before, after].map(({ scorer }) => new Set(scorer.categories?.(column)));
    const [added, removed] = [
      [...is].filter((each) => !was.has(each)),
      [...was].filter((each) => !is.has(each)),
    ];
    // A model may read a column in a way that shows no categories.
    return was.size > 0 && is.size > 0 && added.length + removed.length > 0
      ? { column, added, removed }
      : [];
  });
}

/** A fact counts only if both models can tell it. */
export function factChanges(sides: Both<Side>): Change[] {
  const [before, after] = sides.map(factsOf);
  const [was, is] = sides.map(({ source }) =>
    source.model.pipeline ? undefined : source.model.describe({}),
  );
  const parts =
    was && was.kind === is?.kind ? [was, is].map(({ counts = {} }) => textsOf(counts)) : [{}, {}];
  return [
    ...changesBetween(before, after).filter(
      (change) => change.old !== undefined && change.new !== undefined,
    ),
    ...changesBetween(parts[0], parts[1]),
  ];
}

function factsOf({ source, compiled, classes }: Side): Values {
  const nodes = compiled && source.model.pipeline ? nodesOf(rootsOf(compiled.plan)) : [];
  const trees = nodes.flatMap((node) =>
    node.kind === "trees" ? node.trees.filter((tree) => !isLeaf(tree)) : [],
  );
  return {
    format: source.engine?.name,
    "saved by": compiled?.plan.engine,
    classes: classes?.join(", "),
    ...(trees.length > 0 && textsOf({ trees: trees.length, leaves: leavesOf(trees).length })),
  };
}

function textsOf(counts: Readonly<Record<string, number>>): Values {
  return Object.fromEntries(Object.entries(counts).map(([name, count]) => [name, String(count)]));
}
