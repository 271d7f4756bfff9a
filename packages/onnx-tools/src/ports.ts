import type { ValueInfo } from "./model.js";
import { describeValueType } from "./value-type.js";

/** An input or an output, with its type in words. */
export interface Port {
  readonly name: string;
  readonly type: string;
}

export function portOf({ name, type }: ValueInfo): Port {
  return { name, type: describeValueType(type) };
}
