// Runs in a Spark task: JSON Lines of reviews in, JSON Lines of scores out.
import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parseLines } from '../common/json-lines.js';
import { Scorer } from '../model/scorer.js';
import { wholeLines } from '../reviews/bytes/line-chunks.js';
import { CHUNK_BYTES } from '../reviews/bytes/stream.js';
import { runChunkTask } from './chunk-tasks.js';

const [model, shares] = process.argv.slice(2);
const scorer = await Scorer.fromBytes(readFileSync(model));

async function* scores(): AsyncGenerator<string> {
  for await (const chunk of wholeLines(process.stdin, CHUNK_BYTES)) {
    yield runChunkTask('score', scorer, parseLines(chunk), { natural: shares === 'natural' });
  }
}

await pipeline(scores, process.stdout);
