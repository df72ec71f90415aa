// Each kind of character is a bit mask: these sixteen bytes in its upper half, and the sixteen
// before in its lower half. Shifted left by one, it marks what follows that kind.
import * as Byte from '../bytes.as';
import { anyOf, equalTo, setVector, vectorAt, within } from '../vectors.as';

declare const text: StaticArray<u8>;
declare const counts: StaticArray<i32>;

export function countShapes(length: i32): void {
  setVector(text, length, i8x16.splat(0));
  for (let at = 0; at < 20; at += 4) setVector(counts, at, i32x4.splat(0));
  let letters: u32 = 0;
  let capitals: u32 = 0;
  let vowels: u32 = 0;
  let newlines: u32 = 0;
  // A text opens as if after a full stop and a space.
  let endings: u32 = 1 << 30;
  let spaces: u32 = 1 << 31;
  let breaks: u32 = 1 << 31;
  for (let at = 0; at < length; at += 16) {
    const bytes = vectorAt(text, at);
    const lower = v128.or(bytes, i8x16.splat(Byte.LOWER_CASE as i8));
    const digits = maskOf(within(bytes, Byte.ZERO, Byte.NINE));
    const exclamations = maskOf(equalTo(bytes, Byte.EXCLAMATION));
    const questions = maskOf(equalTo(bytes, Byte.QUESTION));
    const commas = maskOf(equalTo(bytes, Byte.COMMA));
    const brackets = maskOf(
      v128.or(equalTo(bytes, Byte.PARENTHESIS), equalTo(bytes, Byte.OPEN_BRACKET)),
    );
    const colons = maskOf(
      v128.or(within(bytes, Byte.COLON, Byte.SEMICOLON), equalTo(bytes, Byte.DASH)),
    );
    letters =
      (letters >> 16) | maskOf(v128.or(within(lower, Byte.A, Byte.Z), within(bytes, 0xc3, 0xdf)));
    capitals = (capitals >> 16) | maskOf(within(bytes, Byte.UPPER_A, Byte.UPPER_Z));
    vowels = (vowels >> 16) | maskOf(vowelsIn(lower));
    newlines = (newlines >> 16) | maskOf(equalTo(bytes, Byte.NEWLINE));
    endings = (endings >> 16) | maskOf(equalTo(bytes, Byte.STOP)) | exclamations | questions;
    spaces =
      (spaces >> 16) |
      maskOf(
        anyOf(equalTo(bytes, Byte.SPACE), equalTo(bytes, Byte.TAB), equalTo(bytes, Byte.RETURN)),
      );
    breaks = (breaks >> 16) | commas | brackets | colons;
    const twoLetters = letters & (letters << 1);
    const fourLetters = twoLetters & (twoLetters << 2);
    tally(0, letters);
    tally(1, capitals);
    tally(2, fourLetters & (fourLetters << 3) & ~(letters << 7));
    tally(3, capitals & (capitals << 1) & ~(letters << 2));
    tally(4, letters & ~capitals & (spaces << 1) & (endings << 2));
    tally(5, vowels & ~(vowels << 1));
    tally(6, endings & ~((breaks | spaces | newlines | endings) << 1));
    tally(7, digits & (endings << 1));
    tally(8, endings & (endings << 1));
    tally(9, newlines & ~(newlines << 1));
    tally(10, digits);
    tally(11, exclamations);
    tally(12, questions);
    tally(13, commas);
    tally(14, maskOf(equalTo(bytes, Byte.QUOTE)));
    tally(15, brackets);
    tally(16, colons);
  }
}

/** @inline */
function maskOf(marked: v128): u32 {
  return i8x16.bitmask(marked) << 16;
}

/** @inline */
function tally(shape: i32, mask: u32): void {
  counts[shape] += popcnt(mask >> 16);
}

/** @inline */
function vowelsIn(lower: v128): v128 {
  return v128.or(
    anyOf(equalTo(lower, Byte.A), equalTo(lower, Byte.E), equalTo(lower, Byte.I)),
    anyOf(equalTo(lower, Byte.O), equalTo(lower, Byte.U), equalTo(lower, Byte.Y)),
  );
}
