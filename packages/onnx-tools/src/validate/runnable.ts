import { calleeId, functionsById } from "../functions.js";
import type { Site } from "../inference/site.js";
import { withoutShape } from "../inference/types.js";
import type { Model } from "../model.js";
import { describeNode, operatorOf } from "../node.js";
import { hasKernel } from "../operators/kernel.js";
import { RUNTIME } from "../operators/kernels.generated.js";
import { historyOf, versionOf } from "../operators/signature.js";
import { describeValueType } from "../value-type.js";
import type { Finding } from "./dataflow.js";
import { about } from "./structure.js";

/** What is valid, and yet will not run or not run everywhere. */
export function runtimeWarnings(model: Model, sites: readonly Site[]): Finding[] {
  const { name, irVersion, opset } = RUNTIME;
  const version = versionOf(model.opsets, "") ?? 0;
  const functions = functionsById(model);
  return [
    ...about("the model", [
      model.irVersion > irVersion &&
        `has IR version ${model.irVersion}, and ${name} reads up to ${irVersion}`,
      version > opset && `imports opset ${version}, and ${name} runs up to ${opset}`,
    ]),
    ...sites
      .filter(({ node }) => !functions.has(calleeId(node)))
      .flatMap((site) =>
        about(describeNode(site.node), [kernelWarning(site), portabilityWarning(site)]),
      ),
  ];
}

function kernelWarning(site: Site): string | false {
  const { node, signature } = site;
  const isMalformed = !signature && historyOf(operatorOf(node)).length > 0;
  if (isMalformed || signature?.hasBody || site.operator === "Constant" || hasKernel(site))
    return false;
  if (!signature)
    return `is ${operatorOf(node)}, which neither the file nor ${RUNTIME.name} implements`;
  const types = new Set(
    site.inputs.flatMap((input) =>
      input?.type ? describeValueType(withoutShape(input.type)) : [],
    ),
  );
  return `has no kernel in ${RUNTIME.name} for version ${signature.since} on ${[...types].join(" and ") || "its inputs"}`;
}

function portabilityWarning(site: Site): string | false {
  if (site.operator === "ai.onnx.ml.ZipMap") {
    return "makes maps, which Node cannot be given. `optimize --strip-zipmap` removes it";
  }
  const lacksLocale = site.operator === "StringNormalizer" && !site.text("locale", "");
  return lacksLocale && "names no locale, so it fails to load on a host without en_US.UTF-8";
}
