import { escapeUTF8 } from 'entities/escape';
import type { Block, Cell, Document, Figure, Table } from '../document.js';
import { inert } from '../terminal/text.js';
import { drawChart, SERIES_COLOURS, seriesOf } from './charts.js';

/** The page has no script and loads nothing, and says so to the browser. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const STYLE = `
body { margin: 0 auto; max-width: 56rem; padding: 1.5rem 1rem 4rem; color: #1c2430; background: #fff;
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.5rem; line-height: 1.25; margin: 0 0 1rem; }
h2 { font-size: 1.1rem; margin: 2.25rem 0 0.5rem; padding-top: 1rem; border-top: 1px solid #e3e7ed; }
.finding { font-size: 1.15rem; padding: 0.9rem 1.1rem; background: #eef4fb; border-left: 4px solid #2563a8; }
.note, figcaption { color: #5b6676; font-size: 0.9rem; }
.warning { padding: 0.5rem 0.8rem; background: #fdf4e7; border-left: 4px solid #d9822b; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: 0.5rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.6rem; text-align: left; white-space: nowrap; border-bottom: 1px solid #eef0f4; }
th { color: #5b6676; font-weight: 600; font-size: 0.85rem; border-bottom-color: #c9d0da; }
.r { text-align: right; }
td.t { white-space: normal; min-width: 7rem; }
a { color: #2563a8; }
.figures { display: flex; flex-wrap: wrap; gap: 1.25rem 2rem; margin: 1rem 0; }
figure { margin: 0; max-width: 100%; break-inside: avoid; }
figcaption { margin-bottom: 0.4rem; }
figure svg { font-size: 12px; }
.heatmap svg { min-width: 21rem; }
.wide svg { min-width: 34rem; }
@media (max-width: 32rem) {
  table { font-size: 0.8rem; }
  th, td { padding: 0.25rem 0.3rem; white-space: normal; }
  th { font-size: 0.72rem; }
  td.t { min-width: 5rem; }
  .finding { font-size: 1rem; }
}
.key { margin-left: 0.75rem; white-space: nowrap; }
`;

const text = (value: string): string => escapeUTF8(inert(value));

/** Draws a report as one page that needs no network. */
export function renderPage({ title, finding, blocks }: Document): string {
  const isFinding = (block: Block): boolean => block.kind === 'paragraph' && block.text === finding;
  const shown: Block[] = [];
  for (const block of blocks.filter((each) => each.only !== 'terminal' && !isFinding(each))) {
    const last = shown.at(-1);
    // Charts that follow one another share rows.
    if (block.kind === 'figure' && last?.kind === 'figure')
      shown[shown.length - 1] = { ...last, charts: [...last.charts, ...block.charts] };
    else shown.push(block);
  }
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${text(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${text(title)}</h1>
${finding ? `<p class="finding">${text(finding)}</p>` : ''}
${shown.map(renderBlock).join('\n')}
</body>
</html>
`;
}

function renderBlock(block: Block): string {
  if (block.kind === 'heading') return `<h2>${text(block.text)}</h2>`;
  if (block.kind === 'paragraph') return `<p class="${block.tone ?? ''}">${text(block.text)}</p>`;
  if (block.kind === 'list')
    return `<ul>${block.items.map((item) => `<li>${text(item)}</li>`).join('')}</ul>`;
  return block.kind === 'table' ? renderTable(block) : renderFigure(block);
}

function renderTable({ header, rows, align }: Table): string {
  const row = (tag: 'th' | 'td', cells: Cell[]): string =>
    `<tr>${cells.map((cell, at) => `<${tag} class="${align[Math.min(at, align.length - 1)]}">${renderCell(cell)}</${tag}>`).join('')}</tr>`;
  return `<div class="scroll"><table>${header ? row('th', header) : ''}\n${rows.map((cells) => row('td', cells)).join('\n')}</table></div>`;
}

function renderCell(cell: Cell): string {
  if (typeof cell === 'string') return text(cell);
  return 'link' in cell
    ? `<a href="${text(cell.link)}">${text(cell.text.replace(/^https:.*\//, ''))}</a>`
    : '';
}

function renderFigure({ charts }: Figure): string {
  const figures = charts
    .filter((chart) => !('data' in chart) || chart.data.length > 0)
    .map((chart) => {
      const keys = seriesOf(chart).map(
        (name, at) =>
          `<span class="key"><span style="color: ${SERIES_COLOURS[at % SERIES_COLOURS.length]}">■</span> ${text(name)}</span>`,
      );
      const isWide = chart.type === 'heatmap' && chart.columns.length > 6;
      return `<figure class="${isWide ? 'wide' : chart.type}"><figcaption>${text(chart.caption)} ${keys.join(' ')}</figcaption><div class="scroll">${drawChart(chart)}</div></figure>`;
    });
  return `<div class="figures">${figures.join('\n')}</div>`;
}
