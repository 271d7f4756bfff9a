import type { Rest } from "./format/wire.js";

/** What every part of a file has. Copy a part with `...` and nothing of it is lost. */
export interface Part {
  /** The fields that no tool here reads, such as doc strings and those of later IR versions. */
  readonly rest?: Rest;
}
