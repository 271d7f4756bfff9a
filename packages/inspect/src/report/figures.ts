import type { Drawing } from "../page/layout.js";
import { html, type Markup } from "./markup.js";

/** The reference's number, and the subject's. */
export type Pair = readonly [expected: number, actual: number];

export interface Plot {
  readonly subject: string;
  readonly column: string;
  readonly pairs: readonly Pair[];
}

const [SIDE, LEFT, TOP] = [200, 56, 10];

/** Answers that agree lie on the diagonal. Those that fall on one pixel are drawn once. */
export function plotFigure({ subject, column, pairs }: Plot, reference: string): Markup {
  const numbers = pairs.flat();
  const least = numbers.reduce((a, b) => Math.min(a, b));
  const most = numbers.reduce((a, b) => Math.max(a, b));
  const along = (value: number): number =>
    Math.round(most === least ? SIDE / 2 : ((value - least) / (most - least)) * SIDE);
  const dots = new Set(pairs.map(([x, y]) => `M${LEFT + along(x)} ${TOP + SIDE - along(y)}h0`));
  const [low, high] = [least, most].map((value) => Number(value.toPrecision(3)));
  const [right, bottom] = [LEFT + SIDE, TOP + SIDE];
  return html`<figure><svg class="plot" role="img" width="${right + 12}" height="${bottom + 36}"
    aria-label="${subject} against ${reference}, in ${column}">
    <path class="axis" d="M${LEFT} ${TOP}V${bottom}H${right}M${LEFT} ${bottom}L${right} ${TOP}"/>
    <path class="dots" d="${[...dots].join("")}"/>
    <text x="${LEFT - 6}" y="${TOP + 6}" text-anchor="end">${high}</text>
    <text x="${LEFT - 6}" y="${bottom}" text-anchor="end">${low}</text>
    <text x="${LEFT}" y="${bottom + 15}">${low}</text>
    <text x="${right}" y="${bottom + 15}" text-anchor="end">${high}</text>
    <text x="${LEFT + SIDE / 2}" y="${bottom + 30}" text-anchor="middle">${reference}</text>
    <text transform="translate(40 ${TOP + SIDE / 2}) rotate(-90)" text-anchor="middle">${subject}</text>
  </svg><figcaption>${column}: ${pairs.length} numbers</figcaption></figure>`;
}

/** Odd, so that no change has the middle bar. */
const BARS = 41;
const BAR_WIDTH = 10;

/** How many rows moved how far, down or up. */
export function histogramFigure(changes: readonly number[], column: string): Markup {
  const reach = changes.reduce((most, change) => Math.max(most, Math.abs(change)), 0) || 1;
  const counts = new Array<number>(BARS).fill(0);
  for (const change of changes) counts[Math.round(((change / reach + 1) * (BARS - 1)) / 2)]++;
  const tallest = Math.max(...counts);
  const [right, bottom] = [LEFT + BARS * BAR_WIDTH, TOP + SIDE];
  const bars = counts.map((count, at) => {
    const height = Math.ceil((SIDE * count) / tallest);
    return count === 0
      ? ""
      : html`<rect class="bar" x="${LEFT + at * BAR_WIDTH + 1}" y="${bottom - height}"
        width="${BAR_WIDTH - 1}" height="${height}"><title>${count}</title></rect>`;
  });
  const [edge, middle] = [Number(reach.toPrecision(3)), (LEFT + right) / 2];
  return html`<figure><svg class="histogram" role="img" width="${right + 12}" height="${bottom + 36}"
    aria-label="The change in ${column}">
    <path class="axis" d="M${LEFT} ${TOP}V${bottom}H${right}M${middle} ${TOP}V${bottom}"/>${bars}
    <text x="${LEFT - 6}" y="${TOP + 6}" text-anchor="end">${tallest}</text>
    <text x="${LEFT}" y="${bottom + 15}">${-edge}</text>
    <text x="${middle}" y="${bottom + 15}" text-anchor="middle">0</text>
    <text x="${right}" y="${bottom + 15}" text-anchor="end">+${edge}</text>
    <text x="${middle}" y="${bottom + 30}" text-anchor="middle">new less old</text>
    <text transform="translate(40 ${TOP + SIDE / 2}) rotate(-90)" text-anchor="middle">rows</text>
  </svg><figcaption>The change in ${column}</figcaption></figure>`;
}

export function diagramFigure({ width, height, boxes, arrows }: Drawing): Markup {
  const drawn = boxes.map(({ x, y, width, height, kind, lines: [label, ...captions] }) => {
    const top = y - height / 2;
    return html`<g class="box ${kind}">
      <rect x="${x - width / 2}" y="${top}" width="${width}" height="${height}" rx="6"/>
      <text class="label" x="${x}" y="${top + 17}">${label}</text>
      ${captions.map((text, at) => html`<text x="${x}" y="${top + 31 + 13 * at}">${text}</text>`)}</g>`;
  });
  return html`<svg class="diagram" role="img" aria-label="The pipeline" width="${width + 4}"
    viewBox="-2 -2 ${width + 4} ${height}">
    ${arrows.map(({ path }) => html`<path class="arrow" d="${path}"/>`)}${drawn}</svg>`;
}
