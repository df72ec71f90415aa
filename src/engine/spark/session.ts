import { randomUUID } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { Client, credentials, Metadata, status } from '@grpc/grpc-js';
import { DataType, tableFromIPC } from 'apache-arrow';
import type { Vector } from 'apache-arrow';
import { codeOf, HelpfulError, messageOf } from '../../common/errors.js';
import type { Columns, Value } from '../engine.js';
import type { SparkAddress } from './address.js';
import { executeOnce } from './execution.js';
import { decodeResult, encoderOf, INTERRUPT_ALL, route, WRITE_ONLY_IF_ABSENT } from './protocol.js';
import type { Method, Result } from './protocol.js';
import { Backoff, isDropped } from './retry.js';

const CONNECT_LIMIT_MS = 5000;
const FAREWELL_LIMIT_MS = 3000;
const ARTIFACT_CHUNK_BYTES = 32 * 1024;
const FORGOTTEN =
  /\[INVALID_(HANDLE\.(SESSION_|OPERATION_(NOT_FOUND|ABANDONED))|CURSOR\.POSITION_)/;

const asIs = (message: Buffer): Buffer => message;

/** A failure that Spark reported. `detail` is its whole message. */
export class SparkError extends HelpfulError {
  constructor(readonly detail: string) {
    super(`Spark failed: ${detail.split('\n')[0].slice(0, 400)}`, "The cluster's log has more.");
  }
}

/** A thin Spark Connect client: it sends SQL and files, and receives Arrow. */
export class SparkSession {
  private readonly client: Client;
  private readonly metadata = new Metadata();
  private readonly identity: object;
  private readonly ending = new AbortController();
  /** Known from the first answer. Sending it back keeps a restarted server from passing for ours. */
  private serverSessionId?: string;
  private isClosed = false;

  constructor(
    private readonly address: SparkAddress,
    private readonly warn?: (message: string) => void,
  ) {
    const security = address.usesTls ? credentials.createSsl() : credentials.createInsecure();
    this.client = new Client(address.target, security, {
      'grpc.max_receive_message_length': -1,
      'grpc.keepalive_time_ms': 300_000,
      'grpc.initial_reconnect_backoff_ms': 200,
      'grpc.max_reconnect_backoff_ms': 2000,
    });
    this.identity = { sessionId: randomUUID(), user: { userId: address.userId } };
    for (const [name, value] of Object.entries(address.headers)) this.metadata.set(name, value);
  }

  /** A call to a host that never answers would otherwise wait for minutes. */
  async connect(): Promise<void> {
    const failure = await new Promise<unknown>((resolve) =>
      this.client.waitForReady(Date.now() + CONNECT_LIMIT_MS, resolve),
    );
    if (failure) throw this.unreachable();
  }

  async *batches(query: string): AsyncGenerator<Columns> {
    for await (const arrow of this.execute({ root: { sql: { query } } })) {
      const table = tableFromIPC(arrow);
      if (table.numRows === 0 || table.numCols === 0) continue;
      yield Object.fromEntries(
        table.schema.fields.map(({ name }, at) => [name, valuesOf(table.getChildAt(at) as Vector)]),
      );
    }
  }

  run(statement: string): Promise<void> {
    return drain(this.execute({ root: { sql: { query: statement } } }));
  }

  /** Spark's own way to replace a folder is to delete it first, so only a new path is written. */
  write(
    query: string,
    path: string,
    source: string,
    options: Record<string, string> = {},
  ): Promise<void> {
    return drain(
      this.execute({
        command: {
          write: { input: { sql: { query } }, source, path, mode: WRITE_ONLY_IF_ABSENT, options },
        },
      }),
    );
  }

  /** Puts a file in this session's folder on every executor. Spark takes the same file twice. */
  async ship(name: string, content: Uint8Array): Promise<void> {
    const backoff = this.backoff();
    for (;;) {
      try {
        await this.upload(name, content);
        return;
      } catch (error) {
        if (!isDropped(error) || !(await backoff.wait())) throw this.explain(error);
      }
    }
  }

  private upload(name: string, content: Uint8Array): Promise<void> {
    const chunks = Math.ceil(content.length / ARTIFACT_CHUNK_BYTES);
    return new Promise((resolve, reject) => {
      const call = this.client.makeClientStreamRequest(
        route('AddArtifacts'),
        encoderOf('AddArtifacts'),
        asIs,
        this.metadata,
        (error) => (error ? reject(error) : resolve()),
      );
      for (let index = 0; index < chunks; index++) {
        const data = content.subarray(
          index * ARTIFACT_CHUNK_BYTES,
          (index + 1) * ARTIFACT_CHUNK_BYTES,
        );
        const chunk = { data, crc: crc32(data) };
        call.write({
          ...this.identity,
          ...(index === 0
            ? { first: { name: `files/${name}`, totalBytes: content.length, chunks, chunk } }
            : { chunk }),
        });
      }
      call.end();
    });
  }

  /** Cancels whatever is running, and all retries. It never fails, since the server may be gone. */
  interrupt(): Promise<void> {
    this.ending.abort();
    // The job outlives a dropped link, so a new link is worth a short wait.
    const metadata = this.metadata.clone();
    metadata.setOptions({ waitForReady: this.serverSessionId !== undefined });
    return this.notify('Interrupt', { type: INTERRUPT_ALL }, metadata);
  }

  async close(): Promise<void> {
    this.ending.abort();
    await this.notify('ReleaseSession', {});
    this.isClosed = true;
    this.client.close();
  }

  private notify(method: Method, request: object, metadata = this.metadata): Promise<void> {
    if (this.isClosed) return Promise.resolve();
    const limits = { deadline: Date.now() + FAREWELL_LIMIT_MS };
    return new Promise((resolve) => {
      this.client.makeUnaryRequest(
        route(method),
        encoderOf(method),
        asIs,
        { ...this.identity, ...request },
        metadata,
        limits,
        () => resolve(),
      );
    });
  }

  /** A server that has never answered gets no second try, so that a wrong address fails at once. */
  private backoff(): Backoff {
    return new Backoff(
      this.serverSessionId === undefined ? AbortSignal.abort() : this.ending.signal,
      () => this.warn?.(`The connection to Spark at ${this.address.target} dropped. Reconnecting.`),
    );
  }

  private async *execute(plan: object): AsyncGenerator<Uint8Array> {
    try {
      yield* executeOnce(plan, {
        stream: (method, request) => this.stream(method, request),
        notify: (method, request) => this.notify(method, request),
        backoff: this.backoff(),
      });
    } catch (error) {
      throw this.explain(error);
    }
  }

  private async *stream(method: Method, request: object): AsyncGenerator<Result> {
    const call = this.client.makeServerStreamRequest(
      route(method),
      encoderOf(method),
      decodeResult,
      { ...this.identity, serverSessionId: this.serverSessionId, ...request },
      this.metadata,
    );
    try {
      for await (const result of call as AsyncIterable<Result>) {
        this.serverSessionId ??= result.serverSessionId;
        yield result;
      }
    } finally {
      call.on('error', () => undefined).cancel();
    }
  }

  private explain(error: unknown): HelpfulError {
    const code = Number(codeOf(error));
    if (isDropped(error) && this.serverSessionId === undefined) return this.unreachable();
    if (isDropped(error) || FORGOTTEN.test(messageOf(error))) {
      return new HelpfulError(
        `The connection to Spark at ${this.address.target} was lost, and the job could not be resumed.`,
        'Check the server and the network, remove any unfinished output, and run it again.',
        { cause: error },
      );
    }
    if (code === status.UNAUTHENTICATED.valueOf() || code === status.PERMISSION_DENIED.valueOf()) {
      return new HelpfulError(
        `Spark at ${this.address.target} refused the token.`,
        'Give the right one in the address, after "/;token=".',
      );
    }
    return new SparkError(messageOf(error).replace(/^\d+ [A-Z_]+: /, ''));
  }

  private unreachable(): HelpfulError {
    const tls = this.address.usesTls
      ? 'that its certificate is trusted (GRPC_DEFAULT_SSL_ROOTS_FILE_PATH names an authority)'
      : 'whether it needs "/;use_ssl=true"';
    return new HelpfulError(
      `Cannot reach Spark at ${this.address.target}.`,
      `Check that a Spark Connect server is running there, and ${tls}.`,
    );
  }
}

async function drain(results: AsyncGenerator): Promise<void> {
  while (!(await results.next()).done);
}

function valuesOf(column: Vector): Value[] {
  const isDate = DataType.isDate(column.type);
  return Array.from(column as Iterable<Value | bigint>, (value) => {
    if (isDate && value !== null) return new Date(Number(value)).toISOString().slice(0, 10);
    return typeof value === 'bigint' ? Number(value) : value;
  });
}
