/** Thrown for an operation that ONNX has no means for. The message follows the stage's name. */
export class NoMeans extends Error {
  constructor(
    cause: string,
    readonly remedy = "Try PMML (-o model.pmml), or do this step before the model.",
  ) {
    super(cause);
  }
}
