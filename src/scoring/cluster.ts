import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { rowsOf } from '../engine/engine.js';
import type { EngineOptions } from '../engine/engine.js';
import { sparkDialect } from '../engine/spark/dialect.js';
import { SparkEngine } from '../engine/spark/engine.js';
import { numberedRecords } from '../engine/spark/numbering.js';
import { SparkError } from '../engine/spark/session.js';
import { HelpfulError } from '../common/errors.js';
import { fieldsRead } from '../features/groups.js';
import { packagePath } from '../system/package.js';
import type { ModelInfo, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import { ownField } from '../reviews/fields/extras.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { sqlColumns } from './columns.js';
import { requestFor } from './score.js';

const MODEL = 'helpful.model';
const OLDEST_NODE = 20;

/**
 * Scores on the executors, and writes Parquet there. Each task pipes its rows, as JSON, through
 * this same scorer, so Spark's own retries and commit make every row come out once.
 */
export async function scoreOnCluster(
  files: readonly string[],
  scorer: Scorer,
  out: string,
  options: EngineOptions & Pick<ScoreOptions, 'natural'> & { engine: string },
): Promise<ReadCounts> {
  const engine = await SparkEngine.open(options.engine, options);
  try {
    const node = process.env.HELPFUL_SPARK_NODE ?? 'node';
    await checkNode(engine, node);
    const { counts } = await engine.scan('reviews', files, requestFor(scorer));
    const script = `helpful-${randomUUID()}.mjs`;
    await engine.session.ship(script, await readFile(packagePath('dist/scoring/executor.js')));
    await engine.session.ship(MODEL, scorer.toBytes());
    const fields = new Set([
      'id',
      'productId',
      ...fieldsRead(scorer.pipeline.encoding.settings),
      ...(scorer.info.columns ?? []).map((_, at) => ownField(at)),
    ]);
    // Session files land one level below the folder that Spark appends to the script's PATH.
    const folder = `"$(dirname "$(find "\${PATH##*:}" -maxdepth 2 -name ${script})")"`;
    const command = `cd ${folder} && ${shellWord(node)} ${script} ${MODEL}${options.natural ? ' natural' : ''}`;
    const scored = `SELECT TRANSFORM (to_json(struct(${[...fields].join(', ')}, number AS row)))
      USING ${engine.dialect.literal(command)} AS (line STRING) FROM (${numberedRecords('reviews_read')}) AS records`;
    options.onProgress?.({ stage: 'Scoring on the cluster' });
    await engine.save(
      `SELECT scored.* FROM (SELECT from_json(line, ${engine.dialect.literal(schemaFor(scorer.info))}, map('mode', 'FAILFAST')) AS scored FROM (${scored}) AS lines) AS parsed`,
      out,
      'parquet',
    );
    return counts;
  } catch (error) {
    throw error instanceof SparkError && /status 127|Broken pipe/.test(error.detail)
      ? lacksNode('The scorer did not start on an executor.')
      : error;
  } finally {
    await engine.close();
  }
}

function schemaFor(model: ModelInfo): string {
  const struct = (names: readonly string[]): string =>
    `STRUCT<${names.map((name) => `${sparkDialect.identifier(name)}: DOUBLE`).join(', ')}>`;
  return sqlColumns({ model, hasTruth: false }, 'ARRAY<DOUBLE>', struct)
    .map((column) => column.join(' '))
    .join(', ');
}

/** Asked first, so that the error comes in seconds and not after the files have been read. */
async function checkNode(engine: SparkEngine, node: string): Promise<void> {
  const command = `cat > /dev/null; ${shellWord(node)} --version 2> /dev/null || echo none`;
  const answers = await rowsOf<{ version: string }>(
    engine,
    `SELECT TRANSFORM (id) USING ${engine.dialect.literal(command)} AS (version STRING) FROM range(0, 4, 1, 4)`,
  );
  const wrong = answers.find(({ version }) => !(parseInt(version.slice(1)) >= OLDEST_NODE));
  if (wrong)
    throw lacksNode(
      wrong.version === 'none'
        ? 'An executor has no Node.js.'
        : `An executor has Node.js ${wrong.version}.`,
    );
}

function lacksNode(problem: string): HelpfulError {
  return new HelpfulError(
    problem,
    `Install Node.js ${OLDEST_NODE} or later on every worker. If it is not on their PATH, set HELPFUL_SPARK_NODE to its path there.`,
  );
}

function shellWord(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
