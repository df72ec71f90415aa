const CACHED_WORDS = 200_000;
/** Shorter words have too many neighbours to guess among. */
const CORRECTABLE = /^[a-z]{5,14}$/;

export type Rewrite = (word: string) => string;

/**
 * Corrects a word to the commonest one in `dictionary` that is an edit away, then stems it.
 * Returns nothing if neither is asked for.
 */
export async function loadRewrite(
  stems: boolean,
  dictionary: readonly string[],
): Promise<Rewrite | undefined> {
  if (!stems && dictionary.length === 0) return undefined;
  const correct = dictionary.length > 0 ? await loadCorrector(dictionary) : undefined;
  const stemmer = stems
    ? (await import('natural/lib/natural/stemmers/porter_stemmer.js')).default
    : undefined;
  const cache = new Map<string, string>();
  return (word) => {
    let result = cache.get(word);
    if (result !== undefined) return result;
    result = correct?.(word) ?? word;
    if (stemmer && /^[a-z]{3,30}$/.test(result)) result = stemmer.stem(result);
    if (cache.size === CACHED_WORDS) cache.clear();
    cache.set(word, result);
    return result;
  };
}

/** `dictionary` has the commonest word first. */
async function loadCorrector(dictionary: readonly string[]): Promise<Rewrite> {
  const { default: Spellcheck } = await import('natural/lib/natural/spellcheck/spellcheck.js');
  const checker = new Spellcheck(dictionary);
  const ranks = new Map(dictionary.map((word, rank) => [word, rank]));
  const rankOf = (word: string): number => ranks.get(word) ?? Infinity;
  return (word) => {
    if (ranks.has(word) || !CORRECTABLE.test(word)) return word;
    return (
      checker
        .getCorrections(word, 1)
        .sort((a, b) => rankOf(a) - rankOf(b))
        .at(0) ?? word
    );
  };
}
