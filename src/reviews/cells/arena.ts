const BLOCK_BYTES = 2.5 * 1024 * 1024;

type Numbers = Uint8Array | Int32Array | Float64Array;

/**
 * Memory that is used again. A fresh buffer for each megabyte of a file would keep the garbage
 * collector as busy as the reading itself.
 */
export class Arena {
  private readonly blocks: ArrayBuffer[] = [];
  private block = 0;
  private used = 0;

  /** A copy that lasts until `reset`. */
  copy<T extends Numbers>(array: T): T {
    const { blocks } = this;
    const bytes = 8 * Math.ceil(array.byteLength / 8);
    while (this.block < blocks.length && this.used + bytes > blocks[this.block].byteLength)
      [this.block, this.used] = [this.block + 1, 0];
    if (this.block === blocks.length) blocks.push(new ArrayBuffer(Math.max(BLOCK_BYTES, bytes)));
    const Type = array.constructor as new (
      buffer: ArrayBuffer,
      offset: number,
      length: number,
    ) => T;
    const copy = new Type(blocks[this.block], this.used, array.length);
    copy.set(array);
    this.used += bytes;
    return copy;
  }

  reset(): void {
    this.block = this.used = 0;
  }
}
