import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    from: { type: 'string', default: 'data/sample.jsonl.gz' },
    rows: { type: 'string', default: '1689188' },
    runs: { type: 'string', default: '3' },
    against: { type: 'string' },
  },
});

export const NAMES = positionals;
/** Any file of reviews. Its rows are repeated, under new reviewers, until there are enough. */
export const SOURCE = values.from;
export const ROWS = Number(values.rows);
export const RUNS = Number(values.runs);
/** A built checkout of another version. */
export const AGAINST = values.against;
