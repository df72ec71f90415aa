import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import type { AddressInfo } from 'node:net';
import { dirname } from 'node:path';
import { createServer } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, jest } from '@jest/globals';
import { ADDRESS, kill, PYSPARK, startWorker, STATUS_API } from '../../scripts/spark.js';
import { parseAddress } from '../../src/engine/spark/address.js';
import { asColumns, rowsOf } from '../../src/engine/engine.js';
import { SparkEngine } from '../../src/engine/spark/engine.js';
import { SparkSession } from '../../src/engine/spark/session.js';
import type { Field } from '../../src/common/review.js';
import { Vectorizer } from '../../src/features/text/vectorizer.js';
import { fitVocabulary, TfIdfTransformer } from '../../src/features/text/tf-idf.js';
import { loadRecipe } from '../../src/recipes/recipe.js';
import { denseRow, largestGap } from '../support/matrix.js';
import { listStopWords } from '../../src/text/lexicons/stop-words.js';
import { commandIn, until } from '../support/cli.js';
import {
  describeWithRealData,
  jsonLines,
  parseLines,
  real,
  SAMPLE,
  workspace,
} from '../support/files.js';
import { sameBytes, sampleReviews } from '../support/library.js';
import { freePort } from '../support/postgres.js';
import { awsFile, copy, query, read } from '../support/reviews.js';
import { makeCertificate } from '../support/tls.js';
import { startProxy } from './proxy.js';

jest.setTimeout(300_000);
const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const SPARK = ['--engine', ADDRESS];

describe('without a cluster', () => {
  it('sends a token to another host only over TLS', () => {
    expect(parseAddress('sc://spark.example/;token=a%2Fb;x-team=7')).toMatchObject({
      target: 'spark.example:15002',
      usesTls: true,
      headers: { authorization: 'Bearer a/b', 'x-team': '7' },
    });
    expect(parseAddress('sc://127.0.0.1:1/;token=a').usesTls).toBe(false);
  });

  it('works under a uid that has no name', async () => {
    const preload = write(
      `require('node:os').userInfo = () => { throw new Error('uv_os_get_passwd returned ENOENT'); };
      require('node:module').syncBuiltinESMExports();`,
      'nameless.cjs',
    );
    const { stderr } = await helpful.run(
      ['profile', SAMPLE, '--engine', `sc://127.0.0.1:${await freePort()}`],
      {
        env: { NODE_OPTIONS: `--require "${preload}"` },
      },
    );
    expect(stderr).toContain('Cannot reach Spark');
  });

  it('says that a server is unreachable, and not its token', async () => {
    const port = await freePort();
    const { code, stderr } = await helpful.run(['profile', SAMPLE], {
      env: { SPARK_REMOTE: `sc://127.0.0.1:${port}/;token=SECRET` },
    });
    expect([
      code,
      stderr.includes(`Cannot reach Spark at 127.0.0.1:${port}.`),
      stderr.includes('SECRET'),
    ]).toEqual([1, true, false]);
  });
});

