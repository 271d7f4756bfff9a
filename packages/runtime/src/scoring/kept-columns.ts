import { InputError, quote } from "@pipeport/errors";
import type { Schema } from "@pipeport/table";

export function checkKeptNames(kept: Schema, outputs: Schema): void {
  const clash = kept.find(({ name }) => outputs.some((output) => output.name === name));
  if (!clash) return;
  throw new InputError(
    `The column ${quote(clash.name)} would be written twice: from the input, and from the model. ` +
      "Choose columns with --keep or --select.",
  );
}
