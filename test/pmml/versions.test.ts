import { PMMLBuilder } from "pipeport";
import { describe, expect, test } from "vitest";
import { answersIn, loadCase } from "../support/forms.js";
import { expectAnswers, fixture, pipeport, scratch } from "../support/pipeport.js";

describe("older PMML", () => {
  test.each(["4.3", "4.2"])("a forest is written as %s", async (version) => {
    const { model, schema, select, rows, expected } = await loadCase("core-churn-forest");
    expectAnswers(await answersIn("pmml", model, { schema, select }, rows, { version }), expected);
    const xml = new PMMLBuilder(schema, model).setVersion(version).buildString();
    expect(xml).toContain(
      `<PMML xmlns="http://www.dmg.org/PMML-${version.replace(".", "_")}" version="${version}">`,
    );
    expect(xml.includes("isFinalResult")).toBe(version === "4.3");
  });

  test("what an older version lacks is listed", () => {
    const at = scratch();
    const { status, stderr } = pipeport(
      "convert",
      fixture("spark-4.3/sql-maths/model.zip"),
      "-o",
      at("m.pmml"),
      "--pmml-version",
      "4.3",
    );
    expect(status).toBe(3);
    expect(stderr).toMatch(
      /function sin, which came after PMML 4.3[\s\S]*function cos[\s\S]*function atan/,
    );
  });
});
