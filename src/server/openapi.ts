import * as z from 'zod';
import { packageVersion } from '../system/package.js';
import { LABEL_KINDS } from '../model/buckets.js';
import type { ModelInfo, Score } from '../model/model.js';
import { SIGNS } from '../model/substance/signs.js';
import type { RankedProduct } from '../scoring/ranker.js';
import { BODIES, QUERIES } from './requests.js';

// The compiler checks these against the types that the routes return.
const share = z.number().optional();
const span = z.tuple([z.int(), z.int()]);
const field = z.enum(['title', 'text']);
const rating = {
  usefulness: share.describe('The one number to order reviews by.'),
  substance: share.describe('How much the review tells a shopper.'),
  warning: z.string().optional(),
  notice: z.string().optional(),
};
const score: z.ZodType<Score> = z.object({
  id: z.string(),
  productId: z.string().optional(),
  ...rating,
  signs: z.record(z.enum(SIGNS), z.number()).optional(),
  tips: z.array(z.string()).optional(),
  bucket: z.int(),
  label: z.string(),
  probabilities: z.array(z.number()),
  score: z.number().describe('The expected share of helpful votes, if the buckets were even.'),
  value: z.number().optional(),
  flags: z.record(z.string(), z.number()).optional(),
  explanation: z
    .object({
      base: z.number(),
      title: z.string(),
      text: z.string(),
      sentences: z.array(z.object({ field, span, substance: z.number() })).optional(),
      contributions: z.array(
        z.object({
          kind: z.enum(['word', 'trait']),
          name: z.string(),
          contribution: z.number(),
          field: field.optional(),
          spans: z.array(span).optional(),
        }),
      ),
    })
    .optional(),
});

const [number, text] = [z.number().nullable(), z.string().nullable()];
const ranked = z.object({
  id: z.string(),
  ...rating,
  standing: share.describe('The usefulness, updated by votes or upvotes.'),
  expectedShare: z.number(),
  score: z.number(),
  stars: number,
  helpfulVotes: number,
  totalVotes: number,
  title: text,
  excerpt: z.string(),
});
const product: z.ZodType<RankedProduct> = z.object({
  productId: text,
  productTitle: text,
  reviews: z.int(),
  ranked: z.array(ranked),
  favourable: ranked.nullable(),
  critical: ranked.nullable(),
});

const model: z.ZodType<ModelInfo> = z.object({
  recipe: z.string(),
  trainer: z.string(),
  seed: z.int(),
  trainingRows: z.int(),
  inputs: z.enum(['text', 'stars', 'all']),
  fields: z.array(z.string()),
  labelKind: z.enum(LABEL_KINDS),
  columns: z.array(z.string()).optional(),
  target: z.string().optional(),
  flags: z.array(z.string()).optional(),
  ratesSubstance: z.literal(true).optional(),
  buckets: z.array(
    z.object({ bucket: z.int(), label: z.string(), range: z.string(), naturalShare: z.number() }),
  ),
});

function json(description: string, schema: z.ZodType): object {
  return {
    description,
    content: {
      'application/json': {
        schema: { ...z.toJSONSchema(schema, { io: 'input' }), $schema: undefined },
      },
    },
  };
}

function parametersOf(query: z.ZodObject): object[] {
  const { properties = {} } = z.toJSONSchema(query);
  return Object.entries(properties).map(([name, schema]) => ({ name, in: 'query', schema }));
}

export function openApiDocument(needsToken: boolean): object {
  const failure = z.object({ error: z.string(), field: z.string().optional() });
  const guarded = { 401: json('The bearer token is missing or wrong.', failure) };
  const refusals = {
    ...guarded,
    400: json('A field is wrong.', failure),
    413: json('The body or the batch is too large.', failure),
    415: json('The body is not JSON.', failure),
  };
  const security = needsToken ? [{ token: [] }] : [];
  const post = (summary: string, body: z.ZodType, answer: z.ZodType): object => ({
    summary,
    security,
    requestBody: { required: true, ...json('Only the text of a review is required.', body) },
    responses: { 200: json('The result.', answer), ...refusals },
  });
  return {
    openapi: '3.1.0',
    info: { title: 'helpful', version: packageVersion() },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    paths: {
      '/score': {
        post: {
          ...post(
            'Score one review or a batch. The answer has the shape of the request.',
            z.union([BODIES.one, BODIES.list, BODIES.batch]),
            z.union([score, z.array(score), z.object({ scores: z.array(score) })]),
          ),
          parameters: parametersOf(QUERIES.score),
        },
      },
      '/rank': {
        post: {
          ...post(
            "Order each product's reviews by usefulness and votes.",
            z.union([BODIES.rank, BODIES.list]),
            z.object({ products: z.array(product) }),
          ),
          parameters: parametersOf(QUERIES.rank),
        },
      },
      '/model': {
        get: {
          summary: 'Describe the model.',
          security,
          responses: { 200: json('The model.', model), ...guarded },
        },
      },
      '/health': {
        get: {
          summary: 'Check that the service is up.',
          responses: { 200: json('It is.', z.object({ status: z.literal('ok') })) },
        },
      },
    },
  };
}
