import fc from "fast-check";
import { expect, test } from "vitest";
import { parseAnyXml } from "./parse-xml.js";
import { scanPlainXml } from "./plain-xml.js";

const PLAIN = `<?xml version="1.0" encoding="UTF-8"?>
<PMML xmlns="http://www.dmg.org/PMML-4_4" xmlns:data="urn:data" version="4.4">
	<Extension name="dropped"><Inner/></Extension>
	<Node id="a &amp; &#9;b" score="1 > 0" >
		<True/>
		<Node score="1 > 0"><True/></Node><Node score="1 > 2"><True/></Node>
		<Array n="2">"é 😀" &lt;&#x41;</Array>
	</Node>
	<row><data:input> x </data:input><data:output></data:output></row>
</PMML>
`;

test("plain XML gives the full parser's elements", () => {
  expect(scanPlainXml([PLAIN])).toEqual(parseAnyXml(PLAIN, "plain.xml"));
});

test("so does the same text in pieces", () => {
  expect(scanPlainXml(PLAIN.split(/(?=<[/NAd])/))).toEqual(parseAnyXml(PLAIN, "plain.xml"));
});

test("a damaged copy gives the full parser's elements, or is left to it", () => {
  const pieces = [
    "",
    "<",
    ">",
    "/",
    '"',
    "'",
    "&",
    "=",
    " ",
    "\n",
    ":",
    "x",
    "<!--",
    "<![CDATA[<&amp;]]>",
    "<![CDATA[",
    ' id="b"',
  ];
  const edits = fc.tuple(fc.nat(PLAIN.length), fc.nat(3), fc.constantFrom(...pieces));
  let scanned = 0;
  const property = fc.property(edits, ([at, length, piece]) => {
    const text = PLAIN.slice(0, at) + piece + PLAIN.slice(at + length);
    const found = scanPlainXml([text]);
    if (!found) return;
    scanned++;
    expect(found).toEqual(parseAnyXml(text, "damaged.xml"));
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(scanned).toBeGreaterThan(500);
});
