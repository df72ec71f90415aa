import { MOST_BUCKETS } from '../model/buckets.js';
import type { Dialect } from '../engine/dialect.js';
import { rowsOf } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { HelpfulError } from '../common/errors.js';
import type { Labelling } from '../model/buckets.js';
import { extraField } from '../reviews/fields/extras.js';
import { isMissing } from '../text/lexicons/plain-words.js';
import { flagSql, NO_AND_YES, numberSql, shareSql, TARGET } from './label-sql.js';

export interface TargetSettings {
  kind: string;
  target?: string;
  targetSplits?: number[];
  flags: string[];
}

/** A scale with no more steps than this, such as stars, has a bucket for each. */
const MOST_STEPS = 7;

/**
 * Works out from its values whether a target is a yes/no, a number or a class, and its buckets.
 * Returns nothing where there is no target.
 */
export async function targetLabelling(
  engine: Engine,
  relation: string,
  settings: TargetSettings,
): Promise<Labelling | undefined> {
  const { kind, target, targetSplits, flags } = settings;
  if (target === undefined) return undefined;
  const column = new ColumnValues(engine, relation, TARGET);
  const common = { minVotes: 1, target, ...(flags.length > 0 && { flags }) };
  for (const [at, flag] of flags.entries())
    await checkFlag(new ColumnValues(engine, relation, extraField(at + 1)), flag);

  const [values, words] = [await column.distinct(), await column.unreadBy(numberSql)];
  if (values.filter((value) => !isMissing(value)).length === 0)
    throw new HelpfulError(`The column "${target}" is empty.`, 'Name one that has values.');
  if (kind !== 'number' && (await column.unreadBy(flagSql)).length === 0)
    return { kind: 'class', splits: [], ...common, classes: NO_AND_YES };
  if (kind !== 'class' && words.length === 0)
    return { kind: 'number', ...common, ...(await numberBuckets(column, target, targetSplits)) };
  if (kind === 'number' || (kind !== 'class' && (await column.isMostlyNumbers()))) {
    throw new HelpfulError(
      `The column "${target}" has values that are not numbers, such as "${words[0].slice(0, 40)}".`,
      'Mend or empty those, or give --labels class to take each value for a class.',
    );
  }
  // Among words, "None" is as good a class as any.
  const classes = values.filter((value) => !isMissing(value) || /^none$/i.test(value));
  if (classes.length === 1) throw hasOneValue(target);
  if (classes.length <= MOST_BUCKETS) return { kind: 'class', splits: [], ...common, classes };
  throw new HelpfulError(
    `The column "${target}" has more than ${MOST_BUCKETS} different values.`,
    'A target is a number, a yes/no, or one of a few classes. Merge its rare values.',
  );
}

async function checkFlag(column: ColumnValues, name: string): Promise<void> {
  const stray = (await column.unreadBy(shareSql)).at(0);
  if (stray === undefined && (await column.distinct()).length > 0) return;
  throw new HelpfulError(
    stray === undefined
      ? `No file has values in a column "${name}".`
      : `The column "${name}" has values like "${stray.slice(0, 40)}", not yes, no or a share from 0 to 1.`,
    'Correct labels.flags, or that column.',
  );
}

async function numberBuckets(
  column: ColumnValues,
  target: string,
  targetSplits?: number[],
): Promise<Pick<Labelling, 'splits' | 'classes'>> {
  const steps = await column.lowestNumbers(MOST_STEPS + 1);
  if (steps.length === 1) throw hasOneValue(target);
  const { low, first, second, high } = await column.thirds();
  if (targetSplits) {
    const [start, end] = [targetSplits[0], targetSplits[targetSplits.length - 1]];
    return { splits: [Math.min(low, start), ...targetSplits.slice(1, -1), Math.max(high, end)] };
  }
  if (steps.length <= MOST_STEPS) return { splits: [...steps, high], classes: steps.map(String) };
  return { splits: [...new Set([low, first ?? high, second ?? first ?? high]), high] };
}

function hasOneValue(target: string): HelpfulError {
  return new HelpfulError(
    `The column "${target}" has only one value, so there is nothing to learn.`,
    'Add reviews that have others.',
  );
}

/** Questions about the values of one column. */
class ColumnValues {
  private readonly number: string;

  constructor(
    private readonly engine: Engine,
    private readonly relation: string,
    private readonly column: string,
  ) {
    this.number = numberSql(column);
  }

  /** In order. There are more than MOST_BUCKETS if there are too many to list. */
  async distinct(condition = 'TRUE'): Promise<string[]> {
    const { engine, relation, column } = this;
    const rows = await rowsOf<{ given: string }>(
      engine,
      `SELECT DISTINCT ${column} AS given FROM ${relation} WHERE ${column} IS NOT NULL AND ${condition} ORDER BY 1 LIMIT ${2 * MOST_BUCKETS}`,
    );
    return rows.map(({ given }) => given);
  }

  async unreadBy(read: (value: string, sql: Dialect) => string): Promise<string[]> {
    const others = await this.distinct(`${read(this.column, this.engine.dialect)} IS NULL`);
    return others.filter((value) => !isMissing(value));
  }

  async isMostlyNumbers(): Promise<boolean> {
    const [{ numbers, total }] = await rowsOf<Record<string, number>>(
      this.engine,
      `SELECT count(${this.number}) AS numbers, count(${this.column}) AS total FROM ${this.relation}`,
    );
    return numbers > total / 2;
  }

  async lowestNumbers(count: number): Promise<number[]> {
    const rows = await rowsOf<{ given: number }>(
      this.engine,
      `SELECT DISTINCT given FROM (${this.numbers()}) AS numbers ORDER BY 1 LIMIT ${count}`,
    );
    return rows.map(({ given }) => given);
  }

  /** The ends, and the lowest values that have a third and two thirds of the rows below them. */
  async thirds(): Promise<
    Record<'low' | 'high', number> & Record<'first' | 'second', number | null>
  > {
    const [row] = await rowsOf<Awaited<ReturnType<ColumnValues['thirds']>>>(
      this.engine,
      `SELECT min(given) AS low, max(given) AS high,
        min(CASE WHEN 3 * below >= total THEN given END) AS first,
        min(CASE WHEN 3 * below >= 2 * total THEN given END) AS second
      FROM (SELECT given, rank() OVER (ORDER BY given) - 1 AS below, count(*) OVER () AS total
        FROM (${this.numbers()}) AS numbers) AS ranked`,
    );
    return row;
  }

  private numbers(): string {
    return `SELECT ${this.number} AS given FROM ${this.relation} WHERE ${this.number} IS NOT NULL`;
  }
}
