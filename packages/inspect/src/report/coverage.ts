import {
  evaluate,
  goesLeft,
  isLeaf,
  type Node,
  type NodeOf,
  nodesOf,
  ops,
  type Plan,
  rootsOf,
  splitsOf,
} from "@pipeport/plan";
import { type Cell, isSparse, scalarsOf, type Table, types } from "@pipeport/table";

export interface Share {
  readonly reached: number;
  readonly of: number;
}

/** How much of a model some rows tried. Only the rows that it scores count. */
export interface Coverage {
  /** The splits of trees that were taken both ways. */
  readonly splits: Share;
  /** The values that columns are looked up among. */
  readonly categories: Share;
  /** The two sides of each condition outside the trees. */
  readonly branches: Share;
}

export function coverageOf(plan: Plan, rows: Table): Coverage {
  const nodes = nodesOf(rootsOf(plan));
  const forests = nodes.filter((node) => node.kind === "trees");
  const lookUps = nodes
    .filter((node) => node.kind === "lookUp")
    // A look-up of a look-up's index has the same categories again.
    .filter(({ inputs: [key] }) => key.kind !== "lookUp" && key.type !== "tokens");
  const conditions = new Set(
    nodes.flatMap(({ kind, inputs }) => (kind === "choose" ? inputs[0] : [])),
  );
  const read = [...forests, ...lookUps].map(({ inputs }) => inputs[0]);
  const cellsOf = valuesOf(plan, rows, [...new Set([...read, ...conditions])]);
  const seen = (node: Node): Set<unknown> => new Set(cellsOf(node).flatMap(scalarsOf));

  const known = new Map<Node, Set<unknown>>();
  for (const { inputs, keys } of lookUps)
    known.set(inputs[0], new Set([...(known.get(inputs[0]) ?? []), ...keys]));
  const among = (wanted: Iterable<unknown>, found: Set<unknown>): Share => {
    const all = [...wanted];
    return { reached: all.filter((value) => found.has(value)).length, of: all.length };
  };
  return {
    splits: total(forests.map((forest) => splitsTaken(forest, cellsOf(forest.inputs[0])))),
    categories: total([...known].map(([node, keys]) => among(keys, seen(node)))),
    branches: total([...conditions].map((node) => among([0, 1], seen(node)))),
  };
}

function total(shares: readonly Share[]): Share {
  const sum = (part: keyof Share): number => shares.reduce((all, share) => all + share[part], 0);
  return { reached: sum("reached"), of: sum("of") };
}

/** What each node holds in each row that is scored. */
function valuesOf(plan: Plan, rows: Table, nodes: readonly Node[]): (node: Node) => Cell[] {
  const outputs = nodes.map((value, at) => {
    const scalar = value.type === "text" ? types.string : types.double;
    const type =
      value.width === undefined ? scalar : ({ kind: "vector", size: value.width } as const);
    return { name: String(at), type, value, missing: ops.constant(0) };
  });
  const table = evaluate({ ...plan, outputs }, rows).withoutFaults();
  return (node) => {
    const name = String(nodes.indexOf(node));
    return Array.from({ length: table.rowCount }, (_, row) => table.cell(name, row));
  };
}

/** The splits that send some of the rows each way. */
function splitsTaken({ trees }: NodeOf<"trees">, vectors: readonly Cell[]): Share {
  const all = vectors.map(slotReader);
  const waiting = trees.map((tree) => ({ tree, rows: all }));
  let reached = 0;
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { tree, rows } = next;
    if (isLeaf(tree) || rows.length < 2) continue;
    const [left, right]: (typeof rows)[] = [[], []];
    for (const row of rows) (goesLeft(tree, row(tree.slot)) ? left : right).push(row);
    if (left.length > 0 && right.length > 0) reached++;
    waiting.push({ tree: tree.left, rows: left }, { tree: tree.right, rows: right });
  }
  return { reached, of: splitsOf(trees).length };
}

function slotReader(vector: Cell): (slot: number) => number {
  if (!isSparse(vector)) {
    const values = scalarsOf(vector).map((value) => Number(value ?? Number.NaN));
    return (slot) => values[slot] ?? 0;
  }
  const stored = new Map(vector.indices.map((slot, at) => [slot, vector.values[at]]));
  return (slot) => stored.get(slot) ?? 0;
}
