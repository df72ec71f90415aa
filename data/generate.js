// Writes the synthetic sample that `helpful train` uses when it is given no file:
//   node data/generate.js
// Its reviews are made from the phrases below, and its votes from a hidden quality, so accuracy
// on it shows only that the pipeline runs.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const THINGS = ['kettle', 'headset', 'lamp', 'backpack', 'router', 'blender', 'keyboard', 'tripod'];
const PARTS = ['hinge', 'battery', 'cable', 'lid', 'strap', 'switch', 'handle', 'display'];
const DETAILED = [
  'After {n} weeks of daily use, the {part} shows no wear.',
  'The {part} failed in month {n}, and support sent a new one.',
  'It weighs {n}00 grams, which is less than my previous {thing}.',
  'Compared with the cheaper model, the {part} is quieter and better made.',
  'If you travel, note that the {part} does not fold flat.',
  'I measured {n} hours on a full charge; the box promises more.',
  'Setup took {n} minutes, although the manual skips one step.',
  'One drawback: the {part} gets warm, so leave room around it.',
];
const OPINIONS = [
  'I think the {thing} is overrated, whatever others say.',
  'People who complain about the {part} are using it wrong.',
  'It is fine for the price, but I would not buy it again.',
  'The colour is not what I expected.',
  'My old {thing} was better in some ways and worse in others.',
];
const VAGUE = [
  'Love it!',
  'total junk!!!',
  'Bought it as a gift.',
  'It arrived on time.',
  'have not opened it yet',
  'OK I guess',
  'BEST {thing} EVER',
];
const TITLES = [
  ['Meh', 'Wow!!', 'ok'],
  ['Not for everyone', 'Mixed feelings'],
  ['Notes after {n} months', 'Good {thing}, weak {part}'],
];

/** Reviews in the Amazon 2014 format. The same seed gives the same reviews. */
function generateReviews(count, seed) {
  let state = seed;
  // The minimal standard generator of Park and Miller.
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const below = (limit) => Math.floor(random() * limit);
  const oneOf = (items) => items[below(items.length)];

  return Array.from({ length: count }, () => {
    const product = below(24);
    const fill = (phrase) =>
      phrase
        .replace('{thing}', THINGS[product % THINGS.length])
        .replace('{part}', oneOf(PARTS))
        .replace('{n}', 2 + below(8));
    const quality = random();
    const style = () => Math.max(0, Math.min(2, Math.floor(3 * quality + 2 * random() - 1)));
    const sentences = Array.from({ length: 1 + below(2 + 6 * quality) }, () =>
      fill(oneOf([VAGUE, OPINIONS, DETAILED][style()])),
    );
    const total = random() < 0.3 ? 0 : 1 + below(1 + 25 * random() ** 2);
    const helpful = Array.from({ length: total }).filter(
      () => random() < 0.12 + 0.85 * quality,
    ).length;
    return {
      reviewerID: `U${1000 + below(count)}`,
      asin: `P${100 + product}`,
      helpful: [helpful, total],
      reviewText: sentences.join(' '),
      overall: Math.min(5, 1 + below(4 + 4 * quality)),
      summary: fill(oneOf(TITLES[style()])),
      unixReviewTime: Date.UTC(2010, 0, 1 + below(1800)) / 1000,
    };
  });
}

export function sampleText() {
  return generateReviews(3000, 2026)
    .map((review) => `${JSON.stringify(review)}\n`)
    .join('');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('sample.jsonl.gz', import.meta.url), gzipSync(sampleText()));
}
