/** Thrown for an operation that PMML does not support. The message follows the stage's name. */
export class UnsupportedError extends Error {
  constructor(
    cause: string,
    readonly remedy = "Write ONNX instead (-o model.onnx).",
  ) {
    super(cause);
  }
}
