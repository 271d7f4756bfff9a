export type { DocumentOptions } from "./document.js";
export type { PmmlDocument } from "./object-model.js";
export { checkOptions, type PmmlOptions } from "./options.js";
export { PMMLBuilder, writePmml } from "./pmml-builder.js";
export { PMML_VERSIONS, type PmmlVersion } from "./versions.js";
