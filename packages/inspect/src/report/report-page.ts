import { existsSync } from "node:fs";
import { basename } from "node:path";
import type { Check, FairReport, VerifyOptions } from "@pipeport/conformance";
import { describeMismatch, openForms, RECORDED, readInput } from "@pipeport/conformance";
import type { Plan } from "@pipeport/plan";
import type { Source } from "@pipeport/runtime";
import { pipelineDiagram } from "../page/pipeline-diagram.js";
import { type Coverage, coverageOf, type Share } from "./coverage.js";
import { diagramFigure, plotFigure } from "./figures.js";
import { type Content, html, type Markup, page, section, table } from "./markup.js";
import { type Measure, measuresOf, sha256 } from "./measures.js";

/** What a reviewer needs to know of a run, beside its results. */
export interface Circumstances {
  readonly version: string;
  /** The files that were read, as the user named them. */
  readonly files: readonly string[];
}

/** One HTML file, with no script, that says what a `verify` proved. */
export async function reportPage(
  report: FairReport,
  paths: readonly string[],
  options: VerifyOptions,
  { version, files }: Circumstances,
): Promise<string> {
  const forms = await openForms(paths, options);
  const { source, compiled } = forms;
  const rows = await readInput(forms.first, options);
  const measures = await measuresOf(report, forms, rows, options);
  const plan = compiled?.plan;
  const warnings = new Set([...report.warnings, ...(compiled?.warnings ?? [])]);
  const settings = {
    pipeport: version,
    Node: process.versions.node,
    "ONNX Runtime": measures.find(({ onnxRuntime }) => onnxRuntime)?.onnxRuntime,
    "Saved by": plan?.engine,
    Tolerance: report.tolerance.toExponential(),
    "Time zone": options.timeZone,
    "ANSI mode": options.ansi === undefined ? undefined : options.ansi ? "on" : "off",
  };
  const versions = Object.entries(settings).flatMap(([name, value]) =>
    value ? [[name, value]] : [],
  );
  // The page will be passed around, and the rest of a path is its maker's business.
  const hashes = files
    .filter(existsSync)
    .map((path) => [basename(path), html`<code>${sha256(path)}</code>`]);
  return page("pipeport report", [
    verdict(report),
    section("What was compared", comparisons(report)),
    section("Largest difference in each column", differences(report, measures)),
    plan ? section("What the rows reached", reach(coverageOf(plan, rows))) : "",
    section(
      "Warnings",
      warnings.size > 0
        ? html`<ul>${[...warnings].map((text) => html`<li>${text}</li>`)}</ul>`
        : html`<p>None.</p>`,
    ),
    section("Versions and files", [
      table(["Setting", "Value"], versions),
      table(["File", "SHA-256"], hashes),
    ]),
    plan ? section("The pipeline", await diagram(plan, source)) : "",
  ]);
}

function nameOf(subject: string): string {
  if (subject === RECORDED) return "the engine's answers";
  return subject === "pipeline" ? "pipeport's evaluator" : basename(subject);
}

function verdict({ checks }: FairReport): Markup {
  const verdicts = checks.flatMap((check) => ("verdict" in check ? check.verdict : []));
  if (verdicts.length === 0) return html`<h1 class="bad">Nothing could be compared</h1>`;
  if (verdicts.some(({ agrees }) => !agrees)) return html`<h1 class="bad">The answers differ</h1>`;
  const refused = verdicts.length < checks.length ? ", but a format was refused" : "";
  const basis =
    checks[0].reference === RECORDED
      ? "The reference is what the engine itself answered to the same rows."
      : "No answers of the engine's were given, so this does not prove that the model was read rightly.";
  return html`<h1 class="good">The answers agree${refused}</h1><p>${basis}</p>`;
}

function comparisons({ checks, advice }: FairReport): Content {
  const cells = (check: Check): Content[] => {
    if ("refusal" in check) return ["", "refused"];
    const { agrees, rows, rowsThatDiffer, rowsLeftOut } = check.verdict;
    const asides = rowsLeftOut > 0 ? `; ${rowsLeftOut} more cannot be held in a file` : "";
    const result = agrees
      ? html`<span class="good">agrees</span>`
      : html`<span class="bad">${rowsThatDiffer} differ</span>`;
    return [[rows, asides], result];
  };
  const details = checks.map((check) => {
    const text = "refusal" in check ? check.refusal : describeMismatch(check.verdict);
    return text && html`<pre>${nameOf(check.subject)}: ${text}</pre>`;
  });
  const rows = checks.map((check) => [
    nameOf(check.subject),
    nameOf(check.reference),
    ...cells(check),
  ]);
  return [
    table(["Subject", "Against", "Rows", "Result"], rows),
    details,
    advice ? html`<p>${advice}</p>` : "",
  ];
}

function differences({ columns, checks }: FairReport, measures: readonly Measure[]): Content {
  const shown = (gap: number): string =>
    gap === 0 ? "0" : Number.isFinite(gap) ? gap.toExponential(1) : "unlike";
  const rows = columns.map((column, at) => [
    column,
    ...measures.map(({ gaps }) => shown(gaps[at])),
  ]);
  const plots = measures.flatMap(({ subject, plot }) =>
    plot ? plotFigure({ ...plot, subject: nameOf(subject) }, nameOf(checks[0].reference)) : [],
  );
  return [
    html`<p>As |a &minus; b| / max(1, |expected|). "Unlike" is another text, a null, or another row status.</p>`,
    table(["Column", ...measures.map(({ subject }) => nameOf(subject))], rows),
    plots,
  ];
}

function reach({ splits, categories, branches }: Coverage): Content {
  const shown = ({ reached, of }: Share): Content =>
    of === 0
      ? "The model has none."
      : html`<meter value="${reached}" max="${of}"></meter>${reached} of ${of} (${Math.floor((100 * reached) / of)}%)`;
  return table(
    ["Part of the model", "Reached by a row that was scored"],
    [
      ["Tree splits, taken both ways", shown(splits)],
      ["Categories", shown(categories)],
      ["Branches outside trees", shown(branches)],
    ],
  );
}

async function diagram(plan: Plan, source: Source): Promise<Markup> {
  const { layOut } = await import("../page/layout.js");
  const drawn = pipelineDiagram(plan, source.model.pipeline);
  return diagramFigure(layOut({ title: "", sections: [], ...drawn }));
}
