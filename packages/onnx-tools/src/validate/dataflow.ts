import { quote } from "@pipeport/errors";
import type { Graph } from "../model.js";
import { describeNode } from "../node.js";
import { describeCycle, sortNodes } from "../order.js";
import { givenNames, subgraphsOf } from "../walk.js";

/** One thing that is wrong, and where. */
export interface Finding {
  /** As a user would look for it: `the Add node that writes "y"`. */
  readonly subject: string;
  /** The rest of the sentence. */
  readonly cause: string;
}

export function describeFinding({ subject, cause }: Finding): string {
  return `${subject[0].toUpperCase()}${subject.slice(1)} ${cause}${cause.endsWith("?") ? "" : "."}`;
}

type HasName = (name: string) => boolean;

/** Each value must be written once, and before it is read. Subgraphs are checked too. */
export function dataflowFaults(
  graph: Graph,
  isOuter: HasName = () => false,
  isLater: HasName = () => false,
): Finding[] {
  const faults: Finding[] = [];
  const own = new Set(givenNames(graph));
  const written = new Set(graph.nodes.flatMap(({ outputs }) => outputs));
  const isVisible: HasName = (name) => own.has(name) || isOuter(name);
  const comesLater: HasName = (name) => written.has(name) || isLater(name);
  for (const node of graph.nodes) {
    const complain = (cause: string): number => faults.push({ subject: describeNode(node), cause });
    for (const name of node.inputs.filter((input) => input && !isVisible(input))) {
      complain(
        `reads ${quote(name)}${comesLater(name) ? " before it is written" : ", which nothing defines"}`,
      );
    }
    for (const inner of subgraphsOf(node))
      faults.push(...dataflowFaults(inner, isVisible, comesLater));
    for (const name of node.outputs.filter(Boolean)) {
      if (isVisible(name))
        complain(
          `writes ${quote(name)}, which ${own.has(name) ? "is already defined" : "an outer graph defines"}`,
        );
      own.add(name);
    }
  }
  for (const { name } of graph.outputs.filter((output) => !own.has(output.name))) {
    faults.push({
      subject: `the output ${quote(name)}`,
      cause: `is written by no node of ${quote(graph.name)}`,
    });
  }
  const isUnsorted = faults.some(({ cause }) => cause.endsWith("before it is written"));
  const cycle = isUnsorted ? sortNodes(graph.nodes).cycle : undefined;
  if (cycle)
    faults.push({
      subject: `the graph ${quote(graph.name)}`,
      cause: `has a cycle: ${describeCycle(cycle)}`,
    });
  return faults;
}
