/** The functions that build a plan. Each gives the simplest node that has the same values. */
export * from "./scalar-ops.js";
export * from "./text-ops.js";
export * from "./tree-ops.js";
export * from "./vector-ops.js";
