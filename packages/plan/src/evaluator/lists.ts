import { type Column, type DataType, takeRows } from "@pipeport/table";
import { upTo } from "../nodes/facts.js";
import { memberTypeOf } from "../nodes/list.js";
import type { Fold, NodeOf } from "../nodes/node.js";
import { allMatches, between } from "../regex/index.js";
import { columnFrom, type Datum, datumAt, datumOf, datumOrNull, itemsOf } from "./datum.js";
import { byRow, dense, texts } from "./values.js";

type Items = readonly Datum[];
/** Computes a fold's body on some columns. */
type Run = (fold: Fold, given: readonly Column[], rows: number) => Column[];

const ANY_LIST: DataType = { kind: "other", name: "list" };

export function listOperation(
  node: NodeOf<"list">,
  inputs: readonly Column[],
  rows: number,
  run: Run,
): Column {
  const [first, second] = inputs;
  const lists = (make: (row: number) => Datum): Column => ({
    kind: "list",
    values: upTo(rows).map(make),
  });
  const ofText = (parts: (text: string) => string[]): Column => ({
    kind: "list",
    values: texts(first).map((text) => (text === null ? [] : parts(text))),
  });
  switch (node.name) {
    case "read": {
      const type: DataType = { kind: "array", element: node.element };
      return lists((row) => datumOf(first.values[row], type));
    }
    case "of": {
      const types = upTo(inputs.length / 2).map((at) => memberTypeOf(node.dataType, at));
      return lists((row) => dataAt(inputs, types, row));
    }
    case "split":
      return ofText((text) => between(node.pattern, text));
    case "matches":
      return ofText((text) =>
        allMatches(node.pattern, text).map(({ groups }) => groups[node.group] ?? ""),
      );
    case "concat":
      return lists((row) => inputs.flatMap((list) => itemsAt(list, row)));
    case "choose":
      return lists((row) => datumAt(inputs[first.values[row] ? 1 : 2], ANY_LIST, row));
    case "distinct":
      return lists((row) => [...new Set(itemsAt(first, row))]);
    case "size":
      return byRow(rows, (row) => itemsAt(first, row).length);
    case "item":
      return columnFrom(picked(first, second, rows), node.dataType);
    case "lacks":
      return flagsForNull(picked(first, second, rows));
    case "fold":
      return { kind: "list", values: folded(node, inputs, rows, run) };
  }
}

function itemsAt(column: Column, row: number): Items {
  return itemsOf(datumAt(column, ANY_LIST, row));
}

function picked(list: Column, index: Column, rows: number): Datum[] {
  return Array.from(dense(index, rows), (at, row) =>
    Number.isNaN(at) ? null : (itemsAt(list, row).at(at) ?? null),
  );
}

/** From columns that are each value, and then its flag for null. */
function dataAt(columns: readonly Column[], types: readonly DataType[], row: number): Datum[] {
  return types.map((type, at) => datumOrNull(columns[2 * at], columns[2 * at + 1], type, row));
}

function flagsForNull(data: Items): Column {
  return byRow(data.length, (row) => data[row] === null);
}

function folded(fold: Fold, [list, ...others]: readonly Column[], rows: number, run: Run): Datum[] {
  const items = upTo(rows).map((row) => itemsAt(list, row));
  const captured = others.slice(2 * fold.state.length);
  const states = upTo(rows).map((row) => dataAt(others, fold.state, row));
  const yielded = upTo(rows).map((): Datum[] => []);
  const pair = (data: Items, type: DataType): Column[] => [
    columnFrom(data, type),
    flagsForNull(data),
  ];

  /** Runs the body once, on an item of each of these rows. */
  const step = (owners: readonly number[], places: readonly number[]): void => {
    const own = owners.map((row, at) => items[row][places[at]]);
    const stateAt = (at: number): Items => owners.map((row) => states[row][at]);
    const given = [
      ...pair(own, fold.element),
      byRow(owners.length, (at) => places[at]),
      ...fold.state.flatMap((type, at) => pair(stateAt(at), type)),
      ...captured.map((column) => takeRows(column, owners)),
    ];
    const [yields, value, missing, ...next] = run(fold, given, owners.length);
    owners.forEach((row, at) => {
      if (yields.values[at]) yielded[row].push(datumOrNull(value, missing, fold.yields, at));
      states[row] = dataAt(next, fold.state, at);
    });
  };

  if (fold.state.length === 0) {
    // No item waits for another, so all go at once.
    const owners = items.flatMap((own, row) => own.map(() => row));
    const places = items.flatMap((own) => upTo(own.length));
    step(owners, places);
  } else {
    let owners = upTo(rows);
    for (let at = 0; owners.length > 0; at++) {
      owners = owners.filter((row) => items[row].length > at);
      step(owners, new Array<number>(owners.length).fill(at));
    }
  }
  return states.map((state, row) => [yielded[row], ...state]);
}
