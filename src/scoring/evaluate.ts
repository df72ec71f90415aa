import { duckdbDialect } from '../engine/dialect.js';
import type { EngineOptions, ScanRequest } from '../engine/engine.js';
import { streamRows } from '../engine/stream.js';
import { spearman } from '../evaluation/correlation.js';
import { evaluatePredictions } from '../evaluation/evaluation.js';
import type { Evaluation } from '../evaluation/evaluation.js';
import { surest } from '../evaluation/mistakes.js';
import type { Mistake } from '../evaluation/mistakes.js';
import { pickPredictions } from '../evaluation/predictions.js';
import { rankingQuality } from '../evaluation/ranking.js';
import type { RankingQuality } from '../evaluation/ranking.js';
import { mixedKinds, noVotes } from '../sampling/labels.js';
import { rowsWhere } from '../math/matrix.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import { parseLines } from '../common/json-lines.js';
import { isOrdered } from '../model/buckets.js';
import type { LabelKind } from '../model/buckets.js';
import { findSeen } from '../model/fingerprint.js';
import type { ModelInfo, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import { Tally } from '../reviews/rejects.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { hasVoteTotals } from '../reviews/source.js';
import { flagColumns, labelNeeds, labelSql } from '../sampling/label-sql.js';
import type { Judged, Prediction } from './chunk-tasks.js';
import { scorerFor } from '../system/load-model.js';
import type { ModelOption } from '../system/load-model.js';
import { ScoringPool } from './pool.js';
import { requestFor } from './score.js';

export interface EvaluateOptions extends ModelOption, EngineOptions, Pick<ScoreOptions, 'natural'> {
  /** Told of each evaluated row, in input order. */
  onPrediction?: (prediction: Prediction) => void;
}

interface Agreement {
  model: ModelInfo;
  data: ReadCounts & { unvoted: number };
  /** Whether the probabilities are under the natural shares. */
  natural: boolean;
  /** What the reviews' votes give. */
  labelKind: LabelKind;
  rows: number;
  /** Spearman's correlation of the score with the helpful share, or with the upvotes. */
  rankCorrelation: number | null;
  /** The order within products; null where no product has enough reviews. */
  ranking: RankingQuality | null;
  /** How many of the rows the model was trained on. Null for format 1, which can't tell. */
  seenInTraining: number | null;
  /** The figures for the other rows, where there are both kinds. */
  unseen: Evaluation | null;
  mistakes: Mistake[];
}

/** A model of vote ratios has no true buckets in data with only upvotes, and so no accuracy. */
export type EvaluateReport = Agreement &
  (Evaluation | Partial<Record<Exclude<keyof Evaluation, 'rows'>, undefined>>);

/**
 * Tests a model on every labelled review in the files.
 */
export async function evaluate(
  files: Files,
  options: EvaluateOptions = {},
): Promise<EvaluateReport> {
  const { onPrediction } = options;
  const run = evaluateLines(files, await scorerFor(options.model), {
    ...options,
    listsRows: onPrediction !== undefined,
  });
  for await (const lines of run.lines)
    for (const prediction of parseLines<Prediction>(lines)) onPrediction?.(prediction);
  return run.report();
}

/** `report` is ready when `lines`, the rows' predictions as JSON Lines, have been read. */
export function evaluateLines(
  files: Files,
  scorer: Scorer,
  options: EvaluateOptions & { listsRows: boolean },
): { lines: AsyncIterable<string>; report: () => EvaluateReport } {
  const { labelling, fingerprint } = scorer.pipeline;
  const tally = new Tally();
  const firstOfKind: Partial<Record<LabelKind, string>> = {};
  const needs = labelNeeds(labelling);
  const base = requestFor(
    scorer,
    [...needs.checked],
    ['date', 'helpfulVotes', 'totalVotes'],
    needs.extras,
  );
  // A relative label needs all of a product's reviews at once, so only the order is compared.
  const isRelative = labelling.kind === 'relative';
  const label = isRelative
    ? { measure: 'NULL', bucket: 'NULL' }
    : labelSql(labelling, duckdbDialect);
  const request: ScanRequest = {
    ...needs,
    checked: base.checked,
    extras: base.extras,
    columns(source) {
      const isUpvoted = isRelative || (labelling.kind === 'ratio' && !hasVoteTotals(source));
      firstOfKind[isUpvoted ? 'upvotes' : labelling.kind] ??= source.summary.file;
      const { ratio, upvotes } = firstOfKind;
      if (ratio && upvotes) throw mixedKinds(ratio, upvotes, 'Evaluate them one at a time.');
      return {
        ...base.columns(source),
        ...label,
        ...flagColumns(labelling, duckdbDialect),
        text: isUpvoted ? 'text' : `CASE WHEN ${label.measure} IS NULL THEN '' ELSE text END`,
        isUpvoted: String(isUpvoted),
      };
    },
  };
  const judged: Judged = {
    probabilities: [],
    labels: [],
    votes: [],
    gains: [],
    ratios: [],
    scores: [],
    usefulness: [],
    actualFlags: [],
    flagProbabilities: [],
    products: [],
    days: [],
    lengths: [],
    keys: [],
  };
  let mistakes: Mistake[] = [];

  async function* lines(): AsyncGenerator<string> {
    const paths = listOf(files);
    const chunks = streamRows(paths, request, options, tally);
    const { natural, listsRows } = options;
    for await (const result of new ScoringPool(scorer, options).map('judge', paths, chunks, {
      natural,
      listsRows,
    })) {
      for (const name of Object.keys(judged) as (keyof Judged)[])
        for (const value of result.columns[name]) judged[name].push(value);
      mistakes = surest([...mistakes, ...result.mistakes]);
      yield result.lines;
    }
    if (judged.labels.length === 0) throw noVotes(tally.counts(), labelling);
  }

  const report = (): EvaluateReport => {
    const counts = tally.counts();
    const labelKind = firstOfKind.upvotes ? 'upvotes' : labelling.kind;
    const rows = judged.labels.length;
    // A gain must not be negative, as a number may be.
    const gains = labelKind === 'number' ? judged.ratios : judged.gains;
    const predictions = {
      ...judged,
      classes: scorer.info.buckets.length,
      probabilities: Float64Array.from(judged.probabilities),
      flags: labelling.flags && {
        actual: judged.actualFlags,
        probabilities: Float64Array.from(judged.flagProbabilities),
      },
    };
    const hasBuckets = labelKind === labelling.kind;
    const seen = fingerprint && findSeen(fingerprint, judged.keys);
    const unseen = rowsWhere(rows, (row) => !seen?.[row]);
    if (unseen.length < rows)
      options.onWarning?.(
        `The model was trained on ${rows - unseen.length} of these ${rows} reviews, which flatters its figures.`,
      );
    const hasBothKinds = unseen.length > 0 && unseen.length < rows;
    return {
      ...(hasBuckets ? evaluatePredictions(predictions, labelling) : { rows }),
      seenInTraining: seen ? rows - unseen.length : null,
      unseen:
        hasBuckets && hasBothKinds
          ? evaluatePredictions(pickPredictions(predictions, unseen), labelling)
          : null,
      mistakes: hasBuckets ? mistakes : [],
      rankCorrelation: isOrdered(labelling) ? spearman(judged.scores, judged.gains) : null,
      ranking: isOrdered(labelling) ? rankingQuality({ ...judged, gains }) : null,
      labelKind,
      natural: options.natural ?? false,
      data: { ...counts, unvoted: counts.accepted - rows },
      model: scorer.info,
    };
  };
  return { lines: lines(), report };
}
