/** An error that pipeport throws on purpose. Its message is complete without a stack trace. */
export abstract class PipeportError extends Error {
  /** What the command exits with. */
  abstract readonly exitCode: number;
}

/** A check failed: answers differ, a file is invalid, or a row is rejected. */
export class CheckError extends PipeportError {
  override readonly name = "CheckError";
  readonly exitCode = 1;
}

/** Wrong usage, or input that cannot be read. */
export class InputError extends PipeportError {
  override readonly name = "InputError";
  readonly exitCode = 2;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
