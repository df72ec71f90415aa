import { sum } from '../math/sum.js';
import { SENTIMENT, textTraitNames } from './text/vectorizer.js';
import type { TextVectors, TextRules } from './text/vectorizer.js';
import { encodeColumn, widthOf } from './columns.js';
import type { ColumnValue, OwnColumn } from './columns.js';
import type { Facts } from './facts.js';
import { isFamiliar } from './familiarity.js';
import type { Familiar } from './familiarity.js';
import { groupsOf } from './groups.js';
import { HISTORY, historyTraits } from './history.js';
import type { History } from './history.js';
import type { Linear } from './linear.js';
import { joinDense } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';
import type { Features } from './projection.js';
import type { FeatureSettings } from './settings.js';
import { linearTraits, stackTraits } from './stack.js';
import type { Stack } from './stack.js';
import { COVERAGE, TfIdfTransformer, VARIETY } from './text/tf-idf.js';
import type { Vocabulary, Weighted } from './text/tf-idf.js';

/** All that is learnt from the training rows before a trainer sees them. */
export interface Encoding extends TextRules {
  settings: FeatureSettings;
  vocabulary: Vocabulary;
  stack: Stack | null;
  topics: Linear | null;
  history: History | null;
  familiar: Familiar | null;
  columns: OwnColumn[];
  /** The hashes of the training rows' usual words. */
  knownWords: Int32Array;
  /** Each trait's median, from which explanations start. */
  typicalTraits: Float32Array;
}

/** The traits that are learnt. Those from votes are computed out of fold for training rows. */
export interface Learnt {
  own: DenseMatrix[];
  history?: DenseMatrix;
  stack?: DenseMatrix;
  topics?: DenseMatrix;
}

/** Some traits under the name that people know them by. */
export interface TraitGroup {
  name: string;
  group: string;
  traits: number[];
  /** The terms belong to it too. */
  hasTerms?: boolean;
}

export function textNames(settings: FeatureSettings): string[] {
  const { words, shape, variety } = groupsOf(settings);
  return [
    ...textTraitNames(settings),
    ...((words && shape) || variety ? COVERAGE : []),
    ...(variety ? VARIETY : []),
  ];
}

/** A stack sums up a list of numbers as it does the words, so trainers are spared its length. */
export function isStacked(column: OwnColumn, settings: FeatureSettings): boolean {
  return column.kind === 'list' && groupsOf(settings).stack;
}

/** Every trait, in order: the text's, the own columns', stars, context, the stack's, and topics. */
export function traitGroups({ settings, columns, stack, topics }: Encoding): TraitGroup[] {
  const { words, stars, date, history } = groupsOf(settings);
  let next = 0;
  const take = (name: string, group: string, width = 1): TraitGroup => ({
    name,
    group,
    traits: Array.from({ length: width }, () => next++),
  });
  const wordsName = [
    'words',
    ...columns.filter((column) => isStacked(column, settings)).map(({ name }) => name),
  ].join(' and ');
  return [
    ...textNames(settings).map((name) =>
      take(name, SENTIMENT.includes(name) ? 'sentiment' : 'shape'),
    ),
    ...columns.map((column) =>
      isStacked(column, settings)
        ? take(`has ${column.name}`, wordsName)
        : take(column.name, column.name, widthOf(column)),
    ),
    ...(stars ? [take('stars', 'stars')] : []),
    ...(date ? [take('date', 'date')] : []),
    ...(history
      ? HISTORY.map((name) =>
          take(name, `${/^(category|reviewer)/.exec(name)?.[0] ?? 'product'} history`),
        )
      : []),
    ...(words
      ? [{ ...take(wordsName, wordsName, stack?.intercepts.length ?? 0), hasTerms: true }]
      : []),
    ...(topics ? [take('topics', wordsName, topics.intercepts.length)] : []),
  ];
}

