import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { Table, tableToIPC, Utf8, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { arrowContent } from '../../../src/reviews/formats/arrow.js';
import { workspace } from '../../support/files.js';
import { read } from '../../support/reviews.js';
import { PACKED } from '../bytes/packed-fixtures.js';

const { write } = workspace();

const table = (texts: string[]) => new Table({ text: vectorFromArray(texts, new Utf8()) });
const valuesIn = async (bytes: Uint8Array) =>
  (await arrowContent(write(bytes), 'it'))?.sample.values;

describe.each(['featherLz4', 'featherZstd'] as const)('%s', (name) => {
  it('gives values as JSON would have them', async () => {
    expect(await valuesIn(PACKED[name])).toEqual([
      {
        text: 'Très bien, très bien, très bien, très bien',
        stars: 4.1,
        id: '12345678901234567891',
        date: '2015-08-31T23:10:00.000Z',
        helpful: [2, 3],
        category: 'Toys',
        more: { day: '2015-08-31', price: -1.5, image: null },
      },
      {
        text: 'Bad',
        stars: null,
        id: 7,
        date: '1969-12-31T23:59:00.000Z',
        helpful: [0, 1],
        category: 'Books',
        more: null,
      },
    ]);
  });

  it('is read as reviews, from within gzip too', async () => {
    expect((await read(write(gzipSync(PACKED[name])))).reviews).toMatchObject([
      { id: '12345678901234567891', date: '2015-08-31', helpfulVotes: 2, totalVotes: 3 },
      { id: '7', text: 'Bad', category: 'Books' },
    ]);
  });
});

it('refuses a batch that would expand beyond the limit', async () => {
  const bomb = Buffer.from(PACKED.featherLz4);
  bomb.writeBigUInt64LE(2n ** 40n, bomb.indexOf('04224d18', 0, 'hex') - 8);
  await expect(valuesIn(bomb)).rejects.toThrow('over the limit of 1 GB');
});

it('refuses joined streams rather than read only the first', async () => {
  const stream = tableToIPC(table(['Good']), 'stream');
  await expect(valuesIn(Buffer.concat([stream, stream]))).rejects.toThrow('more data follows');
});

describe.each(['file', 'stream'] as const)('an Arrow %s', (form) => {
  const packed = ([first, ...rest]: string[][]) =>
    tableToIPC(table(first).concat(...rest.map(table)), form);

  it('gives the same rows however they are batched', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(fc.string(), { minLength: 1 }), { minLength: 1 }),
        async (batches) => {
          expect(await valuesIn(packed(batches))).toEqual(batches.flat().map((text) => ({ text })));
        },
      ),
      { seed: 1, numRuns: 30 },
    ));

  it('is an error wherever it is cut, even between batches', async () => {
    const whole = packed([['Good'], ['Bad']]);
    for (let end = 1; end < whole.length; end++) {
      await expect(valuesIn(whole.subarray(0, end))).rejects.toThrow('damaged Arrow file');
    }
  });

  it('stops at a record over the limit', async () => {
    await expect(valuesIn(packed([['Good', 'a'.repeat(2 ** 24)]]))).rejects.toThrow(
      'line 2: a record is longer',
    );
  });
});
