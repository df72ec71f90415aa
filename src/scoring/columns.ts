import type { ModelInfo } from '../model/model.js';
import { SIGNS } from '../model/substance/signs.js';

export type ColumnType = 'STRING' | 'INT' | 'DOUBLE' | 'LIST' | { numbers: readonly string[] };

export interface RowShape {
  model: ModelInfo;
  /** The rows are predictions, with the true bucket and the votes or the target beside. */
  hasTruth: boolean;
}

/**
 * The columns of a file of scores. `first` are those that every model gives, which keep their
 * places, so that a program that reads them by position goes on working.
 */
export function scoreColumns({
  model,
  hasTruth,
}: RowShape): Record<'first' | 'truth' | 'later', Record<string, ColumnType>> {
  const isNumber = model.labelKind === 'number';
  return {
    first: {
      id: 'STRING',
      productId: 'STRING',
      bucket: 'INT',
      label: 'STRING',
      probabilities: 'LIST',
      score: 'DOUBLE',
      warning: 'STRING',
    },
    truth: hasTruth
      ? { actual: 'INT', actualLabel: 'STRING', helpfulVotes: 'INT', totalVotes: 'INT' }
      : {},
    later: {
      ...(model.ratesSubstance && {
        usefulness: 'DOUBLE',
        substance: 'DOUBLE',
        signs: { numbers: SIGNS },
        notice: 'STRING',
      }),
      ...(isNumber && { value: 'DOUBLE' }),
      ...(isNumber && hasTruth && { actualValue: 'DOUBLE' }),
      ...(model.flags && { flags: { numbers: model.flags } }),
    },
  };
}

/** Each column's name and SQL type, given an engine's way to write a list and a struct of doubles. */
export function sqlColumns(
  shape: RowShape,
  list: string,
  struct: (names: readonly string[]) => string,
): [name: string, type: string][] {
  return Object.values(scoreColumns(shape))
    .flatMap((columns) => Object.entries(columns))
    .map(([name, type]) => [
      name,
      type === 'LIST' ? list : typeof type === 'string' ? type : struct(type.numbers),
    ]);
}
