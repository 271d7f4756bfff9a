import { InputError } from "./errors.js";

/** The most that pipeport takes of each thing. docs/limits.md gives the reasons. */
export const LIMITS = {
  zip: { most: 2 ** 31, unit: "bytes when unzipped" },
  zipRatio: { most: 200, unit: "times its own size when unzipped" },
  workbook: { most: 2 ** 30, unit: "bytes when unzipped" },
  anyXml: { most: 500_000_000, unit: "bytes of XML that is not plain" },
  xmlDepth: { most: 2000, unit: "elements inside one another" },
  protobufDepth: { most: 300, unit: "messages inside one another" },
  brackets: { most: 1000, unit: "brackets inside one another" },
  sqlDepth: { most: 200, unit: "levels of brackets and subqueries" },
  sqlChain: { most: 1000, unit: "operators applied to one another" },
  patternDepth: { most: 100, unit: "groups or classes inside one another" },
  ubjsonDepth: { most: 64, unit: "values inside one another" },
  pmmlCallDepth: { most: 32, unit: "calls inside one another" },
  record: { most: 2 ** 28, unit: "bytes" },
  vector: { most: 2 ** 26, unit: "slots" },
} as const;

export type Limit = keyof typeof LIMITS;

export function pastLimit(limit: Limit, subject: string): InputError {
  const { most, unit } = LIMITS[limit];
  return new InputError(`${subject} has more than ${most} ${unit}, which is pipeport's limit.`);
}

export function checkLimit(limit: Limit, amount: number, subject: string): void {
  if (amount > LIMITS[limit].most) throw pastLimit(limit, subject);
}
