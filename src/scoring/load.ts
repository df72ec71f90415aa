import { open } from 'node:fs/promises';
import { writeAtomically } from '../files/atomic.js';
import { accessing } from '../files/file-error.js';
import { packagePath } from '../files/package.js';
import { refuseIfNotModel } from '../model/container.js';
import type { Model } from '../model/model.js';
import { Scorer } from '../model/scorer.js';

export interface ModelOption {
  /** A model, or the path of one. The shipped model by default. */
  model?: string | Model;
}

/** Reads and checks a model file. With no path, it loads the model that ships with the package. */
export function loadModel(path?: string): Promise<Model> {
  return scorerFor(path);
}

/** Replaces the file at `path` only once the new one is whole. */
export function saveModel(model: Model, path: string): Promise<void> {
  return writeAtomically(path, model.toBytes());
}

export async function scorerFor(
  model: string | Model = packagePath('models/default.model'),
): Promise<Scorer> {
  if (typeof model !== 'string') return Scorer.of(model);
  const bytes = await accessing('read', model, async () => {
    const file = await open(model);
    try {
      // A data file given by mistake can be too large to read whole.
      const { buffer, bytesRead } = await file.read(Buffer.alloc(8), 0, 8, null);
      refuseIfNotModel(buffer.subarray(0, bytesRead), model);
      return Buffer.concat([buffer.subarray(0, bytesRead), await file.readFile()]);
    } finally {
      await file.close();
    }
  });
  return Scorer.fromBytes(bytes, model);
}
