import { eachUntilAborted } from '../../common/abort.js';
import { HelpfulError, messageOf } from '../../common/errors.js';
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
export function memoryInput(name: string, objects: ReviewObjects, signal?: AbortSignal): Input {
  async function* lines(): Bytes {
    let [piece, count] = ['', 0];
    for await (const object of objects) {
      piece += `${asJson(object, `Item ${++count} of the ${name}`)}\n`;
      if (piece.length < PIECE_CHARS) continue;
      yield Buffer.from(piece);
      piece = '';
    }
    if (count === 0) throw new NoReviews(`There are no ${name}.`, 'Give at least one.');
    yield Buffer.from(piece);
  }
  const open = (): Bytes => eachUntilAborted(lines(), signal);
  return { name, category: null, isRepeatable: Array.isArray(objects), open };
}

export class NoReviews extends HelpfulError {}

function asJson(object: unknown, place: string): string {
  const fix = 'Give plain objects such as { text: "…", stars: 4 }.';
  if (
    typeof object !== 'object' ||
    object === null ||
    Array.isArray(object) ||
    object instanceof Map
  )
    throw new HelpfulError(`${place} is not an object with keys.`, fix);
  try {
    return JSON.stringify(object, (_, value: unknown) => {
      if (typeof value === 'bigint') return String(value);
      return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
    });
  } catch (error) {
    throw new HelpfulError(`${place} cannot be read: ${messageOf(error).split('\n')[0]}.`, fix);
  }
}
