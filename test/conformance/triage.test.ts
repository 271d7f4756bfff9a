import { triage } from "@pipeport/conformance";
import { SQLTransformer, StringIndexerModel, Table } from "pipeport";
import { expect, test } from "vitest";

const SCHEMA = "s string, k int, m long, x double";

function triaged(stage, own: object[], probes: object[] = []) {
  const { plan } = stage.compile({ schema: SCHEMA, ansi: true });
  return triage(plan, Table.fromRows([...own, ...probes], SCHEMA), probes.length);
}

const sql = (items: string, where = "true") =>
  new SQLTransformer().setStatement(`SELECT ${items} FROM __THIS__ WHERE ${where}`);
const each = (name: string, ...values: unknown[]) => values.map((value) => ({ [name]: value }));

test("a probe is thrown on in the place of the user's rows", () => {
  const indexer = new StringIndexerModel("indexer", ["a"]).setInputCol("s").setOutputCol("i");
  const found = triaged(indexer, each("s", "a", "private", "secret"), each("s", "unseen"));
  expect(found).toMatchObject({ together: [0], alone: [3], untried: 2 });
  expect(triaged(indexer, each("s", "a", "private")).alone).toEqual([1]);
});

test("where the cause lies in the value, a few of the user's are tried, whatever they hold", () => {
  const found = triaged(sql("int(s) AS r"), each("s", "1", "a", "b", "c", "d"), each("s", "e"));
  expect(found).toMatchObject({ together: [0], alone: [1, 2, 3], untried: 1 });
});

test("a row that a file cannot answer is asked about only if it is the user's", () => {
  const huge = each("m", 2n ** 60n + 1n);
  expect(triaged(sql("m % 10 AS r"), huge, huge)).toMatchObject({ together: [], alone: [0] });
});

test("rows that should be dropped come last", () => {
  expect(triaged(sql("k + 1 AS r", "k > 0"), each("k", 0, 1, 0, 2)).together).toEqual([1, 3, 0, 2]);
});

test("a NaN counts as misread only where taking it for null changes the answer", () => {
  const rows = each("x", Number.NaN, null, 1);
  expect(triaged(sql("x IS NULL AS r"), rows).misread).toEqual([{ name: "x", holds: "NaN" }]);
  expect(triaged(sql("x IS NULL AS r"), rows.slice(1), rows).misread).toEqual([]);
  const apart = [
    { x: Number.NaN, k: 0 },
    { x: 1, k: 1 },
  ];
  expect(triaged(sql("x IS NULL AND k > 0 AS r"), apart).misread).toHaveLength(1);
  expect(triaged(sql("x + 1 AS r"), rows).misread).toEqual([]);
});
