import { open } from 'node:fs/promises';
import { accessing } from './file-error.js';
import { packagePath } from './package.js';
import { refuseIfNotModel } from '../model/container.js';

export const SHIPPED_MODEL = packagePath('models/default.model');

export function readModelFile(path: string): Promise<Uint8Array> {
  return accessing('read', path, async () => {
    const file = await open(path);
    try {
      // A data file given by mistake can be too large to read whole.
      const { buffer, bytesRead } = await file.read(Buffer.alloc(8), 0, 8, null);
      refuseIfNotModel(buffer.subarray(0, bytesRead), path);
      return Buffer.concat([buffer.subarray(0, bytesRead), await file.readFile()]);
    } finally {
      await file.close();
    }
  });
}
