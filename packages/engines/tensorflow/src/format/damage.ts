import { InputError, messageOf, PipeportError } from "@pipeport/errors";

/** Runs a decoder, and blames the file for whatever stops it. */
export function decoding<Result>(path: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    if (error instanceof PipeportError) throw error;
    throw new InputError(`${path} is cut off or damaged: ${messageOf(error)}.`);
  }
}
