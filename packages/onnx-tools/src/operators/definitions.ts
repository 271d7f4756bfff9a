/** The shapes of the generated tables. */

import type { AttributeKind } from "../model.js";

/** An implementation that ONNX Runtime has for the CPU. */
export interface Kernel {
  /** The versions of the operator's signature that it serves. */
  readonly since: number;
  readonly until?: number;
  readonly types: Readonly<Record<string, readonly string[]>>;
}

/** One version of one operator, as the ONNX standard defines it. */
export interface Signature {
  readonly since: number;
  readonly inputs: readonly Slot[];
  readonly outputs: readonly Slot[];
  readonly leastInputs: number;
  readonly leastOutputs: number;
  /** What each slot's `type` may stand for, spelled as `typeKey` does. */
  readonly types: Readonly<Record<string, readonly string[]>>;
  readonly attributes: Readonly<Record<string, AttributeKind>>;
  readonly required: readonly string[];
  readonly isDeprecated?: boolean;
  /** The standard spells it in other operators, so a runtime needs no kernel for it. */
  readonly hasBody?: boolean;
}

export interface Slot {
  readonly name: string;
  /** Slots with the same name here must have the same type. */
  readonly type: string;
  readonly option?: "optional" | "variadic";
  /** The values of a variadic slot may differ in type. */
  readonly isMixed?: boolean;
}
