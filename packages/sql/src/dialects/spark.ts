import type { Settings } from "@pipeport/plan";
import { casting } from "../casts/cast.js";
import { SQL_FUNCTIONS } from "../functions/index.js";
import type { Dialect } from "./dialect.js";
import type { Flag } from "./flags.js";

/** The release of Spark whose rules hold. */
interface Release {
  isBefore(major: number, minor?: number): boolean;
}

type Version = readonly [major: number, minor: number];

/** The first release that has each flag, and the first that no longer has. */
const HISTORY: readonly (readonly [Flag, { since?: Version; until?: Version }])[] = [
  ["substitutesVariables", {}],
  ["replacesColumns", {}],
  ["computesRepeatsEarly", {}],
  ["mergesCases", {}],
  ["settlesByType", {}],
  ["countsLiteralDigits", { since: [2, 3] }],
  ["comparesTimesAsText", { until: [3, 0] }],
  ["parsesTimesLoosely", { until: [3, 0] }],
  ["hasOldCalendarSums", { until: [3, 0] }],
  ["typesEmptyArraysAsText", { until: [3, 0] }],
  ["hasTwoValuedLambdas", { until: [3, 0] }],
  ["keepsRepeatedKeys", { until: [3, 0] }],
  ["nullsBadJson", { until: [3, 0] }],
  ["printsCollections", { since: [3, 1] }],
  ["replacesFromPosition", { since: [3, 1] }],
  ["skipsEmptyTextInReplace", { since: [3, 1], until: [3, 3] }],
  ["hashesSignedZeros", { until: [3, 2] }],
  ["hasOnlyCalendarIntervals", { until: [3, 2] }],
  ["mergesCasts", { since: [3, 3] }],
  ["wrapsBase64", { since: [3, 3] }],
  ["printsDecimalsPlainly", { since: [3, 4] }],
  ["splitsIntoCharacters", { since: [3, 4] }],
  ["throwsForMissingKey", { until: [3, 4] }],
  ["insertsBeforeLast", { until: [3, 5] }],
  ["keepsPartialJson", { since: [3, 5] }],
  ["spellsOutBetween", { until: [4, 0] }],
  ["keepsDecimalScale", { until: [4, 0] }],
  ["hasJavaLetterCase", { until: [4, 0] }],
  ["throwsForLooseTimes", { until: [4, 0] }],
  ["wrapsTimestamps", { until: [4, 0] }],
  ["hasLongIntervals", { since: [4, 0] }],
  ["keepsJsonSpelling", { since: [4, 0] }],
  ["mayRunOnJava19", { since: [4, 0] }],
  ["doublesQuotes", { since: [4, 1] }],
  ["needsDigits", { since: [4, 1] }],
  ["addsNullAsDuration", { since: [4, 1] }],
  ["dropsRestOfSplit", { until: [4, 1] }],
  ["countsUtf16", { until: [4, 3] }],
  ["translatesNulAway", { until: [4, 3] }],
  ["miscompilesArrayJoin", { until: [4, 3] }],
  ["checksRoundedLongs", { since: [4, 3] }],
  ["mendsAreaFunctions", { since: [4, 3] }],
  ["reversesBytes", { since: [4, 3] }],
];

export function sparkDialect(release: Release, { ansi = !release.isBefore(4) }: Settings): Dialect {
  const held = HISTORY.filter(
    ([, { since, until }]) =>
      !(since && release.isBefore(...since)) && (!until || release.isBefore(...until)),
  );
  return {
    ansi,
    flags: new Set(held.map(([flag]) => flag)),
    functions: SQL_FUNCTIONS,
    typeOfLiteral: ({ type }) => type,
    cast: (_, { type, tries }) => casting(type, tries),
  };
}
