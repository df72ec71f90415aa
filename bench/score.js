import { execFileSync } from 'node:child_process';
import { helpful, otherVersion, peer, stopWords } from './commands.js';
import { cached, gzipped, madeOnce, reviews } from './files.js';
import { compare } from './measure.js';
import { ROWS } from './options.js';

const SCORED = Math.min(ROWS, 200_000);
const LEARNT_FROM = 45_000;

const run = ([program, ...args]) =>
  execFileSync(program, args, {
    stdio: 'pipe',
    env: { ...process.env, HELPFUL_RUNS: cached('runs') },
  });
const scoring = async (rows, ...flags) =>
  helpful('score', await reviews(rows), '--out', cached('scores.jsonl'), ...flags);

async function peerScoring(library) {
  const words = await stopWords();
  const model = await madeOnce(`${library}.model`, async (path) =>
    run(peer('scoring.py', library, words, path, 'train', await gzipped(LEARNT_FROM))),
  );
  return peer(
    'scoring.py',
    library,
    words,
    model,
    'score',
    await reviews(SCORED),
    cached('peer-scores.jsonl'),
  );
}

export async function score() {
  await compare(`Scoring ${SCORED} reviews to JSON Lines`, {
    'helpful, shipped model': await scoring(SCORED),
    'fastText, bigrams': await peerScoring('fasttext'),
  });
  const model = cached('logistic.model');
  run(
    helpful(
      'train',
      await gzipped(LEARNT_FROM),
      '--recipe',
      'baseline',
      '--trainer',
      'logistic',
      '--out',
      model,
    ),
  );
  await compare('The same with a baseline logistic model', {
    helpful: await scoring(SCORED, '--model', model),
    'scikit-learn': await peerScoring('sklearn'),
  });
}

export async function startup() {
  const command = helpful('score', '--text', 'The hinge cracked in month two.');
  const commands = {
    'node -e 0': [process.execPath, '-e', '0'],
    'helpful score --text': command,
    ...otherVersion(command),
  };
  await compare('Start-up', commands, { runs: 21, hasMemory: false });
}

export async function scoreTenfold() {
  const commands = {};
  for (const rows of [SCORED, 10 * SCORED]) commands[`${rows} reviews`] = await scoring(rows);
  await compare('Scoring ten times as many', commands, { isLong: true });
}
