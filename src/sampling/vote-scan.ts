import type { Dialect } from '../engine/dialect.js';
import { asColumns } from '../engine/engine.js';
import type { Engine, Scan } from '../engine/engine.js';
import { repeatKey } from '../engine/repeats.js';
import { fieldsRead } from '../features/groups.js';
import type { ReviewInput } from '../features/groups.js';
import type { WorkingFolder } from '../system/temporary.js';
import { extraFields, featureExtras } from '../reviews/fields/extras.js';
import type { LabelNeeds } from './label-sql.js';
import type { Field } from '../common/review.js';
import { hasVoteTotals } from '../reviews/source.js';
import { labelNeeds } from './label-sql.js';
import type { Recipe } from '../recipes/recipe.js';
import type { SampledInputs } from './sample.js';

export interface VoteScan {
  seed: number;
  /** The fields to keep beside the votes. A bad value in one of them rejects its row. */
  fields: readonly Field[];
  /** Fields that are kept too, but never reject a row. */
  uncheckedFields: readonly Field[];
  /** Whether rows with no votes will be needed although their file has totals. */
  keepsUnvoted: boolean;
  /** Where texts may wait until they are needed. Without it, they are in the relation. */
  workingFolder?: WorkingFolder;
  needs: LabelNeeds;
}

/** Scans for votes. Each row gets `repeatKey`, and `sortKey`: its place in a seeded random order. */
export function scanVotes(
  engine: Engine,
  relation: string,
  files: readonly string[],
  request: VoteScan,
): Promise<Scan> {
  const { fields, uncheckedFields, seed, keepsUnvoted, workingFolder, needs } = request;
  const votes = ['helpfulVotes', 'totalVotes'] as const;
  return engine.scan(relation, files, {
    ...needs,
    checked: [...fields, ...needs.checked],
    leavesText: workingFolder && { workingFolder, neededWhere: 'sortKey IS NOT NULL' },
    columns(source) {
      const ifVoted = (sql: string): string =>
        hasVoteTotals(source) && !keepsUnvoted ? `CASE WHEN totalVotes > 0 THEN ${sql} END` : sql;
      return {
        ...Object.fromEntries(
          [...fields, ...uncheckedFields].map((field) => [field, ifVoted(field)]),
        ),
        ...asColumns(votes),
        ...asColumns(extraFields(needs.extras)),
        text: ifVoted('text'),
        repeatKey: ifVoted(repeatKey(engine.dialect)),
        sortKey: ifVoted(sortKeySql(engine.dialect, seed)),
      };
    },
  });
}

/** It depends only on the review and the seed, and so not on row order, threads or the engine. */
function sortKeySql(sql: Dialect, seed: number): string {
  const orEmpty = (value: string): string => `coalesce(CAST(${value} AS STRING), '')`;
  // A reviewer, a length and an opening tell reviews apart at a fifth of the cost of the whole text.
  const identity = `CASE WHEN reviewerId IS NOT NULL AND ${sql.byteLength('text')} > 0
    THEN concat('${seed}:', reviewerId, ':', CAST(${sql.byteLength('text')} AS STRING), ':', substr(text, 1, 20))
    ELSE concat('${seed}:', text, ${['date', 'title', 'reviewerId'].map(orEmpty).join(', ')}) END`;
  return sql.digestOrder(identity);
}

function inputFields({ features, sampling }: Recipe): (keyof ReviewInput)[] {
  const byCategory = sampling.some(({ balance }) => balance === 'weightByCategory');
  return [...features.flatMap(fieldsRead), ...(byCategory ? ['category' as const] : [])];
}

/** Keywords allow for these, whatever the model may read. */
const KEYWORD_FIELDS = ['productId', 'stars'] as const;

/** What is brought out of the engine for each sampled review. */
export function sampledInputs(recipe: Recipe): SampledInputs {
  return {
    fields: [...new Set([...inputFields(recipe), ...KEYWORD_FIELDS])],
    columns: [...new Set(recipe.features.flatMap(({ columns }) => columns))],
  };
}

export function voteScanFor(recipe: Recipe): VoteScan {
  const splitFields = recipe.sampling.flatMap(({ splitBy }): Field[] =>
    splitBy === 'time' ? ['date'] : splitBy === 'product' ? ['productId'] : [],
  );
  const peerFields = recipe.labels.flatMap(({ kind }): Field[] =>
    kind === 'relative' ? ['productId', 'date'] : [],
  );
  return {
    seed: recipe.seed,
    fields: [...new Set([...inputFields(recipe), ...splitFields, ...peerFields])],
    uncheckedFields: KEYWORD_FIELDS,
    keepsUnvoted: recipe.labels.some(
      ({ kind, target }) => kind === 'upvotes' || kind === 'relative' || target !== undefined,
    ),
    needs: labelNeeds(recipe.labels[0], featureExtras(sampledInputs(recipe).columns, true)),
  };
}
