import { ZSTDDecoder } from 'zstddec/stream';

/** The reference decoder, as WebAssembly. */
interface Libzstd {
  memory: { buffer: ArrayBuffer };
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  Instance: new (module: object, imports: object) => { exports: Libzstd };
};

const BUFFER_BYTES = 128 * 1024;
/** ZSTD_inBuffer and ZSTD_outBuffer are three words: address, size and position. */
const CURSOR_BYTES = 12;
const ERRORS: Record<number, string | undefined> = {
  22: 'incorrect checksum',
  32: 'it needs a dictionary',
};

let compiled: object;

/**
 * The library's wrapper ignores errors and shares one memory that it never frees, so only its
 * compiled module is taken. That is why its version is pinned.
 */
class Loader extends ZSTDDecoder {
  override _init({ module }: { module: object }): void {
    compiled = module;
  }
}

/** Decodes frames one after another, in a memory of its own. */
export class ZstdDecoder {
  isBetweenFrames = true;
  private readonly context: number;
  private readonly input: number;
  private readonly output: number;

  private constructor(private readonly zstd: Libzstd) {
    this.context = zstd.ZSTD_createDCtx();
    this.input = zstd.malloc(CURSOR_BYTES + BUFFER_BYTES);
    this.output = zstd.malloc(CURSOR_BYTES + BUFFER_BYTES);
  }

  /** Gives a way to make decoders without waiting. */
  static async load(): Promise<() => ZstdDecoder> {
    await new Loader().init();
    const imports = { env: { emscripten_notify_memory_growth: () => undefined } };
    return () => new ZstdDecoder(new WebAssembly.Instance(compiled, imports).exports);
  }

  /** Decodes the start of `packed`, no further than the end of a frame. */
  step(packed: Uint8Array): { used: number; output: Buffer } {
    const piece = packed.subarray(0, BUFFER_BYTES);
    new Uint8Array(this.zstd.memory.buffer).set(piece, this.input + CURSOR_BYTES);
    this.cursor(this.input).set([this.input + CURSOR_BYTES, piece.length, 0]);
    this.cursor(this.output).set([this.output + CURSOR_BYTES, BUFFER_BYTES, 0]);
    const result = this.zstd.ZSTD_decompressStream(this.context, this.output, this.input);
    if (result < 0) throw new Error(ERRORS[-result] ?? 'incorrect data');
    this.isBetweenFrames = result === 0;
    const [start, , length] = this.cursor(this.output);
    const output = Buffer.from(new Uint8Array(this.zstd.memory.buffer, start, length));
    return { used: this.cursor(this.input)[2], output };
  }

  private cursor(address: number): Uint32Array {
    return new Uint32Array(this.zstd.memory.buffer, address, 3);
  }
}
