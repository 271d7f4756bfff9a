import { checkZone } from "@pipeport/contract";
import type { Engine, Model } from "@pipeport/engine-api";
import { InputError } from "@pipeport/errors";
import type { Compiled, CompileOptions } from "@pipeport/plan";
import type { PmmlModel } from "./pmml-model.js";

/** With any byte-order mark, and the zeros of UTF-16. */
const XML_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff[\s\0]*)?(\s\0?)*</;

/** The reader is loaded only for a PMML file. */
export const pmml: Engine = {
  name: "pmml",
  reads: "a PMML file",
  format: "pmml",
  recognises: ({ start }) => XML_START.test(start),
  async open(file) {
    const { readPmml } = await import("./read.js");
    return modelOf(readPmml(file.bytes(), file.path), file.path);
  },
  async validate(file, { irVersion, opsets }) {
    if (irVersion !== undefined || opsets)
      throw new InputError(`${file.path} is PMML, which has no IR version and no opset.`);
    const { validatePmml } = await import("./validate.js");
    return validatePmml(file.bytes(), file.path);
  },
};

function modelOf(document: PmmlModel, path: string): Model {
  const { version, producer = "unknown", warnings, contract } = document.parts;
  const plan = ({ select, timeZone }: CompileOptions): Compiled => {
    checkZone(contract, timeZone, path);
    const selected = document.plan(select === "all" ? [] : select);
    return {
      plan: selected,
      guessed: [],
      warnings,
      columnNames: [],
      predicted: () => document.predicted(),
    };
  };
  return {
    plan,
    timeZone: contract?.timeZone,
    has: (column) => document.has(column),
    describe: () => ({
      kind: "pmml",
      title: "PMML",
      facts: { version, producer },
      counts: Object.fromEntries(document.modelCounts()),
      countsTitle: "Models",
    }),
    classColumn(options) {
      const { outputs, columns } = plan(options).plan;
      const label = columns.find(({ name }) => /^pmml\(.*\)$/.test(name));
      return label && { name: label.name, outputs };
    },
  };
}
