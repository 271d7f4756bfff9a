import AdmZip from "adm-zip";
import { expect, test } from "vitest";
import { Fault } from "./cells.js";
import { sheetsOf } from "./workbook.js";

const FORMATS = [
  '0.0 "days"',
  "[Red]#,##0",
  "d/m/yyyy\\ h:mm",
  "[h]:mm:ss",
  "[$-409]mmm",
  "mm:ss.0",
];

/** The style `n` is the nth of `FORMATS`. The one after those is Excel's own short date. */
function rowsOf(cells: string, flags = "") {
  const related = (id: string, target: string) =>
    `<Relationship Id="${id}" Type="a/${id}" Target="${target}"/>`;
  const formats = FORMATS.map(
    (code, at) => `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`,
  );
  const styles = [0, ...FORMATS.map((_, at) => 164 + at), 14].map((id) => `<xf numFmtId="${id}"/>`);
  const parts = {
    "workbook.xml": `<workbook>${flags}<sheet name="A &amp; B" rel:id="one"/></workbook>`,
    "_rels/workbook.xml.rels": `<all>${related("one", "/xl/a.xml")}${related("styles", "b.xml")}${related("sharedStrings", "c.xml")}</all>`,
    "a.xml": `<x:worksheet><x:sheetData>${cells}</x:sheetData></x:worksheet>`,
    "b.xml": `<all><numFmts>${formats.join("")}</numFmts><cellXfs>${styles.join("")}</cellXfs></all>`,
    "c.xml":
      "<sst><si><t/></si><si><r><t> 東</t></r><r><t>京_x000D_&lt;</t></r><rPh><t>トウ</t></rPh></si></sst>",
  };
  const zip = new AdmZip();
  for (const [name, xml] of Object.entries(parts)) zip.addFile(`xl/${name}`, Buffer.from(xml));
  const [sheet] = sheetsOf(zip.toBuffer(), "book.xlsx");
  expect(sheet.name).toBe("A & B");
  return sheet.rows();
}

test.each([
  ['t="s"', "<v>1</v>", " 東京\r<"],
  ['t="inlineStr"', "<is><t>007</t></is>", "007"],
  ['t="str"', "<f>A1</f><v>a</v>", "a"],
  ['t="b"', "<v>0</v>", false],
  ['t="d"', "<v>2024-01-31T10:00:00</v>", new Date("2024-01-31T10:00:00Z")],
  ['t="e"', "<f>1/0</f><v>#DIV/0!</v>", new Fault("#DIV/0!")],
  ["", "<f>1+2</f><v/>", new Fault("=1+2")],
  ["", '<f t="shared" si="0"/>', new Fault("=")],
  ["", "<f>1-1</f><v>0</v>", 0],
  ["", "<v>9007199254740993</v>", 2n ** 53n + 1n],
  ['s="1"', "<v>1.5</v>", 1.5],
  ['s="2"', "<v>45000</v>", 45_000],
  ['s="3"', "<v>45296.416747685187</v>", new Date("2024-01-05T10:00:07Z")],
  ['s="4"', "<v>1.5</v>", "36:00:00"],
  ['s="5"', "<v>61</v>", new Date("1900-03-01")],
  ['s="6"', "<v>0.00001736111</v>", "00:00:01.500"],
  ['s="7"', "<v>1</v>", new Date("1900-01-01")],
])("the cell %s %s", (attributes, content, value) => {
  expect(rowsOf(`<x:row><x:c ${attributes}>${content}</x:c></x:row>`)).toEqual([[value]]);
});

test("dates may count from 1904", () => {
  const rows = rowsOf('<row><c s="7"><v>1</v></c></row>', '<workbookPr date1904="1"/>');
  expect(rows).toEqual([[new Date("1904-01-02")]]);
});

test("a cell is where its name says, or else after the last", () => {
  const cells = '<row r="2"><c r="B2"><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c></row>';
  expect(rowsOf(`${cells}<row r="9"><c r="A9" s="1"/></row>`)).toEqual([[], [null, 1, 2], [3]]);
});

test.each([
  '<row r="1000000000"><c><v>1</v></c></row>',
  '<row><c t="s"><v>9</v></c></row>',
  "<row><c><v>1</v></row>",
])("%s is damage", (cells) => {
  expect(() => rowsOf(cells)).toThrow("damaged Excel workbook");
});
