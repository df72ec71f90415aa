// How a file writes quotes and other awkward characters inside a text.
import * as Byte from './bytes.as';
import { anyOf, equalTo, setVector, vectorAt } from './vectors.as';

export declare const bytes: StaticArray<u8>;
export declare const escapes: i32;
export declare const decoded: StaticArray<u8>;

export const NO_ESCAPES = 0;
export const BACKSLASHES = 2;
export const JSON = 3;
const FAILED = -1;
const HIGH_SURROGATES = 0xd800;
const LOW_SURROGATES = 0xdc00;

/** Where the next of these bytes is. There must be one. @inline */
export function nextOf(from: i32, first: i32, second: i32, third: i32): i32 {
  let at = from - 16;
  let found = 0;
  while (found == 0) {
    const sixteen = vectorAt(bytes, (at += 16));
    found = i8x16.bitmask(
      anyOf(equalTo(sixteen, first), equalTo(sixteen, second), equalTo(sixteen, third)),
    );
  }
  return at + ctz(found);
}

/** The position after a sound JSON escape. */
export function afterEscape(at: i32): i32 {
  if (bytes[at + 1] != Byte.U) return meaningOf(bytes[at + 1]) == FAILED ? FAILED : at + 2;
  const code = codePointAt(at);
  return code == FAILED ? FAILED : at + (code > 0xffff ? 12 : 6);
}

export function unescape(start: i32, end: i32, to: i32): i32 {
  const escape = escapes >= BACKSLASHES ? Byte.BACKSLASH : Byte.QUOTE;
  let written = to;
  for (let at = start; at < end;) {
    const sixteen = vectorAt(bytes, at);
    const stops = i8x16.bitmask(v128.or(equalTo(sixteen, escape), equalTo(sixteen, Byte.RETURN)));
    const plain = min(ctz(stops | 0x10000), end - at);
    setVector(decoded, written, sixteen);
    written += plain;
    at += plain;
    if (plain == 16 || at == end) continue;
    const next: i32 = at + 1 < end ? bytes[at + 1] : 0;
    if (escapes == JSON) {
      written = writeUtf8(next == Byte.U ? codePointAt(at) : meaningOf(next), written);
      at = afterEscape(at);
      if (at == FAILED) break;
    } else {
      const isPair =
        bytes[at] == escape ? next == Byte.QUOTE || next == escape : next == Byte.NEWLINE;
      at += isPair as i32;
      decoded[written++] = bytes[at++];
    }
  }
  return written;
}

function meaningOf(letter: i32): i32 {
  if (letter == Byte.QUOTE || letter == Byte.BACKSLASH || letter == Byte.SLASH) return letter;
  if (letter == Byte.N) return Byte.NEWLINE;
  if (letter == Byte.T) return Byte.TAB;
  if (letter == Byte.R) return Byte.RETURN;
  return letter == Byte.B ? 0x08 : letter == Byte.F ? 0x0c : FAILED;
}

/** A \uXXXX escape, or a pair of them. Half a pair is no character. */
function codePointAt(at: i32): i32 {
  const first = hexAt(at + 2);
  if ((first & ~0x7ff) != HIGH_SURROGATES) return first;
  const isFollowed = bytes[at + 6] == Byte.BACKSLASH && bytes[at + 7] == Byte.U;
  const second = isFollowed ? hexAt(at + 8) : FAILED;
  if (first >= LOW_SURROGATES || (second & ~0x3ff) != LOW_SURROGATES) return FAILED;
  return 0x10000 + ((first - HIGH_SURROGATES) << 10) + second - LOW_SURROGATES;
}

function hexAt(from: i32): i32 {
  let value = 0;
  for (let at = from; at < from + 4; at++) {
    const digit = (bytes[at] as i32) - Byte.ZERO;
    const letter = ((bytes[at] as i32) | Byte.LOWER_CASE) - Byte.A;
    if ((digit as u32) >= 10 && (letter as u32) >= 6) return FAILED;
    value = 16 * value + ((digit as u32) < 10 ? digit : 10 + letter);
  }
  return value;
}

function writeUtf8(code: i32, to: i32): i32 {
  const more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  decoded[to] = (more == 0 ? code : (0xff80 >> more) | (code >> (6 * more))) as u8;
  for (let byte = 1; byte <= more; byte++)
    decoded[to + byte] = (0x80 | ((code >> (6 * (more - byte))) & 0x3f)) as u8;
  return to + 1 + more;
}
