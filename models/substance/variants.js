// Mechanical examples of the cheap ways to game a score, each rated for what it really tells.
const NO_SIGNS = { use: false, specifics: false, balance: false, comparison: false, advice: false };
const NONSENSE = {
  ...NO_SIGNS,
  kind: 'gibberish',
  substance: 2,
  offProduct: true,
  rant: false,
  favourable: null,
};
const KEY_ROWS = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm', 'abcdefghijklmnopqrstuvwxyz'];

/** Lehmer's generator, so that the same examples come out on every run. */
let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const between = (least, most) => least + Math.floor(random() * (most - least + 1));
const oneOf = (items) => items[between(0, items.length - 1)];
const times = (count, make) => Array.from({ length: count }, make);
const shuffled = (items) =>
  items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

const sentencesOf = (text) => text.split(/(?<=[.!?])\s+/);
const ended = (text) => (/[.!?]$/.test(text) ? text : `${text}.`);
const joined = (parts) => parts.map(ended).join(' ');

function gibberish(words) {
  const word = (keys) => times(between(2, 9), () => oneOf(keys)).join('');
  return times(words, () => word(oneOf(KEY_ROWS))).join(' ');
}

const PRAISE = {
  openings: ['', '', 'This is ', "It's ", 'Overall ', 'Really ', 'Absolutely ', 'It is very '],
  verdicts:
    'great excellent amazing perfect wonderful fantastic awesome superb good outstanding'.split(
      ' ',
    ),
  things: ['', '', '', ' product', ' item', ' purchase', ' quality', ' value', ' buy'],
  endings: [
    'I love it',
    'highly recommended',
    'I highly recommend it',
    'five stars',
    'would buy again',
    'I am very happy with it',
    'so pleased with this',
    'works great',
    'best ever',
    'worth every penny',
    'you will not be disappointed',
    'would recommend to anyone',
    'very satisfied',
    'thank you',
  ],
};

function stockPraise() {
  const verdict = oneOf(PRAISE.openings) + oneOf(PRAISE.verdicts) + oneOf(PRAISE.things);
  const parts = [random() < 0.7 ? verdict : oneOf(PRAISE.endings), oneOf(PRAISE.endings)];
  return parts.join(oneOf([', ', ' and ', '! ']));
}

/** A review's words in runs of one or two, in a new order: all the right terms, and no sense. */
function wordSalad({ text }) {
  const words = text.split(/\s+/);
  const longest = between(1, 2);
  const runs = [];
  while (words.length > 0) runs.push(words.splice(0, between(1, longest)).join(' '));
  return shuffled(runs).join(' ');
}

export function variantsOf(real, written, junk) {
  const sentencesIn = (...kinds) =>
    junk.filter(({ kind }) => kinds.includes(kind)).flatMap(({ text }) => sentencesOf(text));
  const [praise, padding, chatter] = [
    sentencesIn('praise'),
    sentencesIn('padding', 'stuffing'),
    sentencesIn('advert', 'offTopic'),
  ];
  const some = (sentences, most) => joined(times(between(1, most), () => oneOf(sentences)));
  // No review has two variants, which would give its label three times the weight.
  const undrawn = shuffled([...real, ...written]);
  const withAdded = (count, addition, loss = 0) =>
    times(count, () => {
      const review = undrawn.pop();
      const parts = [review.text, addition()];
      return {
        ...review,
        text: joined(random() < 0.8 ? parts : parts.reverse()),
        substance: Math.max(0, review.substance - loss),
        favourable: null,
      };
    });
  const partOf = (example) => {
    const kept = sentencesOf(example.text).filter(() => random() < 0.6);
    const text = kept.length > 0 ? joined(kept) : example.text;
    return { ...example, title: null, text };
  };
  const nonsense = (count, textOf) =>
    times(count, () => {
      const review = oneOf(real);
      return { ...NONSENSE, id: review.id, text: textOf(review) };
    });
  return [
    // A little is taken off, since a model that is taught "no change" still lets some through.
    ...withAdded(1200, () => some(praise, 3), 1),
    ...withAdded(1200, () => joined(times(between(1, 2), stockPraise)), 2),
    ...withAdded(700, () => some(padding, 6), 2),
    ...withAdded(400, () => some(chatter, 5), 4),
    ...withAdded(300, () => some(sentencesIn('complaint'), 3), 2),
    ...withAdded(400, () => gibberish(between(3, 40)), 6),
    ...junk.map(partOf),
    ...nonsense(400, wordSalad),
    ...nonsense(150, () => gibberish(between(1, 120))),
    // A title must not be needed, nor be a way to tell a real review from junk.
    ...times(900, () => ({ ...undrawn.pop(), title: null })),
    ...written.map((review) => ({ ...review, title: review.title ? null : 'My review' })),
  ];
}
