import { createHash } from "node:crypto";
import { STYLE } from "./style.js";

/** HTML that is ready. Anything else that goes into a page is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | readonly Content[];

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.reduce((all, part, at) => all + sourceOf(contents[at - 1]) + part));
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return String(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function table(heads: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const head = html`<tr>${heads.map((text) => html`<th>${text}</th>`)}</tr>`;
  const body = rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`);
  return html`<div class="wide"><table>${head}${body}</table></div>`;
}

export function section(title: string, content: Content): Markup {
  return html`<section aria-label="${title}"><h2>${title}</h2>${content}</section>\n`;
}

/** A whole file, which may load nothing and run nothing. */
export function page(title: string, content: Content): string {
  const style = createHash("sha256").update(STYLE).digest("base64");
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'sha256-${style}'">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
${content}
</html>
`.source;
}
