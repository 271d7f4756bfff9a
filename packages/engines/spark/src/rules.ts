import { quote } from "@pipeport/errors";
import type { EngineRules } from "@pipeport/pipeline-model";
import { attributesOf, metadataOf } from "./ml-attr.js";
import { docOf } from "./param-docs.js";
import { NEWEST_SPARK } from "./releases.js";
import { writeSparkFolder } from "./save/write-folder.js";

export const SPARK: EngineRules = {
  name: "spark",
  newestRelease: NEWEST_SPARK,
  java19From: 4,
  ignoresCase: true,
  hasDottedPaths: true,
  alternativeParams: new Map([
    ["threshold", "thresholds"],
    ["thresholds", "threshold"],
  ]),
  // A name that has a dot of its own is given in backticks.
  unquote: (name) => name.replace(/^`(.*)`$/s, "$1"),
  attributesOf,
  metadataOf,
  checkInput({ name, metadata }) {
    const collation = JSON.stringify(metadata?.__COLLATIONS);
    if (!collation) return undefined;
    const cause = `reads ${quote(name)}, which has the collation ${collation}`;
    return { cause, remedy: "Give the column Spark's default collation." };
  },
  describeParam: docOf,
  save: writeSparkFolder,
};
