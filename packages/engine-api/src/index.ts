export type {
  NodeDescription,
  OwnDescription,
  SignatureDescription,
  SignedPort,
} from "./description.js";
export {
  type Engine,
  FILE_FORMATS,
  type FileFormat,
  type FileValidation,
  type LoadOptions,
  type OpenOptions,
  type SavedModelOptions,
  type StageMakers,
  type ValidateOptions,
} from "./engine.js";
export {
  type ClassColumn,
  type GraphRequest,
  type GraphWithNotes,
  type Model,
  pipelineModelOf,
} from "./model.js";
export { ModelFile } from "./model-file.js";
