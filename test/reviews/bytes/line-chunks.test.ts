import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { gunzip } from '../../../src/reviews/bytes/codecs/gzip.js';
import { wholeLines } from '../../../src/reviews/bytes/line-chunks.js';

async function chunksOf(bytes: AsyncIterable<Buffer>, size: number) {
  const chunks = [];
  for await (const chunk of wholeLines(bytes, size)) chunks.push(chunk.toString());
  return chunks;
}

it('ends each chunk with the first line that fills it, however the bytes arrive', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: fc.constantFrom('a', 'b', '\n'), maxLength: 40 })),
      async (pieces) => {
        const chunks = await chunksOf(Readable.from(pieces.map((piece) => Buffer.from(piece))), 8);
        expect(chunks).toEqual(pieces.join('').match(/.{7}[^\n]*\n|.+/gs) ?? []);
      },
    ),
    { seed: 3, numRuns: 200 },
  ));

it('loses nothing of a gzip stream whose buffers are freed as it goes', async () => {
  const text = Array.from({ length: 1_500_000 }, (_, line) => `${line}é\n`).join('');
  const chunks = await chunksOf(gunzip(Readable.from([gzipSync(text, { level: 1 })]), 'x'), 1e6);
  expect([chunks.length, chunks.join('') === text]).toEqual([14, true]);
});
