import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { HelpfulError } from '../../errors.js';
import { damagedArchive } from './stream.js';
import type { Bytes } from './stream.js';

export interface ZipArchive {
  name: string;
  /** The files in it, sorted. */
  names: string[];
  read(entry: string): Bytes;
  close(): void;
}

const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);

export async function openZip(path: string, name: string): Promise<ZipArchive> {
  const entries = new Map<string, yauzl.Entry>();
  let zip: yauzl.ZipFile | undefined;
  try {
    const opened = (zip = await open(path, { autoClose: false }));
    await new Promise((resolve, reject) => {
      opened.on('entry', (entry: yauzl.Entry) => entries.set(entry.fileName, entry));
      opened.on('end', resolve).on('error', reject);
    });
    return {
      name,
      names: [...entries.keys()].filter((entry) => !entry.endsWith('/')).sort(),
      read: (entry) => readEntry(opened, entries.get(entry), name),
      close: () => opened.close(),
    };
  } catch (error) {
    zip?.close();
    throw damagedArchive(name, 'zip', error);
  }
}

async function* readEntry(zip: yauzl.ZipFile, entry: yauzl.Entry | undefined, name: string): Bytes {
  if (entry?.isEncrypted()) {
    throw new HelpfulError(`${name} is protected by a password.`, 'Unzip it first.');
  }
  try {
    if (!entry) throw new Error('a part is missing');
    const stream = await new Promise<Bytes>((resolve, reject) => {
      zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened)));
    });
    // yauzl checks sizes but not checksums.
    let checksum = 0;
    for await (const chunk of stream) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('incorrect checksum');
  } catch (error) {
    throw damagedArchive(name, 'zip', error);
  }
}
