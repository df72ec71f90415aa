declare module 'unbzip2-stream/lib/bzip2.js' {
  /** Gives the next `count` bits. `null` moves on to a whole byte. */
  type ReadBits = (count: number | null) => number;

  const bzip2: {
    /** Gives the stream's block size, in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Decodes one block. Gives the stream's checksum so far, or null at its end. */
    decompress(
      bits: ReadBits,
      write: (byte: number) => void,
      work: Int32Array,
      blockSize: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