/** Parts the own columns' numbers into traits, and the lists that go to the stack. */
export function splitColumns(
  settings: FeatureSettings,
  columns: readonly OwnColumn[],
  blocks: readonly DenseMatrix[],
): Record<'traits' | 'lists', DenseMatrix[]> {
  const presence = ({ width, values }: DenseMatrix): DenseMatrix => ({
    width: 1,
    values: values.filter((_, at) => at % width === 0).map((value) => Number(!Number.isNaN(value))),
  });
  return {
    traits: blocks.map((block, at) => (isStacked(columns[at], settings) ? presence(block) : block)),
    lists: blocks.filter((_, at) => isStacked(columns[at], settings)),
  };
}

/** What a stack reads beside the terms. For a target, that includes the traits of the text. */
export function stackInputs(
  { terms, traits }: Features,
  lists: readonly DenseMatrix[],
  readsText: boolean,
): DenseMatrix {
  return joinDense(terms.starts.length, [...(readsText ? [traits] : []), ...lists]);
}

/** The traits of the text alone, in the order of their names. */
export function textTraits(
  settings: FeatureSettings,
  traits: DenseMatrix,
  weighted: Weighted,
): DenseMatrix {
  const { words, shape, variety } = groupsOf(settings);
  return joinDense(weighted.terms.starts.length, [
    traits,
    ...((words && shape) || variety ? [weighted.coverage] : []),
    ...(variety ? [weighted.variety] : []),
  ]);
}

/** Joins the blocks of traits. The context is left missing in rows that don't `hasContext`. */
export function assemble(
  settings: FeatureSettings,
  text: Features,
  facts: Facts,
  learnt: Learnt,
  hasContext: (row: number) => boolean,
): Features {
  const { stars, date } = groupsOf(settings);
  const rows = text.terms.starts.length;
  const single = (values: Float64Array): DenseMatrix => ({
    width: 1,
    values: new Float32Array(values),
  });
  const blocks = [
    text.traits,
    ...learnt.own,
    stars && single(facts.stars),
    date && single(facts.day),
    learnt.history,
    learnt.stack,
    learnt.topics,
  ];
  const traits = joinDense(
    rows,
    blocks.filter((block) => typeof block === 'object'),
  );
  const contextEnd = traits.width - (learnt.stack?.width ?? 0) - (learnt.topics?.width ?? 0);
  const contextStart = contextEnd - Number(date) - (learnt.history?.width ?? 0);
  for (let row = 0; contextStart < contextEnd && row < rows; row++) {
    if (!hasContext(row))
      traits.values.fill(NaN, row * traits.width + contextStart, row * traits.width + contextEnd);
  }
  return { terms: text.terms, traits };
}

/** The linear maps of the terms whose outputs are the last traits. */
export function termMapsOf({ stack, topics }: Encoding): Linear[] {
  return [stack, topics].filter((map) => map !== null);
}

/** Turns analysed reviews that were not trained on into features. */
export class Encoder {
  readonly tfIdf: TfIdfTransformer;

  constructor(private readonly encoding: Encoding) {
    this.tfIdf = new TfIdfTransformer(encoding.vocabulary, encoding.settings.terms);
  }

  /** The vectors are used up. */
  encode(
    { counts, traits }: Pick<TextVectors, 'counts' | 'traits'>,
    facts: Facts,
    valuesOf: (column: string) => readonly ColumnValue[],
  ): Features {
    const { settings, stack, topics, history, familiar, columns } = this.encoding;
    const weighted = this.tfIdf.weigh(counts);
    const text = { terms: weighted.terms, traits: textTraits(settings, traits, weighted) };
    const own = splitColumns(
      settings,
      columns,
      columns.map((column) => encodeColumn(column, valuesOf(column.name))),
    );
    const readsText = (stack?.dense?.means.length ?? 0) > sum(own.lists.map(({ width }) => width));
    const learnt = {
      own: own.traits,
      history: history ? historyTraits(history, facts) : undefined,
      stack: stack
        ? stackTraits(stack, text.terms, stackInputs(text, own.lists, readsText))
        : undefined,
      topics: topics ? linearTraits(topics, text.terms) : undefined,
    };
    const hasContext = (row: number): boolean =>
      familiar !== null && isFamiliar(familiar, facts, row);
    return assemble(settings, text, facts, learnt, hasContext);
  }
}
