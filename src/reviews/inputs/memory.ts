import { eachUntilAborted } from '../../common/abort.js';
import { HelpfulError, messageOf } from '../../common/errors.js';
import { meaningOf } from '../../common/field-names.js';
import { isObject } from '../../common/objects.js';
import type { Observer } from '../../common/observer.js';
import { HEAD_BYTES } from '../bytes/stream.js';
import type { Bytes } from '../bytes/stream.js';
import type { Input } from './input.js';

/** Objects whose keys are a file's field names: an array, a generator or a database cursor. */
export type ReviewObjects = Iterable<object> | AsyncIterable<object>;

/** An option that only the library sets. It gives the objects that a name among the files stands for. */
export const IN_MEMORY = Symbol('reviews in memory');

export interface InMemory {
  [IN_MEMORY]?: ReadonlyMap<string, ReviewObjects>;
}

const PIECE_CHARS = 64 * 1024;

/** The objects go in as JSON Lines, so that every rule for a file's fields and values holds for them. */
export function memoryInput(
  name: string,
  objects: ReviewObjects,
  { signal, onWarning }: Observer,
): Input {
  const isRepeatable = Array.isArray(objects);
  async function* lines(): Bytes {
    let [piece, count, bytes] = ['', 0, 0];
    // Fields are found among the first objects. An array can show them all in its very first.
    const keys = new Set(isRepeatable ? objects.flatMap(fieldKeysOf) : []);
    for await (const object of objects) {
      const place = `Item ${++count} of the ${name}`;
      piece += `${asJson(object, place, count === 1 ? [...keys] : [])}\n`;
      for (const key of isRepeatable ? [] : fieldKeysOf(object)) {
        if (!keys.has(key) && bytes >= HEAD_BYTES - 2 * PIECE_CHARS)
          onWarning?.(
            `${place} is the first with "${key}", which may be too late for it to be read. Give the first item every key, if only as null.`,
          );
        keys.add(key);
      }
      if (piece.length < PIECE_CHARS) continue;
      bytes += Buffer.byteLength(piece);
      yield Buffer.from(piece);
      piece = '';
    }
    if (count === 0) throw new NoReviews(`There are no ${name}.`, 'Give at least one.');
    yield Buffer.from(piece);
  }
  const open = (): Bytes => eachUntilAborted(lines(), signal);
  return { name, category: null, isRepeatable, open };
}

function fieldKeysOf(object: unknown): string[] {
  return isObject(object) ? Object.keys(object).filter((key) => meaningOf(key)) : [];
}

export class NoReviews extends HelpfulError {}

function asJson(object: unknown, place: string, leastKeys: string[]): string {
  const fix = 'Give plain objects such as { text: "…", stars: 4 }.';
  if (
    typeof object !== 'object' ||
    object === null ||
    Array.isArray(object) ||
    object instanceof Map
  )
    throw new HelpfulError(`${place} is not an object with keys.`, fix);
  try {
    const json = JSON.stringify(object, (_, value: unknown) => {
      if (typeof value === 'bigint') return String(value);
      return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    });
    if (leastKeys.length === 0) return json;
    const filled = JSON.parse(json) as Record<string, unknown>;
    for (const key of leastKeys) filled[key] ??= null;
    return JSON.stringify(filled);
  } catch (error) {
    throw new HelpfulError(`${place} cannot be read: ${messageOf(error).split('\n')[0]}.`, fix);
  }
}
