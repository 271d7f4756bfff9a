// The tables of estimators in docs/scikit-learn.md.
import { READ_CLASSES, UNREAD_CLASSES } from "../packages/engines/sklearn/dist/classes.js";
import { table } from "./stage-table.js";

/** @param {readonly string[]} names */
const listed = (names) => names.toSorted().join(", ");

export function estimatorTables() {
  const shown = READ_CLASSES.filter(({ name }) => !name.includes("._"));
  const read = [...new Set(shown.map(({ family }) => family))].map((family) => {
    const own = shown.filter((each) => each.family === family);
    return `- **${family}:** ${listed(own.map(({ name }) => name.replace("sklearn.", "")))}`;
  });
  const unread = Object.entries(UNREAD_CLASSES).map(([reason, names]) => [
    listed(names),
    `It ${reason}`,
  ]);
  return [...read, "", table([["Not read", "Why"], ...unread])].join("\n");
}
