import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { Port } from "@pipeport/onnx-tools";
import type { CompileOptions } from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { compileSource } from "@pipeport/runtime";
import type { Description } from "../description.js";
import type { Diagram, Section } from "./diagram.js";
import { onnxDiagram } from "./onnx-diagram.js";
import { pipelineDiagram } from "./pipeline-diagram.js";
import { STYLE } from "./style.js";
import { VIEWER } from "./viewer.js";

/** One HTML file that draws a model, and needs nothing else. */
export async function modelPage(
  source: Source,
  description: Description,
  options: CompileOptions = {},
): Promise<string> {
  const graph = source.model.graph?.({ ...options, isForViewing: true });
  const drawn = graph
    ? onnxDiagram(graph.model)
    : pipelineDiagram(compileSource(source, options).plan, source.model.pipeline);
  // The page will be passed around, and the rest of a path is its maker's business.
  const title = source.path
    .split(" + ")
    .map((path) => basename(path))
    .join(" + ");
  return html({ title, sections: overview(description), ...drawn });
}

function overview({ facts, inputs, outputs, metadata = {}, counts = {} }: Description): Section[] {
  const rows = (ports: readonly Port[]): Section["rows"] =>
    ports.map(({ name, type }) => [name, type]);
  return [
    { title: "Model", rows: Object.entries(facts) },
    { title: "Inputs", rows: rows(inputs) },
    { title: "Outputs", rows: rows(outputs) },
    { title: "Counts", rows: Object.entries(counts).map(([name, count]) => [name, String(count)]) },
    { title: "Metadata", rows: Object.entries(metadata) },
  ];
}

async function html(diagram: Diagram): Promise<string> {
  const { layOut } = await import("./layout.js");
  // The model's text is all in this JSON, which without "<" cannot end its element.
  const drawing = JSON.stringify(layOut(diagram)).replaceAll("<", "\\u003c");
  const hash = (text: string): string =>
    `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; style-src ${hash(STYLE)}; script-src ${hash(VIEWER)}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>pipeport</title>
<style>${STYLE}</style>
<header>
  <span id="title"></span>
  <span id="count" aria-live="polite"></span>
  <input id="search" type="search" aria-label="Search" placeholder="Search; Enter for the next">
  <button id="out" aria-label="Zoom out">&minus;</button>
  <button id="in" aria-label="Zoom in">+</button>
  <button id="fit">Fit</button>
</header>
<main id="canvas">
  <svg>
    <marker id="head" viewBox="0 0 6 6" refX="5" refY="3" markerWidth="5" markerHeight="5"
      orient="auto"><path d="M0 0L6 3L0 6z"/></marker>
    <g id="scene"></g>
  </svg>
</main>
<aside id="panel"></aside>
<script id="drawing" type="application/json">${drawing}</script>
<script>${VIEWER}</script>
</html>
`;
}
