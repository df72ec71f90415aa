// The files to time, in the form of Amazon's 2014 dumps, which the peers read too.
import { execFileSync } from 'node:child_process';
import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdirSync,
  renameSync,
  statSync,
} from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { SOURCE } from './options.js';

const FOLDER = `.cache/bench/${basename(SOURCE)}-${statSync(SOURCE).size}`;
const LINES_AT_ONCE = 1000;

export function cached(name) {
  mkdirSync(FOLDER, { recursive: true });
  return `${FOLDER}/${name}`;
}

/** Lets `write` fill a file, unless it is there from an earlier run. */
export async function madeOnce(name, write) {
  const path = cached(name);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  await write(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

export function copyOf(name, query, options) {
  return madeOnce(name, async (path) => {
    const connection = await (await DuckDBInstance.create()).connect();
    await connection.run(`COPY (${await query()}) TO '${path}' (${options})`);
  });
}

async function isIn2014Form(path) {
  const input = createReadStream(path);
  for await (const line of createInterface({ input })) {
    input.destroy();
    return /^\{"reviewerID":.*"helpful": ?\[.*"reviewText":/.test(line);
  }
  return false;
}

async function source() {
  if (await isIn2014Form(SOURCE)) return SOURCE;
  const query = async () => {
    execFileSync(process.execPath, ['dist/cli/main.js', 'load', SOURCE, '--to', cached('source')], {
      stdio: 'pipe',
    });
    const blanks = `NULL::TEXT AS reviewerId, NULL::TEXT AS productId, NULL::TEXT AS reviewerName, NULL::TEXT AS title,
      NULL::INT AS helpfulVotes, NULL::INT AS totalVotes, NULL::DOUBLE AS stars, NULL::DATE AS date`;
    // Where a file has upvotes alone, two votes against make a ratio of them.
    return `SELECT coalesce(reviewerId, hash(text)::TEXT) AS reviewerID, coalesce(productId, 'P') AS asin,
        coalesce(reviewerName, '') AS reviewerName,
        [coalesce(helpfulVotes, 0), coalesce(totalVotes, helpfulVotes + 2, 0)] AS helpful, text AS reviewText,
        coalesce(stars, 3) AS overall, coalesce(title, '') AS summary, epoch(coalesce(date, DATE '2014-01-01'))::BIGINT AS unixReviewTime
      FROM (FROM '${cached('source/reviews.parquet')}' UNION ALL BY NAME SELECT ${blanks} WHERE FALSE)`;
  };
  return copyOf('source.json', query, 'FORMAT json');
}

async function* lines(rows) {
  const path = await source();
  const waiting = [];
  for (let [copy, count] = [0, 0]; count < rows; copy++) {
    for await (const line of createInterface({ input: createReadStream(path) })) {
      waiting.push(copy === 0 ? line : line.replace(/"reviewerID": ?"/, `$&${copy}-`));
      if (++count === rows || waiting.length === LINES_AT_ONCE)
        yield `${waiting.splice(0).join('\n')}\n`;
      if (count === rows) break;
    }
  }
}

export function reviews(rows) {
  return madeOnce(`reviews-${rows}.json`, (path) => pipeline(lines(rows), createWriteStream(path)));
}

export function gzipped(rows, level = 6) {
  return madeOnce(`reviews-${rows}-level${level}.json.gz`, (path) =>
    pipeline(lines(rows), createGzip({ level, chunkSize: 1 << 20 }), createWriteStream(path)),
  );
}
