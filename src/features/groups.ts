import type { FeatureSettings } from './settings.js';

/** The fields that a model may read. Votes are not among them, so they can't leak in. */
export interface ReviewInput {
  text: string;
  title?: string | null;
  /** From 1 to 5. */
  stars?: number | null;
  /** YYYY-MM-DD. */
  date?: string | null;
  productId?: string | null;
  reviewerId?: string | null;
  category?: string | null;
}

export type Groups = Record<
  'words' | 'stack' | 'topics' | 'shape' | 'variety' | 'sentiment' | 'stars' | 'date' | 'history',
  boolean
>;

/** The groups of features that are switched on and that `inputs` allows. */
export function groupsOf(settings: FeatureSettings): Groups {
  const { inputs, words, stack, shape, sentiment, stars, date, history } = settings;
  return {
    words,
    stack: words && stack,
    topics: words && settings.topics > 0,
    shape,
    variety: words && settings.variety,
    sentiment,
    stars: stars && inputs !== 'text',
    date: date && inputs === 'all',
    history: history && inputs === 'all',
  };
}

export function fieldsRead(settings: FeatureSettings): (keyof ReviewInput)[] {
  const { stars, date, history } = groupsOf(settings);
  const isRead = {
    text: true,
    title: settings.terms.title,
    stars,
    date: date || history,
    productId: date || history,
    reviewerId: history,
    category: date || history,
  };
  return (Object.keys(isRead) as (keyof ReviewInput)[]).filter((field) => isRead[field]);
}
