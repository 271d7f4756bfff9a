import { dirname } from "node:path";
import { quote } from "@pipeport/errors";
import { readFlawedModel } from "../format/read.js";
import { Inference, Scope } from "../inference/infer.js";
import type { Site } from "../inference/site.js";
import type { Model, Opsets } from "../model.js";
import { describeNode, operatorOf, plainDomain } from "../node.js";
import { historyOf, versionOf } from "../operators/signature.js";
import { allNodes } from "../walk.js";
import { describeFinding, type Finding } from "./dataflow.js";
import { runtimeWarnings } from "./runnable.js";
import { about, opsetsOf, structureFaults } from "./structure.js";
import { externalDataFaults } from "./tensors.js";

export interface Validation {
  /** Each is a sentence that names its node or value. With none, the file is valid. */
  readonly faults: readonly string[];
  /** What is valid, and will not run. */
  readonly warnings: readonly string[];
}

/** The newest versions that the runtime which must load the file can read. */
export interface Target {
  readonly irVersion?: number;
  readonly opsets?: Opsets;
}

/** Every fault of a file. Its external data is looked for beside `path`. */
export function validateFile(file: Uint8Array, path: string, target: Target = {}): Validation {
  const { model, flaws } = readFlawedModel(file, path);
  return validateModel(model, target, [...flaws, ...externalDataFaults(model, dirname(path))]);
}

export function validateModel(
  model: Model,
  target: Target = {},
  known: readonly Finding[] = [],
): Validation {
  const faults = [...known, ...structureFaults(model), ...targetFaults(model, target)];
  const sites: Site[] = [];
  const inference = new Inference(model, "check", {
    fault: (subject, cause) => faults.push({ subject, cause }),
    visit: (site) => sites.push(site),
  });
  inference.graph(model.graph, new Scope(opsetsOf(model)));
  const faulty = new Set(faults.map(({ subject }) => subject));
  const warnings = runtimeWarnings(model, sites).filter(
    ({ subject }) => subject === "the model" || !faulty.has(subject),
  );
  const sentences = (findings: readonly Finding[]): string[] => [
    ...new Set(findings.map(describeFinding)),
  ];
  return { faults: sentences(faults), warnings: sentences(warnings) };
}

function targetFaults(
  model: Model,
  { irVersion = model.irVersion, opsets = new Map() }: Target,
): Finding[] {
  const nodes = [model.graph, ...(model.functions ?? [])].flatMap(allNodes);
  return [
    ...about("the model", [
      model.irVersion > irVersion &&
        `has IR version ${model.irVersion}, and the target reads up to ${irVersion}`,
      ...[...model.opsets].map(([domain, version]) => {
        const most = versionOf(opsets, domain) ?? version;
        return (
          version > most &&
          `imports ${quote(plainDomain(domain) || "ai.onnx")} ${version}, and the target has up to ${most}`
        );
      }),
    ]),
    ...nodes.flatMap((node) => {
      const [{ since } = { since: 0 }] = historyOf(operatorOf(node));
      const most = versionOf(opsets, node.domain) ?? since;
      return about(describeNode(node), [
        since > most && `needs opset ${since}, and the target has up to ${most}`,
      ]);
    }),
  ];
}
