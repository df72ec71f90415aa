import type { Polarities } from '../sentiment.js';

/** The single words of AFINN-165 (Nielsen, 2011), as `natural` ships it. */
export async function loadPolarities(): Promise<Polarities> {
  const { default: Vectorizer } =
    await import('natural/lib/natural/sentiment/SentimentAnalyzer.js');
  const { vocabulary } = new Vectorizer('English', undefined, 'afinn');
  return Object.entries(vocabulary).filter(([word]) => /^[a-z]+$/.test(word));
}
