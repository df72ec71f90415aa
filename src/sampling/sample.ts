import { rowsOf, toRows } from '../engine/engine.js';
import type { Engine, Scan } from '../engine/engine.js';
import { HelpfulError } from '../common/errors.js';
import { columnValueOf } from '../features/column-value.js';
import type { ColumnValue } from '../features/columns.js';
import { emptyFacts, setFacts } from '../features/facts.js';
import type { Facts } from '../features/facts.js';
import type { ReviewInput } from '../features/groups.js';
import { allocate, emptyDense } from '../math/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import { bucketsOf, outcomeOf } from '../model/buckets.js';
import type { LabelKind, Labelling } from '../model/buckets.js';
import { extraField, featureExtras, ownColumns, ownField } from '../reviews/fields/extras.js';
import type { ExtraField, OwnField } from '../reviews/fields/extras.js';
import type { TextFile } from '../reviews/cells/text-reader.js';
import { flagColumns, labelNeeds } from './label-sql.js';

/** The chosen reviews, in a random order that depends only on the seed. */
export interface Sample {
  labelling: Labelling;
  /** Each bucket's size before sampling. */
  bucketRows: number[];
  folds: Int8Array;
  outcomes: Omit<Outcomes, 'weights'>;
  facts: Facts;
  texts: SampleTexts;
  /** The values of the user's own columns, by name. */
  columns: Map<string, ColumnValue[]>;
}

export interface SampledInputs {
  fields: readonly (keyof ReviewInput)[];
  columns: readonly string[];
}

/** Where each row's text and title are. Threads share it. */
export interface SampleTexts {
  files: TextFile[];
  /** The UTF-8 of the texts that are in no file, and of the titles. */
  store: Uint8Array;
  /** SPAN numbers for each row: its file or -1, its text's start and length, then its title's. */
  spans: Float64Array;
}

export const SPAN = 5;

/** Rows of a scanned relation. `chosen` gives them as `splitRows` does. */
export interface Selection {
  relation: string;
  scan: Scan;
  chosen: string;
}

/** The order of a selection's rows. The later keys part rows that are alike but for their votes. */
export const SAMPLE_ORDER = 'sortKey, repeatKey, totalVotes, helpfulVotes';
/** How many votes a label rests on. A target counts as one. */
const VOTES: Partial<Record<LabelKind, string>> = {
  ratio: 'totalVotes',
  upvotes: 'helpfulVotes',
  relative: 'helpfulVotes',
};
const MOST_STORED_BYTES = 2 ** 32 - 1;

/** Brings the selected rows out of the engine, which can then be closed. */
export async function loadSample(
  engine: Engine,
  selections: Selection[],
  { fields, columns: names }: SampledInputs,
  { labelling, bucketRows }: Pick<Sample, 'labelling' | 'bucketRows'>,
): Promise<Sample> {
  const sizes: { total: number; bytes: number }[] = [];
  const bytesOf = (field: string): string =>
    `coalesce(sum(${engine.dialect.byteLength(field)}), 0)`;
  const stored = fields.filter((field) => field === 'text' || field === 'title');
  for (const [index, { relation, chosen }] of selections.entries()) {
    await engine.keep(
      `chosen${index}`,
      `SELECT position, bucket, measure, helpfulVotes, totalVotes, fold,
      CAST(row_number() OVER (ORDER BY ${SAMPLE_ORDER}) - 1 AS INT) AS slot FROM (${chosen}) AS chosen`,
    );
    sizes.push(
      ...(await rowsOf<(typeof sizes)[0]>(
        engine,
        `SELECT count(*) AS total, ${stored.map(bytesOf).join(' + ')} AS bytes
      FROM chosen${index} JOIN ${relation} USING (position)`,
      )),
    );
  }
  const own = ownColumns(labelNeeds(labelling, featureExtras(names, true)).extras);
  const extras = Object.entries<string>({ ...flagColumns(labelling, engine.dialect), ...own }).map(
    ([field, sql]) => `${sql} AS ${field}`,
  );
  const builder = new SampleBuilder(sizes, labelling, names);
  let first = 0;
  for (const [index, { relation, scan }] of selections.entries()) {
    const votes = `SELECT slot, CAST(position AS DOUBLE) AS position, bucket, measure, ${VOTES[labelling.kind] ?? 1} AS votes, fold FROM chosen${index}`;
    for await (const batch of engine.batches(votes))
      builder.addVotes(batch as VoteColumns, first, scan);
    if (sizes[index].bytes > 0 || fields.length + extras.length > stored.length) {
      const inputs = `SELECT slot, ${[...fields, ...extras].join(', ')} FROM chosen${index} JOIN ${relation} USING (position)`;
      for await (const batch of engine.batches(inputs))
        for (const row of toRows<InputRow>(batch)) builder.addInputs(first + row.slot, row);
    }
    first += sizes[index].total;
  }
  const { folds, outcomes, facts, texts, columns } = builder;
  return { labelling, bucketRows, folds, outcomes, facts, texts, columns };
}

