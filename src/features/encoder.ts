import { textTraitNames } from './analyzer.js';
import type { Analysis, TextRules } from './analyzer.js';
import type { Facts } from './facts.js';
import { isFamiliar } from './familiarity.js';
import type { Familiar } from './familiarity.js';
import { groupsOf } from './groups.js';
import { HISTORY, historyTraits } from './history.js';
import type { History } from './history.js';
import { applyLinear } from './linear.js';
import type { Linear } from './linear.js';
import { joinDense } from './matrix.js';
import type { DenseMatrix, SparseMatrix } from './matrix.js';
import type { Features } from './projection.js';
import type { FeatureSettings } from './settings.js';
import { COVERAGE, TermWeigher } from './tf-idf.js';
import type { Vocabulary, Weighted } from './tf-idf.js';

/** All that is learnt from the training rows before a trainer sees them. */
export interface Encoding extends TextRules {
  settings: FeatureSettings;
  vocabulary: Vocabulary;
  /** A linear model of the terms, whose outputs are traits for the trainer. */
  stack: Linear | null;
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
  const { words, shape, stars, date, history } = groupsOf(settings);
  return {
    text: [...textTraitNames(settings), ...(words && shape ? COVERAGE : [])],
    stars: stars ? ['stars'] : [],
    context: [...(date ? ['date'] : []), ...(history ? HISTORY : [])],
  };
}

/** Joins the blocks of traits. The context is left missing in rows that don't `hasContext`. */
export function assemble(
  settings: FeatureSettings,
  text: { traits: DenseMatrix } & Weighted,
  facts: Facts,
  learnt: Learnt,
  hasContext: (row: number) => boolean,
): Features {
  const { words, shape, stars, date } = groupsOf(settings);
  const rows = text.terms.starts.length;
  const single = (values: Float64Array): DenseMatrix => ({
    width: 1,
    values: new Float32Array(values),
  });
  const blocks = [
    text.traits,
    words && shape && text.coverage,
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

export function linearTraits(linear: Linear, terms: SparseMatrix): DenseMatrix {
  return { width: linear.intercepts.length, values: new Float32Array(applyLinear(linear, terms)) };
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
    const learnt = {
      history: history ? historyTraits(history, facts) : undefined,
      stack: stack ? linearTraits(stack, weighted.terms) : undefined,
      topics: topics ? linearTraits(topics, weighted.terms) : undefined,
    };
    const hasContext = (row: number): boolean =>
      familiar !== null && isFamiliar(familiar, facts, row);
    return assemble(settings, { traits, ...weighted }, facts, learnt, hasContext);
  }
}
