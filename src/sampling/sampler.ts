import { countRows } from '../engine/engine.js';
import type { Engine, Scan } from '../engine/engine.js';
import { withoutRepeats } from '../engine/repeats.js';
import { HelpfulError } from '../common/errors.js';
import type { Labelling } from '../model/buckets.js';
import { extraField, extraFields } from '../reviews/fields/extras.js';
import type { Extra } from '../reviews/fields/extras.js';
import { FIELDS } from '../common/review.js';
import { fieldsIn } from '../reviews/source.js';
import type { Origin } from '../reviews/source.js';
import { labelledRows } from './label-sql.js';
import { targetLabelling } from './target.js';
import { sum } from '../math/sum.js';
import { labellingFor, noVotes, warnOfUnusedSettings } from './labels.js';
import type { DataCounts } from './labels.js';
import type { Recipe } from '../recipes/recipe.js';
import type { LabelSettings, SamplingSettings } from '../recipes/schema.js';
import { loadSample, SAMPLE_ORDER } from './sample.js';
import type { Sample, Selection } from './sample.js';
import { splitRows, weighsTestRows, withFolds } from './split.js';
import { sampledInputs, scanVotes, voteScanFor } from './vote-scan.js';
import { samplingFor } from './weights.js';
import type { Observer } from '../common/observer.js';
import type { WorkingFolder } from '../system/temporary.js';

/** A sample, and the account of how the files came down to it. */
export interface SampledData {
  labels: LabelSettings;
  /** The recipe's sampling, and what the labels made of it. */
  asked: SamplingSettings;
  sampling: SamplingSettings;
  sample: Sample;
  /** Whether the test rows are weighted so that the buckets count equally. */
  isBalanced: boolean;
  data: DataCounts;
  /** Of the test files, if there are any. */
  testData?: DataCounts;
  inputs: Origin[];
}

/** Reads the recipe's files once, and draws a sample for each of its labellings and samplings. */
export async function sampleReviews(
  engine: Engine,
  recipe: Recipe,
  { workingFolder, onWarning }: Observer & { workingFolder: WorkingFolder },
  saveTo?: string,
): Promise<SampledData[]> {
  const { files, test } = recipe.data;
  const request = {
    ...voteScanFor(recipe),
    ...(saveTo === undefined ? { workingFolder } : { uncheckedFields: FIELDS }),
  };
  const scan = await scanVotes(engine, 'reviews', files, request);
  const testScan =
    test.length > 0 ? await scanVotes(engine, 'test_reviews', test, request) : undefined;
  const sources = [...scan.sources, ...(testScan?.sources ?? [])];
  const inputs = [...new Set(sources.map(({ origin }) => origin))];
  const datasets: SampledData[] = [];
  for (const labels of recipe.labels) {
    const labelling =
      (await targetLabelling(engine, 'reviews', labels)) ?? labellingFor(labels, sources);
    warnOfUnusedSettings(labels, labelling, { onWarning });
    const once = await labelOnce(engine, labelling, [
      ...request.fields,
      ...extraFields(request.needs.extras),
    ]);
    if (once.voted === 0) throw noVotes(scan.counts, labelling);
    let { labelled } = once;

    let tested: (Selection & { data: DataCounts }) | undefined;
    if (testScan) {
      const rows = labelledRows('test_reviews', labelling, engine.dialect);
      const count = await countRows(engine, rows);
      if (count === 0) throw noVotes(testScan.counts, labelling, 'the test set');
      tested = {
        relation: 'test_reviews',
        scan: testScan,
        chosen: `SELECT *, 0 AS fold FROM (${rows}) AS voted`,
        data: countsOf(testScan, count, count),
      };
      labelled = `SELECT * FROM (${labelled}) AS labelled ANTI JOIN test_reviews USING (repeatKey)`;
      if ((await countRows(engine, labelled)) === 0) {
        throw new HelpfulError(
          'Every training review is also in the test set.',
          'Test on other reviews, or leave out --test to have them split.',
        );
      }
    }
    for (const asked of recipe.sampling) {
      const sampling = await withFolds(
        engine,
        labelled,
        samplingFor(labelling, asked),
        tested !== undefined,
      );
      const { chosen, bucketRows } = await splitRows(engine, {
        labelled,
        labelling,
        sampling,
        seed: recipe.seed,
        isTrainingOnly: tested !== undefined,
      });
      const selections = [{ relation: 'reviews', scan, chosen }, ...(tested ? [tested] : [])];
      if (saveTo !== undefined && datasets.length === 0)
        await saveSample(engine, selections, request.needs.extras, saveTo);
      const sample = await loadSample(engine, selections, sampledInputs(recipe), {
        labelling,
        bucketRows,
      });
      datasets.push({
        labels,
        asked,
        sampling,
        sample,
        isBalanced: !tested && weighsTestRows(sampling),
        data: countsOf(scan, once.voted, sum(bucketRows)),
        testData: tested?.data,
        inputs,
      });
    }
  }
  return datasets;
}

/** A query for the labelled rows less their repeats, and how many there were with the repeats. */
async function labelOnce(
  engine: Engine,
  labelling: Labelling,
  fields: string[],
): Promise<{ labelled: string; voted: number }> {
  const labelledIn = (from: string): string => labelledRows(from, labelling, engine.dialect);
  if (labelling.kind !== 'relative') {
    const voted = await countRows(engine, labelledIn('reviews'));
    return { voted, labelled: await withoutRepeats(engine, labelledIn('reviews'), fields) };
  }
  // A review's own copies must not be among its peers.
  const labelled = labelledIn(
    `(${await withoutRepeats(engine, 'SELECT * FROM reviews', fields)}) AS kept`,
  );
  const kept = await countRows(engine, labelled);
  return { labelled, voted: kept && kept + (await countRows(engine, 'SELECT * FROM repeats')) };
}

function countsOf({ counts }: Scan, voted: number, labelled: number): DataCounts {
  return { ...counts, unvoted: counts.accepted - voted, repeated: voted - labelled, labelled };
}

/** With folds, the first is saved as the test set. */
function saveSample(
  engine: Engine,
  selections: Selection[],
  extras: readonly Extra[],
  folder: string,
): Promise<void> {
  const named = extras.map(
    ({ name }, at) => `${extraField(at)} AS ${engine.dialect.identifier(name)}`,
  );
  const isNamed = (field: string): boolean =>
    extras.some(({ name }) => name.toLowerCase() === field.toLowerCase());
  const query = ({ relation, scan, chosen }: Selection, condition: string): string =>
    `SELECT ${[...fieldsIn(scan.sources).filter((field) => !isNamed(field)), ...named].join(', ')} FROM ${relation}
    WHERE position IN (SELECT position FROM (${chosen}) AS chosen WHERE ${condition}) ORDER BY ${SAMPLE_ORDER}`;
  const files = {
    'train.parquet': query(selections[0], 'fold <> 0'),
    'test.parquet': query(selections[selections.length - 1], 'fold = 0'),
  };
  return engine.saveAll(folder, files, 'parquet');
}
