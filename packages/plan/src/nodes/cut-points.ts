import type { Node } from "./node.js";

const MAX_DEPTH = 150;

/**
 * Nodes at which to break a long chain, from nodes that each come after their inputs. A recursive
 * walk that has visited these first, in order, is never deep. A plan of usual depth has none.
 */
export function cutPointsOf(nodes: readonly Node[], isFit: (node: Node) => boolean): Node[] {
  const heights = new Map<Node, number>();
  return nodes.filter((node) => {
    const height = node.inputs.reduce((most, at) => Math.max(most, heights.get(at) ?? 0), 0) + 1;
    const isCutPoint = height >= MAX_DEPTH && isFit(node);
    if (!isCutPoint) heights.set(node, height);
    return isCutPoint;
  });
}
