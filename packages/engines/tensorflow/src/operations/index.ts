import type { Operation } from "../convert/call.js";
import { ALGEBRA } from "./algebra.js";
import { ARITHMETIC } from "./arithmetic.js";
import { BITS } from "./bits.js";
import { CONVOLUTIONS } from "./convolutions.js";
import { EINSUM } from "./einsum.js";
import { EXAMPLES } from "./examples.js";
import { FRAMES } from "./frames.js";
import { FUNCTIONS } from "./functions.js";
import { HASHES } from "./hashes.js";
import { IMAGES } from "./images.js";
import { INDEXING } from "./indexing.js";
import { LAYOUT } from "./layout.js";
import { LISTS } from "./lists.js";
import { NETWORK } from "./network.js";
import { RAGGED } from "./ragged.js";
import { RANDOM } from "./random.js";
import { REDUCTIONS } from "./reductions.js";
import { SEGMENTS } from "./segments.js";
import { SPARSE } from "./sparse.js";
import { STRINGS } from "./strings.js";
import { TABLES } from "./tables.js";
import { VARIABLES } from "./variables.js";

/** Every operation that is converted, under TensorFlow's name for it. */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  [
    ALGEBRA,
    ARITHMETIC,
    BITS,
    CONVOLUTIONS,
    EINSUM,
    EXAMPLES,
    FRAMES,
    FUNCTIONS,
    HASHES,
    IMAGES,
    INDEXING,
    LAYOUT,
    LISTS,
    NETWORK,
    RAGGED,
    RANDOM,
    REDUCTIONS,
    SEGMENTS,
    SPARSE,
    STRINGS,
    TABLES,
    VARIABLES,
  ].flatMap(Object.entries),
);
