import { gunzip } from './gzip.js';
import type { Bytes } from '../stream.js';

export type Compression = 'gzip' | 'zstd' | 'bzip2' | 'xz';

/** Each decoder but Node's own is loaded when a file first needs it. */
export async function* expand(compression: Compression, bytes: () => Bytes, name: string): Bytes {
  const decode = await DECODERS[compression]();
  yield* decode(bytes(), name);
}

const DECODERS: Record<Compression, () => Promise<typeof gunzip>> = {
  gzip: () => Promise.resolve(gunzip),
  zstd: async () => (await import('./zstd.js')).unzstd,
  bzip2: async () => (await import('./bzip2.js')).bunzip2,
  xz: async () => (await import('./xz.js')).unxz,
};
