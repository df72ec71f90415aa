import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { Chart } from '../document.js';
import { placeWords } from './cloud.js';
import { HEAT, SERIES_COLOURS } from './style.js';

const [INK, FAINT, QUIET] = ['currentColor', '#8a94a3', 'var(--quiet)'];
const WIDTH = 420;
const LABEL_CHARS = 24;
const CHAR_WIDTH = 6.6;

type Of<Type extends Chart['type']> =
  Extract<Chart, { type: Type }> extends never
    ? Extract<Chart, { axis: string }>
    : Extract<Chart, { type: Type }>;

const shortened = (label: string): string =>
  label.length > LABEL_CHARS ? `${label.slice(0, LABEL_CHARS - 1).toWellFormed()}…` : label;
const roomFor = (labels: string[]): number =>
  16 + CHAR_WIDTH * Math.max(1, ...labels.map((label) => shortened(label).length));
const distinct = <T>(values: T[]): T[] => [...new Set(values)];

export function seriesOf(chart: Chart): string[] {
  return 'data' in chart
    ? (chart.series ?? distinct(chart.data.flatMap(({ series }) => series ?? [])))
    : [];
}

/** Draws a chart as SVG. Plot builds it as DOM nodes, so labels are escaped when it is written. */
export function drawChart(chart: Chart): string {
  const { document } = parseHTML('<html></html>') as unknown as { document: object };
  const svg = Plot.plot({ width: WIDTH, document, ...optionsFor(chart) }) as unknown as {
    outerHTML: string;
  };
  return svg.outerHTML;
}

function optionsFor(chart: Chart): Plot.PlotOptions {
  switch (chart.type) {
    case 'heatmap':
      return heatmap(chart);
    case 'calibration':
      return calibration(chart);
    case 'lines':
      return lines(chart);
    case 'cloud':
      return cloud(chart);
    default:
      return bars(chart);
  }
}

function bars(chart: Of<'bars'>): Plot.PlotOptions {
  const { data, axis, isShare } = chart;
  const labels = distinct(data.map(({ label }) => label));
  const series = seriesOf(chart);
  const ranged = data.flatMap(({ interval, ...datum }) =>
    interval ? [{ ...datum, low: interval[0], high: interval[1] }] : [],
  );
  const isFlat = data.every(({ value }) => value === 0);
  const measure = {
    label: axis,
    labelArrow: false,
    grid: true,
    ticks: 5,
    tickFormat: isShare ? '~%' : ',~f',
    domain: isFlat ? [0, 1] : undefined,
    nice: true,
  };
  const colours = { color: { domain: series, range: SERIES_COLOURS } };
  const fill = series.length > 0 ? 'series' : SERIES_COLOURS[0];
  const inner = { axis: null, domain: series, padding: 0.05 };
  if (chart.type === 'bars') {
    const names = { label: null, domain: labels, tickSize: 0, tickFormat: shortened };
    const place = series.length > 0 ? { fy: 'label', y: 'series' } : { y: 'label' };
    return {
      ...(series.length > 0
        ? { fy: { ...names, axis: 'left' }, y: inner, ...colours }
        : { y: names }),
      height: 48 + labels.length * (series.length > 0 ? 38 : 21),
      marginLeft: roomFor(labels),
      marginTop: 4,
      marginBottom: 40,
      x: { ...measure, ticks: 4 },
      marks: [
        Plot.barX(data, { ...place, x: 'value', fill }),
        Plot.ruleY(ranged, { ...place, x1: 'low', x2: 'high', stroke: INK, strokeWidth: 1.5 }),
      ],
    };
  }
  const step = Math.ceil((labels.length * (roomFor(labels) - 10)) / (WIDTH - 80));
  const names = {
    label: null,
    domain: labels,
    tickSize: 0,
    tickFormat: (label: string) => label.replace(' [', '\n['),
    ticks: labels.filter((_, at) => labels.length < 8 || at % step === 0),
  };
  const place = series.length > 0 ? { fx: 'label', x: 'series' } : { x: 'label' };
  return {
    ...(series.length > 0
      ? { fx: { ...names, axis: 'bottom' }, x: inner, ...colours }
      : { x: { ...names, type: 'band' } }),
    height: 246,
    marginBottom: 36,
    marginLeft: 62,
    marginTop: 28,
    y: measure,
    marks: [
      Plot.barY(data, { ...place, y: 'value', fill }),
      Plot.ruleX(ranged, { ...place, y1: 'low', y2: 'high', stroke: INK, strokeWidth: 1.5 }),
    ],
  };
}

