// A Spark cluster on 127.0.0.1, for the tests: a master, two workers and a Connect server.
//   node scripts/spark.js install | start | stop | test
// It needs Java 17 and pip, and keeps everything under .cache/spark.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const VERSION = '4.3.0';
const ROOT = resolve('.cache/spark');
export const PYSPARK = `${ROOT}/pyspark-${VERSION}`;
const RUN = `${ROOT}/run`;
const MASTER = 'spark://127.0.0.1:17077';
const TOKEN = 'local-tests';
export const ADDRESS = `sc://127.0.0.1:15002/;token=${TOKEN}`;
export const STATUS_API = 'http://127.0.0.1:14040/api/v1';

const ENVIRONMENT = {
  ...process.env,
  SPARK_HOME: `${PYSPARK}/pyspark`,
  SPARK_LOCAL_IP: '127.0.0.1',
  SPARK_LOCAL_DIRS: `${RUN}/local`,
  SPARK_MASTER_OPTS: '-Dspark.master.rest.enabled=false',
  SPARK_REMOTE: undefined,
};

const SETTINGS = {
  'spark.connect.grpc.binding.address': '127.0.0.1',
  'spark.connect.authenticate.token': TOKEN,
  'spark.driver.memory': '2g',
  'spark.executor.memory': '3g',
  'spark.ui.port': 14040,
  // The default of 200 is for large clusters.
  'spark.sql.shuffle.partitions': 2,
};

export function install() {
  if (existsSync(`${PYSPARK}/ready`)) return;
  execFileSync(
    'python3',
    [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--upgrade',
      '--target',
      PYSPARK,
      `pyspark==${VERSION}`,
      'numpy',
    ],
    { stdio: 'inherit' },
  );
  writeFileSync(`${PYSPARK}/ready`, '');
}

/** Starts a process in a group of its own, and waits for its log to say that it is ready. */
async function launch(name, ready, program, ...args) {
  const logPath = `${RUN}/${name}.log`;
  const log = openSync(logPath, 'w');
  const child = spawn(`${ENVIRONMENT.SPARK_HOME}/bin/${program}`, args, {
    cwd: RUN,
    env: ENVIRONMENT,
    detached: true,
    stdio: ['ignore', log, log],
  });
  child.unref();
  writeFileSync(`${RUN}/${name}.pid`, String(child.pid));
  for (let tries = 0; !ready.test(readFileSync(logPath, 'utf8')); tries++) {
    if (child.exitCode !== null || tries > 600)
      throw new Error(`Spark's ${name} did not start. See ${logPath}.`);
    await sleep(200);
  }
}

export function startWorker(name) {
  const resources = ['--cores', '1', '--memory', '3g', '--work-dir', `${RUN}/${name}`];
  return launch(
    name,
    /Successfully registered/,
    'spark-class',
    'org.apache.spark.deploy.worker.Worker',
    MASTER,
    '--host',
    '127.0.0.1',
    ...resources,
  );
}

/** Kills a process that `launch` started, with its executors. */
export function kill(name) {
  const pid = Number(readFileSync(`${RUN}/${name}.pid`, 'utf8'));
  rmSync(`${RUN}/${name}.pid`);
  // An old file's number may since have gone to another program.
  const command = spawnSync('ps', ['-ww', '-o', 'command=', '-p', String(pid)], {
    encoding: 'utf8',
  }).stdout;
  if (command.includes(PYSPARK)) process.kill(-pid, 'SIGKILL');
}

export function stop() {
  for (const file of existsSync(RUN) ? readdirSync(RUN) : [])
    if (file.endsWith('.pid')) kill(file.slice(0, -'.pid'.length));
}

export async function start() {
  install();
  stop();
  rmSync(RUN, { recursive: true, force: true, maxRetries: 5 });
  mkdirSync(RUN, { recursive: true });
  await launch(
    'master',
    /ALIVE/,
    'spark-class',
    'org.apache.spark.deploy.master.Master',
    '--host',
    '127.0.0.1',
    '--port',
    '17077',
  );
  const settings = Object.entries(SETTINGS).flatMap(([name, value]) => [
    '--conf',
    `${name}=${value}`,
  ]);
  const server = [
    '--class',
    'org.apache.spark.sql.connect.service.SparkConnectServer',
    '--master',
    MASTER,
    ...settings,
  ];
  await Promise.all([
    startWorker('worker1'),
    startWorker('worker2'),
    launch('connect', /Connect server started/, 'spark-submit', ...server),
  ]);
  console.log(`Spark is running. Use: --engine '${ADDRESS}'`);
}

async function test() {
  try {
    await start();
    const jest = spawnSync(
      'npm',
      ['test', '--', '--runInBand', 'test/spark/spark.test.ts', '-t', 'on Spark'],
      {
        stdio: 'inherit',
        env: { ...process.env, HELPFUL_TEST_SPARK: '1' },
      },
    );
    process.exitCode = jest.status ?? 1;
  } finally {
    stop();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  await { install, start, stop, test }[process.argv[2]]();
