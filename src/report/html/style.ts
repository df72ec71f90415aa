const LIGHT = {
  ink: '#1c2430',
  paper: '#fff',
  quiet: '#5b6676',
  rule: '#e3e7ed',
  tint: '#eef4fb',
  warm: '#fdf4e7',
  series: ['#2563a8', '#c9711c', '#2f8a46', '#8e5bb5', '#c2413b', '#1f9aa8', '#8a6d3b', '#6b7280'],
};
const DARK: typeof LIGHT = {
  ink: '#e3e8ef',
  paper: '#14181f',
  quiet: '#9aa5b4',
  rule: '#2c3440',
  tint: '#1b2a3d',
  warm: '#33281a',
  series: ['#6aa7ea', '#f0a455', '#62c27b', '#bd93e0', '#ee7f79', '#55c6d3', '#c7a970', '#a3abb8'],
};

export const SERIES_COLOURS = LIGHT.series.map((_, at) => `var(--series-${at})`);

/** A heatmap's cells are filled, and so look the same on either ground. */
export const HEAT = { low: LIGHT.tint, high: LIGHT.series[0], unknown: '#f3f4f6', ink: LIGHT.ink };

function variables({ series, ...others }: typeof LIGHT): string {
  const colours = [
    ...Object.entries(others),
    ...series.map((colour, at) => [`series-${at}`, colour]),
  ];
  return colours.map(([name, colour]) => `--${name}: ${colour};`).join(' ');
}

export const STYLE = `
:root { color-scheme: light dark; ${variables(LIGHT)} }
@media screen and (prefers-color-scheme: dark) { :root { ${variables(DARK)} } }
body { margin: 0 auto; max-width: 56rem; padding: 1.5rem 1rem 4rem; color: var(--ink); background: var(--paper);
  font: 15px/1.5 system-ui, -apple-system, 'Segoe UI', sans-serif; overflow-wrap: break-word; }
h1 { font-size: 1.5rem; line-height: 1.25; margin: 0 0 1rem; }
h2 { font-size: 1.1rem; margin: 2.25rem 0 0.5rem; padding-top: 1rem; border-top: 1px solid var(--rule); }
.finding { font-size: 1.15rem; padding: 0.9rem 1.1rem; background: var(--tint); border-left: 4px solid var(--series-0); }
.note, figcaption { color: var(--quiet); font-size: 0.9rem; }
.warning { padding: 0.5rem 0.8rem; background: var(--warm); border-left: 4px solid var(--series-1); }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; margin: 0.5rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.6rem; text-align: left; white-space: nowrap; border-bottom: 1px solid var(--rule); }
th { color: var(--quiet); font-weight: 600; font-size: 0.85rem; border-bottom-color: var(--quiet); }
.r { text-align: right; }
td.t { white-space: normal; min-width: 7rem; }
a { color: var(--series-0); }
td.long { white-space: normal; overflow-wrap: anywhere; min-width: 8rem; max-width: 16rem; }
.source { color: var(--quiet); font-size: 0.85rem; margin: -0.5rem 0 1rem; overflow-wrap: anywhere; }
nav ul { columns: 16rem; margin: 0.5rem 0; padding-left: 1.2rem; font-size: 0.9rem; }
summary { color: var(--quiet); cursor: pointer; }
article { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid var(--rule); overflow-wrap: anywhere; }
article h3 { font-size: 1rem; margin: 0; }
article p { margin: 0.25rem 0; white-space: pre-line; }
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
