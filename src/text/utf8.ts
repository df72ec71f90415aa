const encoder = new TextEncoder();

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** A reusable buffer for texts' UTF-8. Each result is overwritten by the next. */
export class Utf8Buffer {
  private bytes = new Uint8Array(4096);

  encode(text: string): Uint8Array {
    if (text.length * 3 > this.bytes.length) this.bytes = new Uint8Array(text.length * 3);
    return this.bytes.subarray(0, encoder.encodeInto(text, this.bytes).written);
  }
}

export function textOf(given: string | Uint8Array): string {
  return typeof given === 'string' ? given : decoder.decode(given);
}
