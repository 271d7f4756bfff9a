import { basename, resolve } from "node:path";
import { type Comparison, type Section, type Series, summaryOf } from "@pipeport/diff";
import { histogramFigure, plotFigure } from "./figures.js";
import { type Content, html, type Markup, page, section, table } from "./markup.js";
import { sha256 } from "./measures.js";

/** One HTML file, with no script, that says what a `diff` found. */
export function diffPage({ report, series }: Comparison, paths: readonly string[]): string {
  const { headline, basis, model, answers } = summaryOf(report);
  const tableOf = ({ title, heads, rows }: Section): Markup => section(title, table(heads, rows));
  const plots = answers.length > 0 ? series.map(plotsOf) : [];
  const files = paths.map((path, at) => [
    at === 0 ? "Old" : "New",
    basename(resolve(path)),
    html`<code>${sha256(path)}</code>`,
  ]);
  return page("pipeport diff", [
    html`<h1 class="${report.differs ? "bad" : "good"}">${headline}</h1><p>${basis}</p>`,
    report.warnings.map((warning) => html`<p class="bad">${warning}</p>`),
    plots.length > 0 ? section("Old and new answers", plots) : "",
    [...model, ...answers].map(tableOf),
    section("Files", table(["Model", "File", "SHA-256"], files)),
  ]);
}

function plotsOf({ name: column, old: before, new: after }: Series): Content {
  const pairs = before.map((value, row) => [value, after[row]] as const);
  const changes = pairs.map(([was, is]) => is - was);
  return [plotFigure({ subject: "new", column, pairs }, "old"), histogramFigure(changes, column)];
}
