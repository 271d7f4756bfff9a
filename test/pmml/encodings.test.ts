import { writeFileSync } from "node:fs";
import { openScorer, Table } from "pipeport";
import { expect, test } from "vitest";
import { scratch } from "../support/pipeport.js";

/** Gives 1 for the city, and 0 for any other. */
const document = (encoding: string, city: string) => `<?xml version="1.0" encoding="${encoding}"?>
<PMML xmlns="http://www.dmg.org/PMML-4_4" version="4.4"><Header/>
  <DataDictionary>
    <DataField name="city" optype="categorical" dataType="string"/>
    <DataField name="y" optype="continuous" dataType="double"/>
  </DataDictionary>
  <RegressionModel functionName="regression">
    <MiningSchema><MiningField name="city"/><MiningField name="y" usageType="target"/></MiningSchema>
    <RegressionTable intercept="0">
      <CategoricalPredictor name="city" value="${city}" coefficient="1"/>
    </RegressionTable>
  </RegressionModel>
</PMML>`;

const bytesOf = (encoding: string, city: string) => Buffer.from(document(encoding, city), "latin1");

async function scoreOf(bytes: Uint8Array, city: string) {
  const path = scratch()("model.pmml");
  writeFileSync(path, bytes);
  const scorer = await openScorer(path);
  return (await scorer.score(Table.fromRows([{ city }]))).cell("y", 0);
}

test.each([
  ["Shift_JIS", "東京", bytesOf("Shift_JIS", "\x93\x8c\x8b\x9e")],
  ["GBK", "北京", bytesOf("GBK", "\xb1\xb1\xbe\xa9")],
  ["windows-1252", "€œ", bytesOf("windows-1252", "\x80\x9c")],
  ["ISO-8859-2", "Łódź", bytesOf("ISO-8859-2", "\xa3\xf3d\xbc")],
  ["UTF-16", "東京", Buffer.from(`\ufeff${document("UTF-16", "東京")}`, "utf16le")],
  ["UTF-16BE", "東京", Buffer.from(`\ufeff${document("UTF-16", "東京")}`, "utf16le").swap16()],
  ["UTF-8 that .NET calls UTF-16", "東京", Buffer.from(document("utf-16", "東京"))],
])("a file in %s knows %s", async (_, city, bytes) => {
  expect(await scoreOf(bytes, city)).toBe(1);
});

test.each([
  ["UTF-8", /is not UTF-8 text/],
  ["IBM037", /no encoding "IBM037"/],
])("a file that declares %s, and is Latin-1, is not read", async (encoding, message) => {
  await expect(scoreOf(bytesOf(encoding, "K\xf6ln"), "Köln")).rejects.toThrow(message);
});
