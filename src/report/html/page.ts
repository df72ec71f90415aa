import { escapeUTF8 } from 'entities/escape';
import type { Block, Cell, Document, Figure, Provenance, Quotation, Table } from '../document.js';
import { inert } from '../terminal/text.js';
import { drawChart, seriesOf } from './charts.js';
import { SERIES_COLOURS, STYLE } from './style.js';

/** The page has no script and loads nothing, and says so to the browser. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

const FEWEST_LISTED_HEADINGS = 6;
/** A longer list starts closed. */
const MOST_SHOWN_HEADINGS = 24;
/** Longer than this, a cell such as an id may break anywhere, so that it can't widen its table. */
const LONG_CELL = 24;

const text = (value: string): string => escapeUTF8(inert(value));

/** Draws a report as one page that needs no network. */
export function renderPage({ title, finding, blocks }: Document, provenance?: Provenance): string {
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
${provenance ? renderProvenance(provenance) : ''}
${finding ? `<p class="finding">${text(finding)}</p>` : ''}
${renderContents(shown)}
${shown.map(renderBlock).join('\n')}
</body>
</html>
`;
}

function renderProvenance({ inputs, command, version }: Provenance): string {
  const from =
    inputs.length > 0 ? `From ${inputs.map((name) => `<b>${text(name)}</b>`).join(', ')}<br>` : '';
  return `<p class="source">${from}<code>${text(command)}</code> (version ${text(version)})</p>`;
}

function renderContents(blocks: Block[]): string {
  const links = blocks.flatMap((block, at) =>
    block.kind === 'heading' ? `<li><a href="#part-${at}">${text(block.text)}</a></li>` : [],
  );
  if (links.length < FEWEST_LISTED_HEADINGS) return '';
  return `<nav><details${links.length > MOST_SHOWN_HEADINGS ? '' : ' open'}><summary>Contents</summary><ul>${links.join('')}</ul></details></nav>`;
}

function renderQuotation({ title, details, text: body }: Quotation): string {
  const lines = body
    .trim()
    .split(/\s*\n\s*/)
    .map(text);
  return `<article><h3 dir="auto">${text(title)}</h3><p class="note">${details.map(text).join(' · ')}</p><p dir="auto">${lines.join('\n')}</p></article>`;
}

function renderBlock(block: Block, at: number): string {
  if (block.kind === 'heading') return `<h2 id="part-${at}">${text(block.text)}</h2>`;
  if (block.kind === 'quotation') return renderQuotation(block);
  if (block.kind === 'paragraph') return `<p class="${block.tone ?? ''}">${text(block.text)}</p>`;
  if (block.kind === 'list')
    return `<ul>${block.items.map((item) => `<li>${text(item)}</li>`).join('')}</ul>`;
  return block.kind === 'table' ? renderTable(block) : renderFigure(block);
}

function renderTable({ header, rows, align }: Table): string {
  const classOf = (cell: Cell, at: number): string => {
    const shown = typeof cell === 'string' ? cell : 'link' in cell ? shortLink(cell.text) : '';
    const isLong = shown.split(' ').some(({ length }) => length > LONG_CELL);
    return `${align[Math.min(at, align.length - 1)]}${isLong ? ' long' : ''}`;
  };
  const row = (tag: 'th' | 'td', cells: Cell[]): string =>
    `<tr>${cells.map((cell, at) => `<${tag} class="${classOf(cell, at)}">${renderCell(cell)}</${tag}>`).join('')}</tr>`;
  return `<div class="scroll"><table>${header ? row('th', header) : ''}\n${rows.map((cells) => row('td', cells)).join('\n')}</table></div>`;
}

const shortLink = (address: string): string => address.replace(/^https:.*\//, '');

function renderCell(cell: Cell): string {
  if (typeof cell === 'string') return text(cell);
  return 'link' in cell ? `<a href="${text(cell.link)}">${text(shortLink(cell.text))}</a>` : '';
}

function renderFigure({ charts }: Figure): string {
  const figures = charts
    .filter(
      (chart) =>
        ('data' in chart ? chart.data : 'words' in chart ? chart.words : [chart]).length > 0,
    )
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
