import type { Site } from "../inference/site.js";
import { operatorOf } from "../node.js";
import { KERNELS } from "./kernels.generated.js";
import { typeKey } from "./signature.js";

/** Whether ONNX Runtime has a kernel for a node. A type that is not known counts as served. */
export function hasKernel(site: Site): boolean {
  const { node, signature } = site;
  const operator = operatorOf(node);
  const kernels = Object.hasOwn(KERNELS, operator) ? KERNELS[operator]() : [];
  if (!signature) return kernels.length > 0;
  const given = signature.inputs.flatMap(({ type }, at) => {
    const key = typeKey(site.type(at));
    return key ? [{ type, key }] : [];
  });
  // Where it has no kernel for float16, it casts to float and back.
  const serves = (allowed: readonly string[] | undefined, key: string): boolean =>
    !allowed || allowed.includes(key) || allowed.includes(key.replace("(float16)", "(float)"));
  return kernels.some(
    ({ since, until = since, types }) =>
      since <= signature.since &&
      signature.since <= until &&
      given.every(({ type, key }) => serves(types[type], key)),
  );
}
