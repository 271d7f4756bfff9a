export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1d2430; --faint: #5f6b7a; --line: #d9dde3;
  --good: #1c7c4f; --bad: #c23b22; --dot: #1a62e8; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14171c; --ink: #e4e8ee; --faint: #9ba6b5; --line: #3a424e; --good: #5ccf98;
    --bad: #ff8a73; --dot: #6ea2ff; }
}
body { max-width: 920px; margin: 0 auto; padding: 12px 24px 40px; background: var(--paper);
  color: var(--ink); font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 22px; margin: 12px 0 4px; }
h2 { font-size: 15px; margin: 26px 0 6px; }
p { margin: 4px 0; }
p, th, figcaption { color: var(--faint); }
.good { color: var(--good); }
.bad { color: var(--bad); }
.wide { overflow-x: auto; }
.wide + .wide { margin-top: 14px; }
table { border-collapse: collapse; width: 100%; }
th { font-weight: 500; }
th, td { text-align: left; vertical-align: top; padding: 4px 14px 4px 0; overflow-wrap: break-word;
  border-bottom: 1px solid var(--line); }
pre { white-space: pre-wrap; }
code, pre, text { font: 12px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
meter { width: 160px; margin-right: 10px; }
figure { display: inline-block; margin: 8px 24px 0 0; text-align: center; }
text { font-size: 10px; fill: var(--faint); }
.axis { fill: none; stroke: var(--line); }
.dots { stroke: var(--dot); stroke-width: 5; stroke-linecap: round; opacity: .7; }
.bar { fill: var(--dot); opacity: .8; }
.diagram { display: block; max-width: 100%; margin: 12px auto; }
.arrow { fill: none; stroke: #98a2b0; }
.box { --tint: #98a2b0; }
.box rect { fill: color-mix(in srgb, var(--tint) 14%, var(--paper)); stroke: var(--tint); }
.box text { text-anchor: middle; }
.label { font-size: 13px; font-weight: 600; fill: var(--ink); }
.input { --tint: #2f9e6b; }
.output { --tint: #d9603b; }
.step { --tint: #4b86d6; }
.model { --tint: #8659d1; }
`;
