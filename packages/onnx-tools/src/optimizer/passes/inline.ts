import { writeModel } from "../../format/write.js";
import { calleeId, finiteFunctions, instantiate } from "../../functions.js";
import type { LocalFunction, Model } from "../../model.js";
import { versionOf } from "../../operators/signature.js";
import { clashingOperators } from "../../validate/structure.js";
import { allNodes } from "../../walk.js";
import type { Pass } from "../pass.js";

/** An If whose condition is known becomes the branch that it takes. */
export const inlineConstantIf: Pass = {
  name: "inline-constant-if",
  needs: ["If"],
  rule: () => (site, edit) => {
    const condition = site.operator === "If" ? site.constant(0) : undefined;
    if (condition?.data.length !== 1) return undefined;
    const branch = site.node.attributes[condition.data[0] ? "then_branch" : "else_branch"];
    return branch.kind === "graph" && !branch.value.sparseInitializers?.size
      ? edit.splice(branch.value)
      : undefined;
  },
};

/** A small function is copied even in a small file, since that opens it to the passes. */
const LEAST_ROOM = 2048;

/** A call of a local function becomes its body, unless all its copies would swell the file. */
export const inlineFunctions: Pass = {
  name: "inline-functions",
  rule: (model) => {
    const functions = finiteFunctions(model);
    const calls = functions.size > 0 ? allNodes(model.graph).map(calleeId) : [];
    const verdicts = new Map<string, boolean>();
    return ({ node, signature }, edit) => {
      const id = calleeId(node);
      const callee = functions.get(id);
      if (!callee || signature) return undefined;
      if (!verdicts.has(id)) {
        const growth = (calls.filter((each) => each === id).length - 1) * byteCount(callee);
        const fits = growth <= Math.max(edit.run.room, LEAST_ROOM) && speaksAlike(callee, model);
        verdicts.set(id, fits);
        if (fits) edit.run.room -= growth;
      }
      return verdicts.get(id)
        ? edit.splice(instantiate(callee, node, edit.run.freshName))
        : undefined;
    };
  },
};

function byteCount({ nodes }: LocalFunction): number {
  const graph = { name: "", inputs: [], outputs: [], nodes, initializers: new Map() };
  return writeModel({ irVersion: 0, opsets: new Map(), metadata: new Map(), graph }).length;
}

/** Whether the body means the same under the model's operator sets. */
function speaksAlike(callee: LocalFunction, { opsets }: Model): boolean {
  const isImported = allNodes(callee).every(
    ({ domain }) => versionOf(opsets, domain) !== undefined,
  );
  return isImported && clashingOperators(callee, opsets).length === 0;
}
