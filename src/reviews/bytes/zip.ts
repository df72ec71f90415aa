import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { HelpfulError } from '../../common/errors.js';
import { memberName } from './archive.js';
import type { Archive } from './archive.js';
import { expand } from './codecs/expand.js';
import type { Compression } from './codecs/expand.js';
import { damagedArchive } from './stream.js';
import type { Bytes } from './stream.js';

/** Stored and deflated, by their numbers in the format. */
const YAUZL_METHODS = [0, 8];
const OUR_METHODS: Record<number, Compression | undefined> = { 12: 'bzip2', 93: 'zstd', 95: 'xz' };
const OTHER_METHODS: Record<number, string | undefined> = {
  9: 'Deflate64',
  14: 'LZMA',
  98: 'PPMd',
};
const UNPACK = 'Unpack it first: 7z x FILE';

const open = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);

export async function openZip(path: string, name: string): Promise<Archive> {
  const entries = new Map<string, yauzl.Entry[]>();
  let zip: yauzl.ZipFile | undefined;
  try {
    // Where yauzl decodes the names, it refuses those that would be unsafe to unpack, such as "/".
    const opened = (zip = await open(path, { autoClose: false, decodeStrings: false }));
    await new Promise((resolve, reject) => {
      opened.on('entry', (entry: yauzl.Entry) => {
        const { generalPurposeBitFlag: flags, fileNameRaw, extraFields } = entry;
        const stored = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
        const member = memberName(stored);
        if (!stored.endsWith('/')) entries.set(member, [...(entries.get(member) ?? []), entry]);
      });
      opened.on('end', resolve).on('error', reject);
    });
    return {
      name,
      names: [...entries.keys()].sort(),
      read: (member) => readMember(opened, entries.get(member) ?? [], name, member),
      close: () => opened.close(),
    };
  } catch (error) {
    zip?.close();
    throw damagedArchive(name, 'zip', error);
  }
}

async function* readMember(
  zip: yauzl.ZipFile,
  namesakes: yauzl.Entry[],
  name: string,
  member: string,
): Bytes {
  if (namesakes.length > 1) {
    throw new HelpfulError(`${name} has more than one file named ${member}.`, UNPACK);
  }
  try {
    const entry = namesakes.at(0);
    if (!entry) throw new Error(`${member} is missing`);
    // yauzl does not check checksums.
    let checksum = 0;
    for await (const chunk of contentOf(zip, entry, name)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('incorrect checksum');
  } catch (error) {
    throw damagedArchive(name, 'zip', error);
  }
}

function contentOf(zip: yauzl.ZipFile, entry: yauzl.Entry, name: string): Bytes {
  if (entry.isEncrypted()) {
    throw new HelpfulError(`${name} is protected by a password.`, 'Unzip it first.');
  }
  async function* read(options: yauzl.ZipFileOptions): Bytes {
    yield* await new Promise<Bytes>((resolve, reject) => {
      zip.openReadStream(entry, options, (error, bytes) =>
        error ? reject(error) : resolve(bytes),
      );
    });
  }
  const method = entry.compressionMethod;
  if (YAUZL_METHODS.includes(method)) return read({});
  const compression = OUR_METHODS[method];
  if (compression) return expand(compression, () => read({ decodeFileData: false }), name);
  const kind = OTHER_METHODS[method] ?? `method ${method}`;
  throw new HelpfulError(`${name} is a zip compressed with ${kind}, which is not read.`, UNPACK);
}
