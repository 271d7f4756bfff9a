/** Thrown for an operation that ONNX does not support. The message follows the stage's name. */
export class UnsupportedError extends Error {
  constructor(
    cause: string,
    readonly remedy = "Try PMML (-o model.pmml), or do this step before the model.",
  ) {
    super(cause);
  }
}
