import { RefusalError } from "pipeport";
import { expect, test } from "vitest";
import { readPmml } from "../../packages/engines/pmml/src/read.js";
import { validatePmml } from "../../packages/engines/pmml/src/validate.js";
import { expectInEveryForm } from "../support/forms.js";

const TREE = `<TreeModel functionName="regression" missingValueStrategy="defaultChild">
  <MiningSchema>
    <MiningField name="x"/><MiningField name="colour"/><MiningField name="y" usageType="target"/>
  </MiningSchema>
  <LocalTransformations>
    <DerivedField name="scaled" optype="continuous" dataType="double">
      <NormContinuous field="x"><LinearNorm orig="0" norm="0"/><LinearNorm orig="10" norm="1"/></NormContinuous>
    </DerivedField>
  </LocalTransformations>
  <Node defaultChild="high"><True/>
    <Node id="low" score="1"><SimplePredicate field="scaled" operator="lessThan" value="0.5"/></Node>
    <Node id="high" defaultChild="other"><True/>
      <Node score="2">
        <SimpleSetPredicate field="colour" booleanOperator="isIn">
          <Array type="string">red "dark blue"</Array>
        </SimpleSetPredicate>
      </Node>
      <Node id="other" score="3"><True/></Node>
    </Node>
  </Node>
</TreeModel>`;

const document = (
  model: string,
) => `<PMML xmlns="http://www.dmg.org/PMML-4_3" version="4.3"><Header/>
  <DataDictionary>
    <DataField name="x" optype="continuous" dataType="double"/>
    <DataField name="colour" optype="categorical" dataType="string"/>
    <DataField name="y" optype="continuous" dataType="double"/>
  </DataDictionary>${model}</PMML>`;

test("another producer's tree is scored, and converts", async () => {
  const plan = readPmml(document(TREE)).plan();
  const rows = [
    { x: 4, colour: "red" },
    { x: 5, colour: "dark blue" },
    { x: null, colour: "red" },
    { x: 9, colour: null },
  ];
  const expected = [1, 2, 2, 3].map((y) => ({ y }));
  await expectInEveryForm({ compile: () => ({ plan }) }, {}, rows, expected, ["pipeline", "onnx"]);
});

test.each([
  ["TimeSeriesModel", TREE.replaceAll("TreeModel", "TimeSeriesModel")],
  ["Lag", TREE.replace(/<NormContinuous.*NormContinuous>/, '<Lag field="x"/>')],
  ["weightedConfidence", TREE.replace('"defaultChild"', '"weightedConfidence"')],
])("%s is refused by name", (name, model) => {
  expect(() => readPmml(document(model))).toThrow(RefusalError);
  expect(() => readPmml(document(model))).toThrow(name);
});

test("validate lists every undefined field and wrong type", () => {
  const model = TREE.replace('field="colour" b', 'field="color" b').replace(
    '<NormContinuous field="x"',
    '<NormContinuous field="colour"',
  );
  expect(validatePmml(document(TREE)).faults).toEqual([]);
  expect(validatePmml(document(model)).faults).toEqual([
    expect.stringMatching(/"scaled".*string/),
    expect.stringContaining('"color"'),
  ]);
});
