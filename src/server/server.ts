import { createHash, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fastify } from 'fastify';
import type { FastifyError, FastifyInstance, FastifyRequest, onRequestHookHandler } from 'fastify';
import { codeOf, HelpfulError, messageOf } from '../common/errors.js';
import { packagePath } from '../system/package.js';
import { isObject } from '../common/objects.js';
import type { Observer } from '../common/observer.js';
import { scorerFor } from '../system/load-model.js';
import type { ModelOption } from '../system/load-model.js';
import { openApiDocument } from './openapi.js';
import { batchOf, BODIES, checked, QUERIES, RequestError } from './requests.js';
import { ScoringService } from './service.js';

export interface ServeOptions extends ModelOption, Observer {
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** If set, /score, /rank and /model need it as a bearer token. */
  token?: string;
  /** The origins whose pages may call it, or `*` for any. None by default. */
  cors?: string[];
  maxBodyBytes: number;
  maxBatch: number;
  threads?: number;
}

export interface Server {
  url: string;
  /** Stops listening, and resolves when the open requests have been answered. */
  close(): Promise<void>;
}

const REQUEST_LIMIT_MS = 60_000;
const PREFLIGHT_SECONDS = 600;
const PAGE_FILES = {
  '/': ['index.html', 'text/html'],
  '/page.css': ['page.css', 'text/css'],
  '/page.js': ['page.js', 'text/javascript'],
};
const PAGE_HEADERS = {
  'content-security-policy': "default-src 'self'; img-src data:; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
};

export async function serve(options: ServeOptions): Promise<Server> {
  const { host, port, maxBodyBytes, token } = options;
  const scorer = await scorerFor(options.model);
  const service = new ScoringService(scorer, options.threads);
  const app = fastify({ bodyLimit: maxBodyBytes, requestTimeout: REQUEST_LIMIT_MS });
  let isClosing = false;
  // Otherwise a kept-alive connection would hold up the shutdown after its last answer.
  app.addHook('onSend', (_, reply, __, done) => {
    if (isClosing) reply.header('connection', 'close');
    done();
  });
  app.addHook('onClose', () => service.close());
  app.removeContentTypeParser('text/plain');
  handleErrors(app, options);
  if (options.cors) {
    await app.register((await import('@fastify/cors')).default, {
      origin: options.cors.includes('*') ? '*' : options.cors,
      methods: ['GET', 'POST'],
      allowedHeaders: ['content-type', 'authorization'],
      maxAge: PREFLIGHT_SECONDS,
    });
  }

  const guarded = token ? { onRequest: tokenGuard(token) } : {};
  const description = openApiDocument(Boolean(token));
  addScoring(app, service, guarded, options.maxBatch);
  app.get('/model', guarded, () => scorer.info);
  app.get('/health', () => ({ status: 'ok' }));
  app.get('/openapi.json', () => description);
  for (const [route, [file, type]] of Object.entries(PAGE_FILES)) {
    const content = readFileSync(packagePath(`dist/server/page/${file}`));
    app.get(route, (_, reply) =>
      reply.headers(PAGE_HEADERS).type(`${type}; charset=utf-8`).send(content),
    );
  }

  const url = await app.listen({ host, port }).catch((error: unknown) => {
    const reason = codeOf(error) === 'EADDRINUSE' ? 'the port is in use' : messageOf(error);
    throw new HelpfulError(
      `Cannot listen on ${host}:${port}: ${reason}.`,
      'Choose another --port or --host.',
    );
  });
  const close = (): Promise<void> => {
    isClosing = true;
    return app.close();
  };
  return { url, close };
}

function addScoring(
  app: FastifyInstance,
  service: ScoringService,
  guarded: { onRequest?: onRequestHookHandler },
  maxBatch: number,
): void {
  const bodyOf = ({ body }: FastifyRequest): unknown => {
    const size = batchOf(body)?.length ?? 1;
    if (size > maxBatch)
      throw new RequestError(
        413,
        `The batch has ${size} reviews, and the limit is ${maxBatch}. Send it in parts.`,
        'reviews',
      );
    return body;
  };
  app.post('/score', guarded, async (request) => {
    const body = bodyOf(request);
    const query = request.url.includes('?') ? checked(QUERIES.score, request.query) : {};
    if (Array.isArray(body)) return service.score(checked(BODIES.list, body), query);
    if (isObject(body) && 'reviews' in body) {
      const { reviews, ...own } = checked(BODIES.batch, body);
      return { scores: await service.score(reviews, { ...query, ...own }) };
    }
    const review = checked(BODIES.one, body);
    return (
      await service.score([review], {
        explain: review.explain ?? query.explain,
        natural: review.natural ?? query.natural,
      })
    )[0];
  });
  app.post('/rank', guarded, async (request) => {
    const body = bodyOf(request);
    const query = checked(QUERIES.rank, request.query);
    const { reviews, ...own } = checked(
      BODIES.rank,
      Array.isArray(body) ? { reviews: body } : body,
    );
    return { products: await service.rank(reviews, { ...query, ...own }) };
  });
}

function tokenGuard(token: string): onRequestHookHandler {
  // Hashing makes the lengths equal, so the time taken tells nothing.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  const expected = digest(token);
  return (request, reply, done) => {
    const given = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), expected)) return done();
    void reply
      .code(401)
      .header('www-authenticate', 'Bearer')
      .send({ error: 'Send the token as "Authorization: Bearer TOKEN".' });
  };
}

function handleErrors(app: FastifyInstance, { maxBodyBytes, onWarning }: ServeOptions): void {
  const reworded: Record<string, string | undefined> = {
    FST_ERR_CTP_BODY_TOO_LARGE: `The body is larger than the limit of ${maxBodyBytes} bytes. Send it in parts.`,
    FST_ERR_CTP_INVALID_MEDIA_TYPE: 'Send JSON, with "Content-Type: application/json".',
  };
  app.setNotFoundHandler((_, reply) =>
    reply.code(404).send({
      error:
        'The routes are POST /score, POST /rank, GET /model, GET /health and GET /openapi.json.',
    }),
  );
  app.setErrorHandler((error: FastifyError & { field?: string }, _, reply) => {
    const { statusCode = 500, field, code, message } = error;
    const status = error instanceof HelpfulError ? 400 : statusCode;
    if (status >= 500) onWarning?.(`A request failed: ${message}`);
    return reply.code(status).send({
      error: status >= 500 ? 'The request failed on the server.' : (reworded[code] ?? message),
      field,
    });
  });
}
