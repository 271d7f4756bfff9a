import { type FileValidation, ModelFile, type ValidateOptions } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import { engineOf } from "@pipeport/runtime";

/** Every fault of an ONNX or PMML file. It throws only for a file that cannot be read at all. */
export async function validate(
  path: string,
  options: ValidateOptions = {},
): Promise<FileValidation> {
  const file = ModelFile.at(path);
  const engine = engineOf(file);
  if (engine.validate) return engine.validate(file, options);
  throw new InputError(
    `${path} is not an ONNX or PMML file. To check a saved model, use: pipeport inspect`,
  );
}