function heatmap({ rows, columns, cells, rowAxis, columnAxis }: Of<'heatmap'>): Plot.PlotOptions {
  const data = cells.flatMap((row, y) =>
    row.map((cell, x) => ({ ...cell, row: rows[y], column: columns[x] })),
  );
  const values = data.flatMap(({ value }) => value ?? []);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const lines = Math.max(...data.map(({ text }) => text.split('\n').length));
  const cellWidth = Math.max(
    44,
    roomFor([...data.flatMap(({ text }) => text.split('\n')), ...columns]),
  );
  const marginLeft = roomFor(rows) + (rowAxis ? 20 : 0);
  const marginTop = columnAxis ? 44 : 24;
  return {
    width: Math.max(WIDTH, marginLeft + columns.length * cellWidth),
    height: marginTop + rows.length * (lines > 1 ? Math.max(40, 230 / rows.length) : 26),
    marginLeft,
    marginTop,
    marginRight: 0,
    marginBottom: 0,
    padding: 0.04,
    x: { type: 'band', axis: 'top', label: columnAxis || null, domain: columns, tickSize: 0 },
    y: { type: 'band', label: rowAxis || null, domain: rows, tickSize: 0, tickFormat: shortened },
    color: {
      type: 'linear',
      domain: [low, high > low ? high : low + 1],
      range: [HEAT.low, HEAT.high],
      unknown: HEAT.unknown,
    },
    marks: [
      Plot.cell(data, { x: 'column', y: 'row', fill: 'value' }),
      Plot.text(data, {
        x: 'column',
        y: 'row',
        text: 'text',
        lineHeight: 1.25,
        fill: ({ value }: (typeof data)[0]) =>
          value !== null && value - low > 0.7 * (high - low) ? 'white' : HEAT.ink,
      }),
    ],
  };
}

const SHARE_AXIS = { domain: [0, 1], tickFormat: '.0%', grid: true, ticks: 5, labelArrow: false };
const SQUARE = { height: 290, marginLeft: 48, marginTop: 28, marginBottom: 40 };

function diagonal(): Plot.Markish {
  return Plot.line([0, 1], {
    x: (end: number) => end,
    y: (end: number) => end,
    stroke: FAINT,
    strokeDasharray: '4 4',
  });
}

function calibration({ points }: Of<'calibration'>): Plot.PlotOptions {
  const place = { x: 'predicted', y: 'observed' };
  return {
    ...SQUARE,
    x: { ...SHARE_AXIS, label: 'stated' },
    y: { ...SHARE_AXIS, label: 'came true' },
    r: { range: [2, 8] },
    marks: [
      diagonal(),
      Plot.line(points, { ...place, stroke: SERIES_COLOURS[0] }),
      Plot.dot(points, { ...place, r: 'count', fill: SERIES_COLOURS[0] }),
    ],
  };
}

function lines(chart: Of<'lines'>): Plot.PlotOptions {
  const { data, axes, isSquare } = chart;
  const place = { x: 'x', y: 'y' };
  const ranged = data.flatMap(({ x, interval }) =>
    interval ? { x, low: interval[0], high: interval[1] } : [],
  );
  const doubling = {
    type: 'log' as const,
    ticks: data.map(({ x }) => x),
    tickFormat: ',d',
    inset: 16,
    labelArrow: false,
  };
  return {
    ...SQUARE,
    x: { ...(isSquare ? SHARE_AXIS : doubling), label: axes[0] },
    y: { ...SHARE_AXIS, ...(!isSquare && { domain: undefined, nice: true }), label: axes[1] },
    color: { domain: seriesOf(chart), range: SERIES_COLOURS },
    marks: [
      isSquare ? diagonal() : Plot.dot(data, { ...place, fill: 'series' }),
      Plot.ruleX(ranged, { x: 'x', y1: 'low', y2: 'high', stroke: FAINT }),
      Plot.line(data, { ...place, stroke: 'series' }),
    ],
  };
}

function cloud({ words, colour = 0 }: Of<'cloud'>): Plot.PlotOptions {
  const height = 260;
  const placed = placeWords(words, WIDTH, height);
  const fill = (_: unknown, at: number): string =>
    at < 10 ? SERIES_COLOURS[colour] : at < 28 ? INK : QUIET;
  return {
    height,
    margin: 0,
    x: { axis: null, domain: [-WIDTH / 2, WIDTH / 2] },
    y: { axis: null, domain: [-height / 2, height / 2] },
    marks: [
      Plot.text(placed, {
        x: 'x',
        y: 'y',
        text: 'text',
        fontSize: 'size',
        fontFamily: 'Arial, Helvetica, "Liberation Sans", sans-serif',
        fill,
      }),
    ],
  };
}
