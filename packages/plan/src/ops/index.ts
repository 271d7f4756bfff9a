/** The functions that build a plan. Each gives the simplest node that has the same values. */

export * from "./calls.js";
export * from "./lists.js";
export * from "./scalars.js";
export * from "./text.js";
export * from "./trees.js";
export * from "./vectors.js";
