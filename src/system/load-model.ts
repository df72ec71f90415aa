import { crc32 } from 'node:zlib';
import { UsageError } from '../common/errors.js';
import { writeAtomically } from './atomic.js';
import { checkOutput } from './data-guard.js';
import { asBytes, isModel } from '../model/checks.js';
import type { Model } from '../model/model.js';
import { Scorer } from '../model/scorer.js';
import { readModelFile, SHIPPED_MODEL } from './model-file.js';

export interface ModelOption {
  /** A model, or the path of one. The shipped model by default. */
  model?: string | Model;
}

/** Checks and loads a model from its path or its bytes. With neither, it loads the shipped one. */
export async function loadModel(source?: string | Uint8Array | ArrayBuffer): Promise<Model> {
  if (source === undefined || typeof source === 'string') return scorerFor(source);
  const bytes = asBytes(source);
  if (bytes) return Scorer.fromBytes(bytes);
  throw new UsageError(
    'loadModel takes a path, or the bytes of a model.',
    'For a URL, give fileURLToPath(url).',
  );
}

/** Replaces the file at `path` only once the new one is whole. */
export async function saveModel(model: Model, path: string): Promise<void> {
  if (!isModel(model) || typeof path !== 'string')
    throw new UsageError(
      'saveModel takes a model and then a path.',
      'Check their order, and that the model is awaited.',
    );
  await checkOutput(path, 'model');
  await writeAtomically(path, model.toBytes());
}

/** Node's checksum is many times as fast as the portable one. */
export async function scorerFor(model: string | Model = SHIPPED_MODEL): Promise<Scorer> {
  return typeof model === 'string'
    ? Scorer.fromBytes(await readModelFile(model), model, crc32)
    : Scorer.of(model);
}
