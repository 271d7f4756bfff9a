import type { FeedSlots } from "@pipeport/compose";
import type { FileFormat, OwnDescription } from "@pipeport/engine-api";
import type { Port } from "@pipeport/onnx-tools";

export interface StageDescription {
  readonly uid: string;
  readonly className: string;
  /** For each format: "yes", "not needed" for these outputs, or "no: " and the cause. */
  readonly formats: Readonly<Record<FileFormat, string>>;
}

/** What `inspect` shows. */
export interface Description extends OwnDescription {
  readonly facts: Readonly<Record<string, string>>;
  readonly inputs: readonly Port[];
  readonly outputs: readonly Port[];
  readonly stages?: readonly StageDescription[];
  /** In a composed file: where the slots of each of the network's inputs come from. */
  readonly feeds?: FeedSlots;
  readonly warnings: readonly string[];
}
