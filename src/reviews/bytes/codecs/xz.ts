import library from 'xz-decompress';
import { HelpfulError } from '../../../common/errors.js';
import { ByteReader, CUT_OFF } from '../byte-reader.js';
import { damagedArchive } from '../stream.js';
import type { Bytes } from '../stream.js';

/** XZ Embedded, as WebAssembly. */
interface Decoder {
  memory: { buffer: ArrayBuffer };
  create_context(): number;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  _moduleInstance: { exports: Decoder };
}

/** The 32-bit words of a context. */
const WORD = { capacity: 0, input: 1, inputUsed: 2, output: 4, outputLength: 5 };
const RESULT = { ok: 0, end: 1, overMemoryLimit: 4, unsupported: 6 };

export async function* unxz(bytes: Bytes, name: string): Bytes {
  const decoder = await newDecoder();
  const input = new ByteReader(bytes);
  try {
    yield* streams(decoder, input, name);
  } catch (error) {
    throw damagedArchive(name, 'xz', error);
  } finally {
    await input.close();
  }
}

/**
 * The library's own stream locks out any second reader, even of an xz within an xz. So its
 * decoder is driven from here, which is why its version is pinned.
 */
async function newDecoder(): Promise<Decoder> {
  const loader = library.XzReadableStream as unknown as Loader;
  await loader._getModuleInstance();
  return loader._moduleInstance.exports;
}

async function* streams(decoder: Decoder, input: ByteReader, name: string): Bytes {
  const context = decoder.create_context();
  // A view is good only until the memory grows.
  const words = (): Uint32Array => new Uint32Array(decoder.memory.buffer, context, 6);
  const memory = (): Buffer => Buffer.from(decoder.memory.buffer);
  for (let result = RESULT.ok; result !== RESULT.end;) {
    const packed = await input.peek(words()[WORD.capacity]);
    packed.copy(memory(), words()[WORD.input]);
    // No input tells it that the last of the joined streams should have ended.
    decoder.supply_input(context, packed.length);
    result = decoder.get_next_output(context);
    if (result > RESULT.end) throw packed.length > 0 ? failure(result, name) : new Error(CUT_OFF);
    const state = words();
    const start = state[WORD.output];
    const output = Buffer.from(memory().subarray(start, start + state[WORD.outputLength]));
    state[WORD.outputLength] = 0;
    await input.take(state[WORD.inputUsed]);
    if (output.length > 0) yield output;
  }
}

function failure(result: number, name: string): Error {
  const fix = 'Unpack it as it is read: xz -dc FILE | helpful COMMAND -';
  if (result === RESULT.overMemoryLimit) {
    return new HelpfulError(`${name} needs an xz dictionary over the limit of 64 MB.`, fix);
  }
  if (result === RESULT.unsupported) {
    return new HelpfulError(`${name} uses an xz filter or SHA-256 check, which is not read.`, fix);
  }
  return new Error('incorrect data');
}
