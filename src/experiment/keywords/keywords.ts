import { isDeepStrictEqual } from 'node:util';
import { duckdbDialect } from '../../engine/dialect.js';
import { asColumns } from '../../engine/engine.js';
import type { EngineOptions, ScanRequest } from '../../engine/engine.js';
import { unpackRows } from '../../engine/row-chunk.js';
import { streamRows } from '../../engine/stream.js';
import { RepeatFilter, repeatKey } from '../../engine/repeats.js';
import { UsageError } from '../../common/errors.js';
import { labellingFor, noVotes, warnOfUnusedSettings } from '../../sampling/labels.js';
import { loadRecipe } from '../../recipes/recipe.js';
import type { RecipeOptions } from '../../recipes/recipe.js';
import type { LabelSettings } from '../../recipes/schema.js';
import { emptyFacts, setFacts } from '../../features/facts.js';
import { listOf } from '../../common/files.js';
import type { Files } from '../../common/files.js';
import { bucketsOf } from '../../model/buckets.js';
import type { Bucket, Labelling } from '../../model/buckets.js';
import { KeywordFinder } from './finder.js';
import type { BucketKeywords } from '../../model/keyword.js';
import type { Review } from '../../common/review.js';
import { Tally } from '../../reviews/rejects.js';
import type { ReadCounts } from '../../reviews/rejects.js';
import type { KnownSource } from '../../reviews/source.js';
import { labelNeeds, labelSql } from '../../sampling/label-sql.js';
import { scorerFor } from '../../system/load-model.js';
import type { ModelOption } from '../../system/load-model.js';
import { textOf } from '../../text/utf8.js';

export interface KeywordsOptions extends ModelOption, EngineOptions, Pick<RecipeOptions, 'set'> {
  /** How many for each bucket. 15 by default. */
  top?: number;
}

export interface KeywordsReport {
  /** Null where the keywords are those that a model kept from its training rows. */
  data: ReadCounts | null;
  labels: Labelling;
  buckets: (Bucket & BucketKeywords)[];
}

type Row = Review & Record<'bucket' | 'repeatKey', number | null>;

/** The words and phrases that mark each bucket: in the files, or with none, in a model's training rows. */
export async function keywords(
  files?: Files,
  options: KeywordsOptions = {},
): Promise<KeywordsReport> {
  const { top = 15 } = options;
  const pipeline =
    options.model !== undefined || listOf(files).length === 0
      ? (await scorerFor(options.model)).pipeline
      : undefined;
  const [settings] = (await loadRecipe({ set: options.set })).labels;
  if (pipeline && !isDeepStrictEqual(settings, (await loadRecipe({})).labels[0]))
    throw new UsageError(
      "A model's buckets cannot be changed.",
      'Give reviews and no model to choose the labels.',
    );
  if (pipeline && listOf(files).length === 0)
    return reportOf(null, pipeline.labelling, pipeline.keywords, top);
  const report = await findInFiles(listOf(files), pipeline?.labelling, settings, top, options);
  if (!pipeline) warnOfUnusedSettings(settings, report.labels, options);
  return report;
}

/** The buckets are a model's, or else those that the settings and the files give. */
async function findInFiles(
  files: readonly string[],
  ofModel: Labelling | undefined,
  settings: LabelSettings,
  top: number,
  options: EngineOptions,
): Promise<KeywordsReport> {
  if ((ofModel ?? settings).kind === 'relative')
    throw new UsageError(
      'Relative labels are drawn only in training.',
      'Leave out the files to list the keywords that the model kept.',
    );
  const sources = new Set<KnownSource>();
  const labelling = (): Labelling => {
    const asked = ofModel ? { ...settings, kind: ofModel.kind } : settings;
    if (ofModel?.target !== undefined) return ofModel;
    // This also refuses files that can't give the kind of label.
    const ofFiles = labellingFor(asked, [...sources]);
    return ofModel ?? ofFiles;
  };
  const request: ScanRequest = {
    ...labelNeeds(ofModel ?? {}),
    columns(source) {
      sources.add(source);
      return {
        ...asColumns(['title', 'text', 'category', 'productId', 'stars']),
        bucket: labelSql(labelling(), duckdbDialect).bucket,
        repeatKey: repeatKey(duckdbDialect),
      };
    },
  };
  const tally = new Tally();
  const repeats = new RepeatFilter();
  const facts = emptyFacts(1);
  let finder: KeywordFinder | undefined;
  for await (const chunk of streamRows(files, request, options, tally)) {
    for (const { title, text, bucket, repeatKey: key, ...review } of unpackRows<Row>(chunk)) {
      if (bucket === null || !repeats.isNew(key)) continue;
      finder ??= new KeywordFinder(bucketsOf(labelling()).length);
      setFacts(facts, 0, review);
      finder.add(title, textOf(text), bucket, facts, 0);
    }
  }
  if (!finder) throw noVotes(tally.counts(), labelling());
  return reportOf(tally.counts(), labelling(), finder.find(top), top);
}

function reportOf(
  data: ReadCounts | null,
  labels: Labelling,
  found: BucketKeywords[],
  top: number,
): KeywordsReport {
  const buckets = bucketsOf(labels).map((bucket, at) => ({
    ...bucket,
    reviews: found[at].reviews,
    keywords: found[at].keywords.slice(0, top),
  }));
  return { data, labels, buckets };
}
