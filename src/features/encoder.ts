import { textTraitNames } from './analyzer.js';
import type { Analysis, TextRules } from './analyzer.js';
import type { Facts } from './facts.js';
import { isFamiliar } from './familiarity.js';
import type { Familiar } from './familiarity.js';
import { groupsOf } from './groups.js';
import { HISTORY, historyTraits } from './history.js';
import type { History } from './history.js';
import type { Linear } from './linear.js';
import { joinDense } from './matrix.js';
import type { DenseMatrix } from './matrix.js';
import type { Features } from './projection.js';
import type { FeatureSettings } from './settings.js';
import { linearTraits, stackTraits } from './stack.js';
import type { Stack } from './stack.js';
import { COVERAGE, TermWeigher, VARIETY } from './tf-idf.js';
import type { Vocabulary, Weighted } from './tf-idf.js';

/** All that is learnt from the training rows before a trainer sees them. */
export interface Encoding extends TextRules {
  settings: FeatureSettings;
  vocabulary: Vocabulary;
  stack: Stack | null;
  topics: Linear | null;
  history: History | null;
  familiar: Familiar | null;
  /** The hashes of the training rows' usual words. */
  knownWords: Int32Array;
  /** Each trait's median, from which explanations start. */
  typicalTraits: Float32Array;
}

/** The traits that are learnt. Those from votes are computed out of fold for training rows. */
export interface Learnt {
  history?: DenseMatrix;
  stack?: DenseMatrix;
  topics?: DenseMatrix;
}

/** Traits come in this order: those of the text, stars, context, the stack's outputs, and topics. */
export function traitNames(
  settings: FeatureSettings,
): Record<'text' | 'stars' | 'context', string[]> {
  const { words, shape, variety, stars, date, history } = groupsOf(settings);
  return {
    text: [
      ...textTraitNames(settings),
      ...((words && shape) || variety ? COVERAGE : []),
      ...(variety ? VARIETY : []),
    ],
    stars: stars ? ['stars'] : [],
    context: [...(date ? ['date'] : []), ...(history ? HISTORY : [])],
  };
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
  readonly weigher: TermWeigher;

  constructor(private readonly encoding: Encoding) {
    this.weigher = new TermWeigher(encoding.vocabulary, encoding.settings.terms);
  }

  /** The analysis is used up. */
  encode({ counts, traits }: Pick<Analysis, 'counts' | 'traits'>, facts: Facts): Features {
    const { settings, stack, topics, history, familiar } = this.encoding;
    const weighted = this.weigher.weigh(counts);
    const text = { terms: weighted.terms, traits: textTraits(settings, traits, weighted) };
    const learnt = {
      history: history ? historyTraits(history, facts) : undefined,
      stack: stack ? stackTraits(stack, text.terms, text.traits) : undefined,
      topics: topics ? linearTraits(topics, text.terms) : undefined,
    };
    const hasContext = (row: number): boolean =>
      familiar !== null && isFamiliar(familiar, facts, row);
    return assemble(settings, text, facts, learnt, hasContext);
  }
}
