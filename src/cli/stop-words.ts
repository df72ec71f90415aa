import { readFile } from 'node:fs/promises';
import { accessing } from '../files/file-error.js';
import { decodeText } from '../reviews/bytes/encoding.js';
import type { StopWords } from '../text/stop-words.js';

export const STOP_WORDS_HELP = 'english, none, or a file of words';

export async function stopWordsOf(choice?: string): Promise<StopWords | undefined> {
  if (choice === undefined || choice === 'english' || choice === 'none') return choice;
  const text = await decodeText(await accessing('read', choice, () => readFile(choice)));
  return text.split(/[\s,]+/).filter(Boolean);
}
