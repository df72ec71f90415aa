import { UsageError } from '../../common/errors.js';
import { suggest } from '../../common/suggest.js';

/** `none`, a language by its English name or its three-letter code, or the words themselves. */
export type StopWords = string | readonly string[];

/** The lists of the `stopword` package, by each of their names. */
async function loadLanguages(): Promise<Map<string, string[]>> {
  const names = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });
  const lists = Object.entries(await import('stopword')).filter(([code]) =>
    /^[a-z]{3}([A-Z]|$)/.test(code),
  );
  const languages = new Map<string, string[]>();
  // A variant such as porBr comes first, so that the language itself keeps the name.
  for (const [code, words] of lists.toSorted(([a], [b]) => b.length - a.length) as [
    string,
    string[],
  ][]) {
    languages.set(code.toLowerCase(), words);
    languages.set((names.of(code.slice(0, 3)) ?? code).toLowerCase().split(' ')[0], words);
  }
  return languages;
}

export async function isLanguage(name: string): Promise<boolean> {
  return name === 'none' || name === 'english' || (await loadLanguages()).has(name.toLowerCase());
}

export async function listStopWords(choice: StopWords): Promise<string[]> {
  if (typeof choice !== 'string') return choice.map((word) => word.toLowerCase());
  if (choice === 'none') return [];
  if (choice === 'english') return [...(await import('stopword')).eng];
  const languages = await loadLanguages();
  const words = languages.get(choice.toLowerCase());
  if (words) return words.map((word) => word.toLowerCase());
  throw new UsageError(
    `There are no stop words for "${choice}".`,
    suggest(
      choice,
      [...languages.keys()].filter(({ length }) => length > 3),
    ),
  );
}
