import { type Graph, type GraphNode, mapSubgraphs } from "@pipeport/onnx-tools";

/**
 * ONNX Runtime joins a MatMul with a Mul or a Div by one number beside it, and rounds that number to
 * a float. A Sum of one term keeps the two apart.
 */
export function withScalesApart(graph: Graph, outer: readonly Graph[] = []): Graph {
  const scopes = [graph, ...outer];
  const isOneNumber = (name: string): boolean =>
    scopes.some(({ initializers }) => initializers.get(name)?.data.length === 1);
  const isScale = ({ opType, inputs }: GraphNode): boolean =>
    (opType === "Mul" || opType === "Div") && inputs.some(isOneNumber);
  const isProduct = ({ opType }: GraphNode): boolean => opType === "MatMul";
  const madeBy = (test: typeof isScale): Set<string> =>
    new Set(graph.nodes.filter(test).flatMap(({ outputs }) => outputs));
  const [scaled, products] = [madeBy(isScale), madeBy(isProduct)];
  const nodes = graph.nodes.flatMap((node) => {
    const near = isProduct(node) ? scaled : isScale(node) ? products : undefined;
    const fences: GraphNode[] = [];
    const inputs = node.inputs.map((name, at) => {
      if (!near?.has(name)) return name;
      const outputs = [`${node.outputs[0]}/operand_${at}`];
      fences.push({ domain: "", opType: "Sum", inputs: [name], outputs, attributes: {} });
      return outputs[0];
    });
    return [...fences, mapSubgraphs({ ...node, inputs }, (body) => withScalesApart(body, scopes))];
  });
  return { ...graph, nodes };
}