(process.env.HELPFUL_TEST_SPARK ? describe : describe.skip)('on Spark', () => {
  const expectSameJson = async (...args: string[]) =>
    expect(await helpful.json([...args, ...SPARK])).toEqual(await helpful.json(args));
  const scoresIn = (parquet: string) =>
    query(
      `SELECT id, productId, label, score, probabilities[1] AS first, warning, usefulness, substance, signs.use, signs.rant, notice FROM '${parquet}' ORDER BY id`,
    );
  const jobs = async (state: string) =>
    (await (
      await fetch(
        `${STATUS_API}/applications/${(await (await fetch(`${STATUS_API}/applications`)).json())[0].id}/jobs?status=${state}`,
      )
    ).json()) as { description?: string; numCompletedTasks: number }[];

  const awkward = [
    'a\ttab',
    'two\nlines\r\n',
    'back\\slash \\N \\',
    '\u0001 "quoted" é 😀 \u2028',
    '',
  ];
  const dirtyJson = write(
    `${jsonLines([...sampleReviews().slice(0, 200), ...awkward.map((reviewText) => ({ asin: 'P', reviewText }))])}\n{"reviewText": oops}\n[1]\n{"other": 1}\n{"asin": "a"}{"asin": "b"}\n{"asin": "a", "overall": 9}\n{"reviewText": "last"}\r\n{"reviewText": "cut`,
    `it's a "quoted" \${name} [1].json`,
  );
  const dirtyTsv = write(
    gzipSync(
      `${awsFile([{}, { star_rating: '2015-08-31' }, { helpful_votes: 9, vine: 'y' }, { review_date: 'Aug 3, 2014' }, { review_date: '2015-09-01 01:30:00 +0200' }])}\nshort\trow\n${'\t'.repeat(14)}\n`,
    ),
    'dirty.tsv.gz',
  );

  it('rejects the same rows, on the same lines, from paths with quotes', async () => {
    const parquet = await copy(
      "FROM (VALUES ('a', 5, [1, 2]), ('b', 9, [0, 0])) AS given(text, stars, helpful)",
      path('given.parquet'),
    );
    const args = ['profile', dirtyJson, dirtyTsv, parquet];
    expect(await helpful.json([...args, ...SPARK, '--rejects', 'there'])).toEqual(
      await helpful.json([...args, '--rejects', 'here']),
    );
    expect(parseLines(readFileSync(path('there'), 'utf8'))).toEqual(
      parseLines(readFileSync(path('here'), 'utf8')),
    );
  });

  it('gives the same scores and ids, whatever the texts hold', async () => {
    expect(
      (await helpful.run(['score', dirtyJson, dirtyTsv, '--out', "the 'scores'", ...SPARK])).code,
    ).toBe(0);
    await helpful.run(['score', dirtyJson, dirtyTsv, '--out', 'local.parquet']);
    expect(await scoresIn(path("the ''scores''/*.parquet"))).toEqual(
      await scoresIn(path('local.parquet')),
    );
    expect(
      (await helpful.run(['score', dirtyTsv, '--out', "the 'scores'", ...SPARK])).stderr,
    ).toContain('exists, and Spark cannot replace it safely');
  });

  it('picks the same rows for training, and so makes the same model', async () => {
    const args = [
      'train',
      SAMPLE,
      '--set',
      'trainers.boosting.rounds=20',
      '--split-by',
      'product',
      '--max-rows',
      '1500',
    ];
    expect(await helpful.json([...args, '--out', 'there.model', ...SPARK])).toEqual(
      await helpful.json([...args, '--out', 'here.model']),
    );
    expect(sameBytes(readFileSync(path('there.model')), readFileSync(path('here.model')))).toBe(
      true,
    );
  });

  it('loads the same tables into a folder, which it can read back', async () => {
    const [there, here] = [
      await helpful.json(['load', dirtyJson, dirtyTsv, '--to', 'there.d', ...SPARK]),
      await helpful.json(['load', dirtyJson, dirtyTsv, '--to', 'here.d']),
    ];
    expect(there.tables).toEqual(here.tables);
    for (const { table } of here.tables) {
      expect(
        await query(`FROM '${path(`there.d/${table}.parquet/*.parquet`)}' ORDER BY ALL`),
      ).toEqual(await query(`FROM '${path(`here.d/${table}.parquet`)}' ORDER BY ALL`));
    }
    await expectSameJson('books', path('there.d/reviews.parquet'), '--dedupe', '--by-parent');
  });

  it.each([
    [
      'a form that it cannot split',
      () => ['profile', write('text,stars\n"a\nb",5\n', 'a.csv'), ...SPARK],
      {},
      /is CSV[^]*helpful load FILE --to FOLDER/,
    ],
    [
      'a missing path',
      () => ['profile', '/nowhere/a.json', ...SPARK],
      {},
      /The cluster finds no \/nowhere\/a.json/,
    ],
    [
      'a damaged archive',
      () => ['profile', write(readFileSync(SAMPLE).subarray(0, -2000), 'cut.json.gz'), ...SPARK],
      {},
      /cannot read .*cut.json.gz to its end/,
    ],
    [
      'a wrong token',
      () => ['profile', SAMPLE, '--engine', `${ADDRESS}SECRET`],
      {},
      /^error: Spark at 127.0.0.1:15002 refused the token.\n[^S]*$/,
    ],
    [
      'an executor without Node',
      () => ['score', SAMPLE, '--out', 'none', ...SPARK],
      { HELPFUL_SPARK_NODE: '/nowhere/node' },
      /An executor has no Node.js/,
    ],
  ])('explains %s', async (_, args, env, message) => {
    expect(await helpful.run(args(), { env })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });

  it('connects through TLS', async () => {
    const { key, certificate } = makeCertificate(folder);
    const proxy = createServer(
      { key: readFileSync(key), cert: readFileSync(certificate), ALPNProtocols: ['h2'] },
      (socket) => {
        socket
          .on('error', () => undefined)
          .pipe(connect(15002, '127.0.0.1').on('error', () => undefined))
          .pipe(socket);
      },
    );
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const address = `${ADDRESS.replace('127.0.0.1:15002', `localhost:${(proxy.address() as AddressInfo).port}`)};use_ssl=true`;
    const result = await helpful.run(['profile', dirtyTsv, '--json', '--engine', address], {
      env: { GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: certificate },
    });
    proxy.close();
    expect([result.stderr, JSON.parse(result.stdout).rows]).toEqual(['', 3]);
  });

  describe('when the link drops', () => {
    const SLOW = "SELECT reflect('java.lang.Thread', 'sleep', 60000L) FROM range(1)";
    async function throughProxy(
      use: (
        session: SparkSession,
        proxy: Awaited<ReturnType<typeof startProxy>>,
        warnings: string[],
      ) => Promise<void>,
    ) {
      const proxy = await startProxy(15002);
      const warnings: string[] = [];
      const address = parseAddress(ADDRESS.replace('15002', String(proxy.port)));
      const session = new SparkSession(address, (message) => warnings.push(message));
      try {
        await session.run('SET spark.sql.session.timeZone = UTC');
        await use(session, proxy, warnings);
      } finally {
        await session.close();
        proxy.close();
      }
    }

    it('every row comes once, in order', () =>
      throughProxy(async (session, proxy, warnings) => {
        proxy.cutAfter('answers', 300_000, 3);
        const rows = await rowsOf<{ id: number }>(
          session,
          'SELECT id FROM range(0, 200000, 1, 20)',
        );
        expect([proxy.cuts(), rows.length, rows.every(({ id }, at) => id === at)]).toEqual([
          3,
          200_000,
          true,
        ]);
        expect(warnings[0]).toContain('Reconnecting');
      }));

    it.each(['requests', 'answers'] as const)('a write happens once if its %s are lost', (lost) =>
      throughProxy(async (session, proxy) => {
        proxy.cutAfter(lost, lost === 'requests' ? 5000 : 200);
        // The padding puts the cut inside the request.
        await session.write(
          `SELECT id FROM range(0, 10, 1, 1) -- ${'x'.repeat(20_000)}`,
          `file:${path(lost)}`,
          'parquet',
        );
        expect([
          proxy.cuts(),
          await query(`SELECT count(*) AS total FROM '${path(lost)}/*.parquet'`),
        ]).toEqual([1, [{ total: 10 }]]);
      }),
    );

    it('a file is shipped again', () =>
      throughProxy(async (session, proxy) => {
        proxy.cutAfter('requests', 50_000);
        await session.ship('zeros', new Uint8Array(100_000));
        expect(proxy.cuts()).toBe(1);
      }));

    it('an interruption ends the retries, and still cancels the job', () =>
      throughProxy(async (session, proxy, warnings) => {
        const ended = session.run(SLOW).catch(String);
        await until(async () => (await jobs('running')).length > 0);
        proxy.down();
        await until(() => warnings.length > 0);
        const interrupted = session.interrupt();
        expect(await ended).toContain('could not be resumed');
        proxy.up();
        await interrupted;
        await until(async () => (await jobs('running')).length === 0, 10);
      }));
  });

  describe('in what other tools wrote', () => {
    async function scan(files: string[], fields: Field[]) {
      const engine = await SparkEngine.open(ADDRESS, {});
      try {
        const { sources, counts } = await engine.scan('reviews', files, {
          required: [],
          checked: fields,
          columns: () => asColumns(fields),
        });
        const rows = await rowsOf<object>(
          engine,
          `SELECT ${fields.join()} FROM reviews ORDER BY text`,
        );
        return {
          sources: sources.length,
          rejected: counts.rejected,
          rows: rows.map(Object.values),
        };
      } finally {
        await engine.close();
      }
    }

    it('a partitioned folder is one source, with its keys as columns', async () => {
      const inFolder = (name: string) => {
        mkdirSync(dirname(path(name)), { recursive: true });
        return name;
      };
      const parquet = {
        a: 'product_category=B%C3%BCcher%20%26%20C++/product_id=007/star_rating=1/data_0',
        b: `product_category=Kids' Café 100%25/product_id=1e3/star_rating=5/${'0f'.repeat(16)}-0`,
        c: 'product_category=__HIVE_DEFAULT_PARTITION__/product_id=a%2Fb/star_rating=NULL/part-0',
      };
      for (const [text, file] of Object.entries(parquet))
        await copy(`SELECT '${text}' AS text`, path(inFolder(`shop/${file}.parquet`)));
      write('About these files', 'shop/README.md');
      write(jsonLines([{ text: 'd', stars: 2 }]), inFolder('lines/stars=4/asin=01/part-0.json'));
      write(jsonLines([{ text: 'e', stars: 3 }]), inFolder('lines/stars=4/asin=02/part-0.json'));
      expect(
        await scan([path('shop'), path('lines')], ['text', 'category', 'productId', 'stars']),
      ).toEqual({
        sources: 2,
        rejected: 0,
        rows: [
          ['a', 'Bücher & C++', '007', 1],
          ['b', "Kids' Café 100%", '1e3', 5],
          ['c', 'shop', 'a/b', null],
          ['d', 'lines', '01', 2],
          ['e', 'lines', '02', 3],
        ],
      });
    });

    it('nanosecond timestamps give their dates, to the last instant of a day', async () => {
      const file = await copy(
        `SELECT text, CAST(at_ AS TIMESTAMP_NS) AS date FROM (VALUES ('a', '2015-08-31 23:59:59.999999999'), ('b', '1999-01-01'), ('c', NULL)) AS given(text, at_)`,
        path('nanoseconds.parquet'),
      );
      expect((await scan([file], ['text', 'date'])).rows).toEqual([
        ['a', '2015-08-31'],
        ['b', '1999-01-01'],
        ['c', null],
      ]);
    });
  });

  describe('while it scores many reviews', () => {
    const ROWS = 240_000;
    function startScoring(out: string) {
      if (!existsSync(path('many'))) {
        mkdirSync(path('many'));
        const text = 'The hinge cracked in month two, and support sent a new one. '.repeat(6);
        for (let part = 0; part < 8; part++)
          write(jsonLines(Array(ROWS / 8).fill({ text })), `many/part-0000${part}.json`);
      }
      const running = helpful.start(['score', path('many'), '--out', out, ...SPARK]);
      // Each task opens its part of the output when its first scores come back.
      const isWriting = () =>
        existsSync(path(`${out}/_temporary/0/_temporary`)) || running.child.exitCode !== null;
      return until(isWriting, 200).then(() => running);
    }

    it('Ctrl-C cancels the job', async () => {
      const { child, ended } = await startScoring('cancelled');
      child.kill('SIGINT');
      expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
      await until(async () => (await jobs('running')).length === 0);
      expect(existsSync(path('cancelled/_SUCCESS'))).toBe(false);
    });

    it('every row comes out exactly once although a worker is killed', async () => {
      const { child, ended } = await startScoring('survived');
      expect(child.exitCode).toBeNull();
      kill('worker2');
      const { code } = await ended;
      await startWorker('worker2');
      const counts = await query(
        `SELECT count(*) AS total, count(DISTINCT id) AS ids, max(CAST(id AS INT)) AS last FROM '${path('survived/*.parquet')}'`,
      );
      expect([code, counts]).toEqual([0, [{ total: ROWS, ids: ROWS, last: ROWS }]]);
    });
  });

  describeWithRealData('for the real files', () => {
    const aws = [
      'reviews/books.tsv.gz',
      'reviews/hair_dryer.tsv.gz',
      'reviews/microwave.tsv.gz',
      'reviews/pacifier.tsv.gz',
      'formats/aws_sample_fr.tsv',
      'formats/aws_gift_card.tsv',
    ].map(real);
    const json = [
      'reviews/electronics.json.gz',
      'reviews/appliances_2018.json.gz',
      'formats/amazon_2023.jsonl',
      'benchmark/test.jsonl.gz',
    ].map(real);
    const tables = ['major_appliances', 'baby_votes20', 'digital_video_games_noheader'].map(
      (name) => real(`vine/${name}.csv.gz`),
    );

    it("profile equals DuckDB's", () => expectSameJson('profile', ...aws, ...json));
    it("vine equals DuckDB's", () => expectSameJson('vine', ...aws, ...tables));
    it("books equals DuckDB's", () => expectSameJson('books', aws[0], ...json));

    it("our hashed TF-IDF vectors equal Spark ML's", async () => {
      const texts = (
        await read([real('reviews/cell_phones.json.gz'), real('formats/aws_sample_fr.tsv')])
      ).reviews.map(({ text }) => text);
      const [[settings], stopWords] = [
        (await loadRecipe({ recipe: 'baseline' })).features,
        await listStopWords('english'),
      ];
      const given = [
        write(jsonLines(texts.map((reviewText) => ({ reviewText })))),
        write(JSON.stringify(stopWords)),
      ];
      execFileSync('python3', ['test/spark/vectors.py', ...given, path('vectors')], {
        env: { ...process.env, PYTHONPATH: `${PYSPARK}:bench/peers` },
        stdio: 'pipe',
      });
      const theirs = parseLines(readFileSync(path('vectors'), 'utf8'));
      const { counts } = (
        await Vectorizer.create({
          settings,
          lexicon: { stopWords, dictionary: [], polarities: [] },
        })
      ).vectorize(texts.length, (row) => ({ text: texts[row] }));
      const { terms } = new TfIdfTransformer(
        fitVocabulary(counts, settings.terms),
        settings.terms,
      ).weigh(counts);
      expect(theirs).toHaveLength(3887);
      expect(
        Math.max(...theirs.map((vector, row) => largestGap(denseRow(terms, row), vector))),
      ).toBeLessThan(1e-4);
    });
  });
});
