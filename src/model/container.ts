import crc32 from 'crc-32';
import { HelpfulError } from '../common/errors.js';

/**
 * The bytes of a model file, all little-endian: 8 of magic; then 4 each for the format version,
 * the file's length, the CRC-32 of all that follows these, and the length of a JSON text; that
 * text; and the typed arrays that it points to, each at a multiple of 8.
 */
const MAGIC = new TextEncoder().encode('HELPFUL\0');
export const FORMAT_VERSION = 2;
const [VERSION_AT, LENGTH_AT, CHECKSUM_AT, JSON_LENGTH_AT, JSON_AT] = [8, 12, 16, 20, 24];

const ARRAY_TYPES = { Uint8Array, Uint32Array, Int32Array, Float32Array, Float64Array };
type ArrayName = keyof typeof ARRAY_TYPES;

interface ArrayPointer {
  $array: ArrayName;
  offset: number;
  length: number;
}

/** A CRC-32, signed or not. */
export type Checksum = (bytes: Uint8Array) => number;

const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;

/** Works across realms, unlike instanceof. */
export function arrayNameOf(value: unknown): string | undefined {
  return ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;
}

export function pack(content: unknown): Uint8Array {
  const arrays: { offset: number; bytes: Uint8Array }[] = [];
  let size = 0;
  const text = JSON.stringify(content, (_, value: unknown) => {
    const name = arrayNameOf(value);
    if (name === undefined) return value;
    const { buffer, byteOffset, byteLength, length } = value as Uint8Array;
    const offset = size;
    arrays.push({ offset, bytes: new Uint8Array(buffer, byteOffset, byteLength) });
    size = aligned(offset + byteLength);
    return { $array: name, offset, length };
  });
  const json = new TextEncoder().encode(text);
  const arraysAt = aligned(JSON_AT + json.length);
  const file = new Uint8Array(arraysAt + size);
  const view = new DataView(file.buffer);
  file.set(MAGIC);
  file.set(json, JSON_AT);
  for (const { offset, bytes } of arrays) file.set(bytes, arraysAt + offset);
  view.setUint32(VERSION_AT, FORMAT_VERSION, true);
  view.setUint32(LENGTH_AT, file.length, true);
  view.setUint32(JSON_LENGTH_AT, json.length, true);
  view.setInt32(CHECKSUM_AT, crc32.buf(file.subarray(JSON_LENGTH_AT)), true);
  return file;
}

export function refuseIfNotModel(start: Uint8Array, name: string): void {
  if (start.length > 0 && MAGIC.every((byte, at) => at >= start.length || start[at] === byte))
    return;
  const problem = `${name} is ${start.length === 0 ? 'empty, ' : ''}not a helpful model.`;
  throw new HelpfulError(problem, 'Give a file that "helpful train --out" wrote.');
}

export function unpack(given: Uint8Array, name: string, checksum: Checksum = crc32.buf): unknown {
  refuseIfNotModel(given, name);
  if (given.length < JSON_AT) throw damagedModel(name, `it is cut off after ${given.length} bytes`);
  // A copy is aligned, and can't be changed under the model.
  const file = new Uint8Array(given);
  const view = new DataView(file.buffer);
  const version = view.getUint32(VERSION_AT, true);
  if (version > FORMAT_VERSION) {
    const problem = `${name} has model format ${version}, and this release reads up to ${FORMAT_VERSION}.`;
    throw new HelpfulError(problem, 'Upgrade review-helpfulness.');
  }
  const length = view.getUint32(LENGTH_AT, true);
  if (file.length < length)
    throw damagedModel(name, `it is cut off after ${file.length} of ${length} bytes`);
  if (
    version < 1 ||
    file.length > length ||
    view.getInt32(CHECKSUM_AT, true) !== (checksum(file.subarray(JSON_LENGTH_AT)) | 0)
  ) {
    throw damagedModel(name, 'its checksum is wrong');
  }
  const jsonEnd = JSON_AT + view.getUint32(JSON_LENGTH_AT, true);
  try {
    return JSON.parse(
      new TextDecoder().decode(file.subarray(JSON_AT, jsonEnd)),
      (_, value: unknown) => {
        if (typeof value !== 'object' || value === null || !('$array' in value)) return value;
        const pointer = value as ArrayPointer;
        return new ARRAY_TYPES[pointer.$array](
          file.buffer,
          aligned(jsonEnd) + pointer.offset,
          pointer.length,
        );
      },
    );
  } catch {
    throw damagedModel(name, 'its contents cannot be read');
  }
}

export function damagedModel(name: string, reason: string): HelpfulError {
  return new HelpfulError(`${name} is damaged: ${reason}.`, 'Copy it again, or train a new model.');
}