type VoteColumns = Record<'slot' | 'position' | 'bucket' | 'measure' | 'votes' | 'fold', number[]>;
type InputRow = Omit<ReviewInput, 'text'> &
  Record<ExtraField, number | null> &
  Record<OwnField, string | null> & { slot: number; text: string | null };

class SampleBuilder {
  readonly folds: Int8Array;
  readonly outcomes: Sample['outcomes'];
  readonly facts: Facts;
  readonly texts: SampleTexts;
  readonly columns: Sample['columns'];
  private readonly store: Buffer;
  private used = 0;

  constructor(
    sizes: { total: number; bytes: number }[],
    private readonly labelling: Labelling,
    names: readonly string[],
  ) {
    const rows = sizes.reduce((all, { total }) => all + total, 0);
    const bytes = sizes.reduce((all, size) => all + size.bytes, 0);
    if (bytes > MOST_STORED_BYTES)
      throw new HelpfulError(
        `The ${rows} sampled reviews have more than 4 GB of text.`,
        'Lower --max-rows.',
      );
    this.folds = new Int8Array(rows);
    this.outcomes = {
      kind: labelling.kind === 'number' || labelling.kind === 'class' ? labelling.kind : 'votes',
      classes: bucketsOf(labelling).length,
      labels: allocate(Uint8Array, rows, true),
      ratios: allocate(Float32Array, rows, true),
      votes: allocate(Float32Array, rows, true),
      flags: emptyDense(rows, labelling.flags?.length ?? 0, true),
    };
    this.facts = emptyFacts(rows);
    this.columns = new Map(names.map((name) => [name, new Array<ColumnValue>(rows).fill(null)]));
    this.texts = {
      files: [],
      store: allocate(Uint8Array, bytes, true),
      spans: allocate(Float64Array, rows * SPAN, true),
    };
    this.store = Buffer.from(this.texts.store.buffer);
  }

  addVotes(
    { slot, position, bucket, measure, votes: cast, fold }: VoteColumns,
    first: number,
    scan: Scan,
  ): void {
    const { labels, ratios, votes } = this.outcomes;
    const { files, spans } = this.texts;
    const outcome = outcomeOf(this.labelling);
    for (let at = 0; at < slot.length; at++) {
      const row = first + slot[at];
      this.folds[row] = fold[at];
      labels[row] = bucket[at];
      ratios[row] = outcome(bucket[at], measure[at]);
      votes[row] = cast[at];
      const span = scan.findText(position[at]);
      if (span && !files.includes(span.file)) files.push(span.file);
      spans[row * SPAN] = span ? files.indexOf(span.file) : -1;
      spans[row * SPAN + 1] = span?.start ?? 0;
      spans[row * SPAN + 2] = span?.length ?? 0;
    }
  }

  addInputs(row: number, review: InputRow): void {
    const { width, values } = this.outcomes.flags;
    for (let flag = 0; flag < width; flag++)
      values[row * width + flag] = review[extraField(flag + 1)] ?? NaN;
    let own = 0;
    for (const column of this.columns.values())
      column[row] = columnValueOf(review[ownField(own++)]);
    setFacts(this.facts, row, review);
    if (review.text) this.keep(review.text, row * SPAN + 1);
    if (review.title) this.keep(review.title, row * SPAN + 3);
  }

  private keep(text: string, at: number): void {
    const length = this.store.subarray(this.used, this.used + 3 * text.length).write(text);
    this.texts.spans[at] = this.used;
    this.texts.spans[at + 1] = length;
    this.used += length;
  }
}
