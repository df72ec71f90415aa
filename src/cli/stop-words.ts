import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { accessing } from '../system/file-error.js';
import { decodeText } from '../reviews/bytes/encoding.js';
import { isLanguage } from '../text/lexicons/stop-words.js';
import type { StopWords } from '../text/lexicons/stop-words.js';

export const STOP_WORDS_HELP = 'a language such as english, none, or a file of words';

export async function stopWordsOf(choice?: string): Promise<StopWords | undefined> {
  if (choice === undefined || (await isLanguage(choice))) return choice;
  // A bare word that names no file is a misspelt language, which the job explains.
  if (/^[a-z]+$/i.test(choice) && !existsSync(choice)) return choice;
  const text = await decodeText(await accessing('read', choice, () => readFile(choice)));
  return text.split(/[\s,]+/).filter(Boolean);
}
