/** Thrown for an operation that PMML has no means for. The message follows the stage's name. */
export class NoMeans extends Error {
  constructor(
    cause: string,
    readonly remedy = "Write ONNX instead (-o model.onnx).",
  ) {
    super(cause);
  }
}
