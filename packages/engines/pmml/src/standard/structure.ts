import { quote } from "@pipeport/errors";
import type { Element } from "../xml.js";
import { RULES, type Rule } from "./grammar.js";

const VERSIONS = /^(3\.[0-2]|4\.[0-4])(\.\d+)?$/;
const NEWEST = 4.4;

/** Where a document breaks the order of elements, or lacks an attribute, in its own version. */
export function structureFaults(root: Element): string[] {
  const declared = root.attributes.version;
  const version = Number(VERSIONS.exec(declared ?? "")?.[1] ?? NEWEST);
  const faults = new Set<string>();
  if (declared !== undefined && !VERSIONS.test(declared))
    faults.add(`The version ${quote(declared)} is not one from 3.0 to ${NEWEST}`);
  const visit = (element: Element): void => {
    const rule = RULES.get(element.name);
    if (!rule) return;
    const isFree = rule.isOpaque && rule.places.length === 1;
    const report = (fault: string): unknown => faults.add(`${element} ${fault}`);
    checkAttributes(element, rule, version, report);
    if (isFree) return;
    checkOrder(element, rule, version, report);
    for (const child of element.children) visit(child);
  };
  visit(root);
  return [...faults];
}

type Check = (
  element: Element,
  rule: Rule,
  version: number,
  report: (fault: string) => void,
) => void;

const newerThan = (version: number): string => `which PMML ${version.toFixed(1)} does not have`;

const checkAttributes: Check = (element, rule, version, report) => {
  for (const { name, since, required } of rule.attributes.values()) {
    if (element.attributes[name] !== undefined) {
      if (version < since) report(`has the attribute ${name}, ${newerThan(version)}`);
    } else if (required && version >= required[0] && version <= required[1]) {
      report(`lacks the attribute ${name}`);
    }
  }
};

const checkOrder: Check = (element, { places, children }, version, report) => {
  let [at, previous] = [-1, ""];
  for (const { name } of element.children) {
    const next = places.findIndex(
      ({ names, repeats }, index) =>
        (index > at || (index === at && repeats)) && names.includes(name),
    );
    if (next >= 0) {
      if (version < places[next].since) report(`has ${name}, ${newerThan(version)}`);
      [at, previous] = [next, name];
    } else if (!children.has(name)) report(`cannot hold ${name}`);
    else if (places[at].names.includes(name))
      report(`has ${name} beside ${previous}, one too many`);
    else report(`has ${name} after ${previous}, and it belongs before`);
  }
  for (const { names, isRequired } of places) {
    if (isRequired && !element.children.some(({ name }) => names.includes(name)))
      report(`has no ${names.length > 2 ? `${names[0]} or its like` : names.join(" or ")}`);
  }
};
