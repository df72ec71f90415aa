import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { applyLinear } from '../../src/features/linear.js';
import { Random } from '../../src/math/random.js';
import { RowCounter } from '../../src/features/text/row-counter.js';
import { slotOf } from '../../src/kernels/text/slots.js';

it('counts each row’s slots in order of first use, however long the row is', () => {
  const rows = fc.array(fc.array(fc.nat(5000), { maxLength: 3 }), { maxLength: 3 });
  fc.assert(
    fc.property(fc.constantFrom(7, 1000, 1 << 20), rows, (slots, lengthsByRow) => {
      const [counter, random] = [new RowCounter(slots), new Random(1)];
      for (const lengths of lengthsByRow) {
        const [start, expected] = [counter.used, new Map<number, number>()];
        for (const length of lengths) {
          const hashes = Int32Array.from({ length }, () => (random.below(9000) - 4500) * 4096 + 1);
          counter.add(hashes);
          for (const slot of hashes.map((hash) => slotOf(hash, slots)))
            expected.set(slot, (expected.get(slot) ?? 0) + 1);
        }
        counter.endRow();
        const { columns, values } = counter.entries;
        expect([...columns.subarray(start, counter.used)]).toEqual([...expected.keys()]);
        expect([...values.subarray(start, counter.used)]).toEqual([...expected.values()]);
      }
    }),
    { seed: 3, numRuns: 40 },
  );
});

it('a linear map sums a very long row, and ignores inputs beyond its weights', () => {
  const linear = {
    weights: Float32Array.from({ length: 2500 * 5 }, (_, at) => at % 5),
    intercepts: new Float32Array(5).fill(1),
  };
  const row = {
    width: 3000,
    starts: Uint32Array.of(0),
    ends: Uint32Array.of(3000),
    columns: Uint16Array.from({ length: 3000 }, (_, at) => at),
    values: new Float32Array(3000).fill(2),
  };
  expect([...applyLinear(linear, row)]).toEqual([1, 5001, 10_001, 15_001, 20_001]);
});
