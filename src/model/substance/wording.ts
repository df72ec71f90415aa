// The words in which the terminal and the page tell a person of a review's usefulness.
import { isContent } from '../../text/lexicons/function-words.js';
import type { Contribution } from '../explain.js';
import type { Score, Signs } from '../model.js';
import { PRESENT, SIGNS } from './signs.js';

const VERDICTS: [from: number, words: string][] = [
  [0.6, 'very useful'],
  [0.47, 'useful'],
  [0.34, 'of some use'],
  [0, 'of little use'],
];

export function verdictOf(usefulness: number): string {
  return VERDICTS.find(([from]) => usefulness >= from)?.[1] ?? '';
}

const SIGN_NAMES: Record<keyof Signs, string> = {
  use: 'says how it was used',
  specifics: 'gives specifics',
  balance: 'weighs both sides',
  comparison: 'compares it with another',
  advice: 'gives advice',
  offProduct: 'is not about the product',
  rant: 'is a rant',
};

export type Rated = Score & Required<Pick<Score, 'usefulness' | 'substance'>>;

/** False also where the language is unknown, and the usefulness is the vote forecast alone. */
export function isRated(score: Score): score is Rated {
  return score.usefulness !== undefined && score.notice === undefined;
}

export const OTHER_LANGUAGE =
  'Substance cannot be rated in this language, so usefulness is the forecast of votes alone.';

/** What a review does, as phrases that follow "It". */
export function signsShown({ signs }: Score): string[] {
  return SIGNS.filter((sign) => signs && signs[sign] > PRESENT).map((sign) => SIGN_NAMES[sign]);
}

/** "The" and "of it" move a forecast, but tell a writer nothing. */
export function isWorthShowing({ kind, name }: Contribution): boolean {
  return kind === 'trait' || isContent(name.replace('not … ', '').split(' / ')[0]);
}
