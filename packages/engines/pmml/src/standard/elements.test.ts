import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Findings } from "../faults.js";
import { parseXml } from "../parse-xml.js";
import { examine, rootOf } from "../read.js";
import { Element } from "../xml.js";
import { ELEMENTS } from "./elements.js";
import { MODEL_ELEMENTS } from "./model-elements.js";

const FOLDER = new URL("../../../../../fixtures/pmml/", import.meta.url);

test("each attribute of the fixtures that is listed as honoured is looked at", () => {
  const listings = { ...ELEMENTS, ...MODEL_ELEMENTS };
  const [listed, seen] = [new Set<string>(), new Set<string>()];
  const watched = ({ name, attributes, children, text }: Element): Element => {
    for (const key of listings[name]?.reads?.match(/[a-z][\w-]*/g) ?? [])
      if (key in attributes) listed.add(`${name} ${key}`);
    const get = (target: Element["attributes"], key: string): string | undefined => {
      seen.add(`${name} ${key}`);
      return target[key];
    };
    return new Element(name, new Proxy({ ...attributes }, { get }), children.map(watched), text);
  };
  for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".pmml"))) {
    const root = rootOf(parseXml(readFileSync(new URL(file, FOLDER)), file), file);
    examine(watched(root), new Findings());
  }
  expect(listed.size).toBeGreaterThan(100);
  expect([...listed].filter((attribute) => !seen.has(attribute))).toEqual([]);
});
