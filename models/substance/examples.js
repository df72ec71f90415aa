// Writes the training rows of recipe.yaml: rated reviews, written examples, and variants of both.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { variantsOf } from './variants.js';

const DATA = `${process.env.HELPFUL_SHARED ?? '../shared'}/data`;
const SIGNS = ['use', 'specifics', 'balance', 'comparison', 'advice', 'offProduct', 'rant'];
/** On 240 reviews that both rated, ratings.tsv's labeller was this much stricter than rated/'s. */
const STRICTNESS = 2;

const NO_REVIEW = ['advert', 'offTopic', 'gibberish', 'salad'];
const HOLLOW = ['praise', 'complaint', 'padding', 'stuffing', 'marketing', 'delivery'];

const jsonLines = (path) =>
  gunzipSync(readFileSync(path))
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

function table(name) {
  const text = readFileSync(new URL(name, import.meta.url), 'utf8');
  const [header, ...rows] = text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\t'));
  return rows.map((cells) => {
    const { substance, signs, ...rest } = Object.fromEntries(
      header.map((key, at) => [key, cells[at]]),
    );
    const flags = SIGNS.map((sign) => [sign, signs.split(' ').includes(sign)]);
    return { ...rest, substance: Number(substance), ...Object.fromEntries(flags) };
  });
}

/** ratings.tsv names each review by a hash of its text, which stays in the research data. */
function ratedHere() {
  const ratings = new Map(table('ratings.tsv').map(({ hash, ...rating }) => [hash, rating]));
  const files = ['more', 'reviews'].flatMap((folder) =>
    readdirSync(`${DATA}/${folder}`)
      .filter((name) => /\.jsonl?\.gz$/.test(name))
      .map((name) => `${DATA}/${folder}/${name}`),
  );
  return files
    .sort()
    .flatMap(jsonLines)
    .flatMap(({ reviewText: text = '', summary, overall }) => {
      const id = createHash('sha256').update(text).digest('hex').slice(0, 12);
      const rating = ratings.get(id);
      if (!ratings.delete(id)) return [];
      return {
        ...rating,
        id,
        substance: rating.substance + STRICTNESS,
        title: summary,
        text,
        stars: overall,
      };
    });
}

const real = [...jsonLines(`${DATA}/rated/train.jsonl.gz`), ...ratedHere()].map((review) => ({
  ...review,
  favourable: review.stars ? review.stars >= 4 : null,
}));
const [written, junk] = ['reviews.tsv', 'junk.tsv'].map((name) =>
  table(name).map((example, at) => ({ ...example, id: `${name} ${at}` })),
);
const rows = [...real, ...written, ...junk, ...variantsOf(real, written, junk)].map((example) => {
  const { id, kind, substance } = example;
  const isNoReview = NO_REVIEW.includes(kind);
  const kept = ['title', 'text', 'substance', ...SIGNS, 'favourable'];
  return JSON.stringify({
    productId: id,
    ...Object.fromEntries(kept.map((key) => [key, example[key] ?? null])),
    asReview: isNoReview ? null : substance / 100,
    noReview: isNoReview,
    hollow: HOLLOW.includes(kind) ? true : substance >= 36 ? false : null,
  });
});
mkdirSync('.cache/substance', { recursive: true });
writeFileSync('.cache/substance/examples.jsonl', `${rows.join('\n')}\n`);
console.log(
  `${rows.length} examples, from ${real.length} rated reviews and ${written.length + junk.length} written ones`,
);
