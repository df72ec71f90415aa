import { execFileSync } from 'node:child_process';
import { compare } from './measure.js';
import { cached, helpful, madeOnce, peer, reviews, SHARED, stopWords } from './setup.js';

const ROWS = 200_000;
const TRAINING = `${SHARED}/data/benchmark/train.jsonl.gz`;

const run = ([program, ...args]) =>
  execFileSync(program, args, {
    stdio: 'pipe',
    env: { ...process.env, HELPFUL_RUNS: cached('runs') },
  });
const scoring = (rows, ...flags) =>
  helpful('score', reviews(rows), '--out', cached('scores.jsonl'), ...flags);

function peerScoring(library) {
  const model = madeOnce(`${library}.model`, (path) =>
    run(peer('scoring.py', library, stopWords(), path, 'train', TRAINING)),
  );
  return peer(
    'scoring.py',
    library,
    stopWords(),
    model,
    'score',
    reviews(ROWS),
    cached('peer-scores.jsonl'),
  );
}

export async function score() {
  await compare('Scoring 200,000 reviews to JSON Lines', {
    'helpful, shipped model': scoring(ROWS),
    'fastText, bigrams': peerScoring('fasttext'),
  });
  const model = cached('logistic.model');
  run(helpful('train', TRAINING, '--recipe', 'baseline', '--trainer', 'logistic', '--out', model));
  await compare('The same with a baseline logistic model', {
    helpful: scoring(ROWS, '--model', model),
    'scikit-learn': peerScoring('sklearn'),
  });
}

export async function startup() {
  const commands = {
    'node -e 0': [process.execPath, '-e', '0'],
    'helpful score --text': helpful('score', '--text', 'The hinge cracked in month two.'),
  };
  await compare('Start-up', commands, { runs: 21, hasMemory: false });
}

export async function scoreTenfold() {
  await compare(
    'Scoring ten times as many',
    { '200,000 reviews': scoring(ROWS), '2,000,000 reviews': scoring(10 * ROWS) },
    { runs: 1 },
  );
}
