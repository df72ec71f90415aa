import { open } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { Message, RecordBatchReader } from 'apache-arrow';
import type { RecordBatch } from 'apache-arrow';
import { HelpfulError } from '../../common/errors.js';
import { accessing } from '../../system/file-error.js';
import { BatchTooLarge, MAX_BATCH_BYTES, registerCodecs } from './codecs/arrow-codecs.js';
import { ByteReader, CUT_OFF } from './byte-reader.js';
import { damagedArchive, readBytes } from './stream.js';
import type { Bytes } from './stream.js';

const FILE_MAGIC = 'ARROW1';
const CONTINUATION = -1;

/** The batches of an Arrow IPC file or stream, one at a time. */
export async function* arrowBatches(path: string, name: string): AsyncGenerator<RecordBatch> {
  await registerCodecs();
  const file = await accessing('read', name, () => open(path));
  const bytes = new ByteReader(readBytes(path, name));
  try {
    if (await hasMagicAt(file, 0)) yield* fileBatches(file);
    else yield* streamBatches(bytes);
  } catch (error) {
    if (!(error instanceof BatchTooLarge)) throw damagedArchive(name, 'Arrow', error);
    throw new HelpfulError(
      `${name} has a batch of rows over the limit of 1 GB.`,
      'Save it as Parquet, or in smaller batches: df.to_feather(FILE, chunksize=10000).',
    );
  } finally {
    await Promise.all([file.close(), bytes.close()]);
  }
}

async function hasMagicAt(file: FileHandle, position: number): Promise<boolean> {
  const { buffer } = await file.read(Buffer.alloc(FILE_MAGIC.length), { position });
  return buffer.toString('latin1') === FILE_MAGIC;
}

async function* fileBatches(file: FileHandle): AsyncGenerator<RecordBatch> {
  const { size } = await file.stat();
  const isWhole = size > FILE_MAGIC.length && (await hasMagicAt(file, size - FILE_MAGIC.length));
  if (!isWhole) throw new Error(CUT_OFF);
  const reader = await (await RecordBatchReader.from(file)).open();
  if (!reader.isFile()) throw new Error(CUT_OFF);
  for (let index = 0; index < reader.numRecordBatches; index++) {
    const { bodyLength = 0 } = reader.footer?.getRecordBatch(index) ?? {};
    if (bodyLength > MAX_BATCH_BYTES) throw new BatchTooLarge();
    const batch = await reader.readRecordBatch(index);
    if (!batch) throw new Error('a batch is missing');
    yield batch;
  }
}

async function* streamBatches(input: ByteReader): AsyncGenerator<RecordBatch> {
  // The library takes a failure of its source for the end of it, so the failure is kept here.
  let failure: { error: unknown } | undefined;
  async function* source(): AsyncGenerator<Uint8Array> {
    try {
      // A copy of each part is aligned, and is the only batch in its memory.
      for await (const part of messageParts(input)) yield new Uint8Array(part);
    } catch (error) {
      failure = { error };
    }
  }
  try {
    yield* await RecordBatchReader.from(source());
  } catch (error) {
    failure ??= { error };
  }
  if (failure) throw failure.error;
}

/** Walks the messages, since the library takes a stream that was cut off for a shorter one. */
async function* messageParts(input: ByteReader): Bytes {
  for (;;) {
    const prefix = await input.take(8);
    const length = prefix.readInt32LE(4);
    if (prefix.readInt32LE() !== CONTINUATION || length < 0 || length > MAX_BATCH_BYTES) {
      throw new Error('incorrect data');
    }
    if (length === 0) break;
    const metadata = await input.take(length);
    const { bodyLength } = Message.decode(metadata);
    if (bodyLength > MAX_BATCH_BYTES) throw new BatchTooLarge();
    const body = await input.take(bodyLength);
    yield Buffer.concat([prefix, metadata]);
    if (body.length > 0) yield body;
  }
  if (!(await input.isAtEnd())) throw new Error('more data follows its end');
}
