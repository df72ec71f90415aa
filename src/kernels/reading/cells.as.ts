// Takes records apart, and stops at the first that is in any way unusual. What it accepts, the
// format's parser would read the same way; what it stops at is left to that parser.
import * as Byte from '../bytes.as';
import { addressOf, anyOf, equalTo, setVector, vectorAt, within } from '../vectors.as';
import {
  afterEscape,
  BACKSLASHES,
  bytes,
  decoded,
  escapes,
  JSON,
  nextOf,
  NO_ESCAPES,
  unescape,
} from '../escapes.as';

export { unescape } from '../escapes.as';

declare const keys: StaticArray<u8>;
declare const keyLengths: StaticArray<i32>;
declare const columnOfCell: StaticArray<i32>;
declare const numbersIn: StaticArray<u8>;
declare const views: StaticArray<i32>;
declare const textSpans: StaticArray<i32>;
declare const numbers: StaticArray<f64>;
declare const offsets: StaticArray<i32>;
declare const lines: StaticArray<i32>;
declare const decodedEnd: StaticArray<i32>;
declare const columns: i32;
declare const width: i32;
declare const delimiter: i32;
declare const mostRows: i32;
declare const keyBytes: i32;
declare const skipsText: i32;

const ESCAPED = 1 << 30;
const INLINE_BYTES = 12;
/** In place of a length: the record has null here, or has had nothing so far. */
const NULL_VALUE = -1;
const NOT_SEEN = -2;
const MOST_DEPTH = 8;
const MOST_DIGITS = 15;
/** Every step returns the position after what it read, or this. */
const FAILED = -1;
/** The first four bytes of each word, as they lie in memory. */
const TRUE = 0x65757274;
const FALSE = 0x736c6166;
const NULL = 0x6c6c756e;
const NOT_A_NUMBER = 0x4e614e;

let row = 0;
let line = 0;
let origin = 0;
let length = 0;
let decodedBytes = 0;
/** ESCAPED if the last string or cell had an escape, and otherwise 0. */
let escaped = 0;
/** What `digitsFrom` last read. */
let number: f64 = 0;

export function begin(from: i32, upTo: i32): void {
  offsets[0] = origin = from;
  length = upTo;
  row = line = decodedBytes = decodedEnd[0] = 0;
}

export function scanUpTo(rows: i32): i32 {
  for (let at = offsets[row]; row < rows && at < length;) {
    at = escapes == JSON ? objectLine(at) : tableRow(at);
    if (at == FAILED) break;
    offsets[++row] = at;
    lines[row] = ++line;
    decodedEnd[0] = decodedBytes;
  }
  return row;
}

/** @inline */
function viewOf(column: i32): i32 {
  return 4 * (column * mostRows + row);
}

/** A second number is a whole column of rows further on. @inline */
function numberOf(column: i32): i32 {
  return 2 * column * mostRows + row;
}

/** @inline */
function keep(column: i32, start: i32, end: i32, isBare: bool): void {
  if (column == 0) {
    textSpans[2 * row] = start - origin;
    textSpans[2 * row + 1] = (end - start) | escaped;
  }
  if (column == 0 && skipsText)
    setView(column, i8x16.splat(i8(Byte.DASH)), min(end - start, 1), 0, 0);
  else if (escaped || (skipsText && end - start > INLINE_BYTES)) {
    const first = decodedBytes;
    decodedBytes = escaped ? unescape(start, end, first) : copy(start, end, first);
    setView(column, vectorAt(decoded, first - 4), decodedBytes - first, 1, first);
  } else setView(column, vectorAt(bytes, start - 4), end - start, 0, start - origin);
  if (numbersIn[column] == 1) numbers[numberOf(column)] = plainNumber(start, end, isBare);
  else if (numbersIn[column] == 2) keepPair(numberOf(column), start, end);
}

/** @inline */
function copy(start: i32, end: i32, to: i32): i32 {
  for (let at = 0; at < end - start; at += 16)
    setVector(decoded, to + at, vectorAt(bytes, start + at));
  return to + end - start;
}

/** @inline */
function setView(column: i32, fromFourBefore: v128, size: i32, buffer: i32, offset: i32): void {
  const places = i8x16(0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11);
  const isInline = size <= INLINE_BYTES;
  const kept = v128.and(fromFourBefore, i8x16.lt_s(places, i8x16.splat(i8(isInline ? size : 4))));
  setVector(views, viewOf(column), isInline ? kept : v128.or(kept, i32x4(0, 0, buffer, offset)));
  views[viewOf(column)] = size;
}

/** @inline */
function keepNothing(column: i32, mark: i32): void {
  views[viewOf(column)] = mark;
  if (column == 0) textSpans[2 * row + 1] = 0;
  if (numbersIn[column]) numbers[numberOf(column)] = numbers[numberOf(column) + mostRows] = NaN;
}

/** In text, three decimals may be a thousand, as in "1.204". */
function plainNumber(start: i32, end: i32, isBare: bool): f64 {
  number = 0;
  const point = digitsFrom(start);
  if (point == start || end - start > MOST_DIGITS) return NaN;
  if (point == end) return number;
  const decimals = end - point - 1;
  if (bytes[point] != Byte.STOP || decimals == 0 || digitsFrom(point + 1) != end) return NaN;
  let scale: f64 = 1;
  for (let decimal = 0; decimal < decimals; decimal++) scale *= 10;
  return isBare || decimals < 3 ? number / scale : NaN;
}

/** "[2, 3]" or "[2,3]". */
function keepPair(cell: i32, start: i32, end: i32): void {
  number = 0;
  const comma = digitsFrom(start + 1);
  const first = number;
  const next = comma + 1 + ((bytes[comma + 1] == Byte.SPACE) as i32);
  number = 0;
  const close = digitsFrom(next);
  const isPair =
    bytes[start] == Byte.OPEN_BRACKET &&
    bytes[comma] == Byte.COMMA &&
    bytes[close] == Byte.CLOSE_BRACKET &&
    comma > start + 1 &&
    close > next &&
    close + 1 == end &&
    end - start <= MOST_DIGITS;
  numbers[cell] = isPair ? first : NaN;
  numbers[cell + mostRows] = isPair ? number : NaN;
}

/** @inline */
function digitsFrom(from: i32): i32 {
  let at = from;
  let value: i64 = number as i64;
  for (; isDigit(bytes[at]); at++) value = 10 * value + (bytes[at] - Byte.ZERO);
  number = value as f64;
  return at;
}

/** @inline */
function isDigit(byte: i32): bool {
  return ((byte - Byte.ZERO) as u32) < 10;
}

// JSON Lines. A newline ends the bytes, and no step goes past one.

/** @inline */
function objectLine(start: i32): i32 {
  for (let column = 0; column < columns; column++) keepNothing(column, NOT_SEEN);
  if (bytes[start] != Byte.OPEN_BRACE) return FAILED;
  const end = items(start, 1);
  if (end == FAILED) return FAILED;
  const newline = spaces(end);
  return bytes[newline] == Byte.NEWLINE ? newline + 1 : FAILED;
}

/** An object or a list. */
function items(opening: i32, depth: i32): i32 {
  const isObject = bytes[opening] == Byte.OPEN_BRACE;
  const closer = isObject ? Byte.CLOSE_BRACE : Byte.CLOSE_BRACKET;
  let at = spaces(opening + 1);
  if (bytes[at] == closer) return at + 1;
  while (depth <= MOST_DEPTH) {
    let column = -1;
    if (isObject) {
      const keyEnd = bytes[at] == Byte.QUOTE ? string(at + 1) : FAILED;
      if (keyEnd == FAILED || escaped) break;
      if (depth == 1) column = columnOfKey(at + 1, keyEnd - at - 2);
      const colon = spaces(keyEnd);
      if (bytes[colon] != Byte.COLON) break;
      at = spaces(colon + 1);
    }
    const end = value(at, depth);
    if (end == FAILED || (column >= 0 && !keepMember(column, at, end))) break;
    at = spaces(end);
    if (bytes[at] != Byte.COMMA) return bytes[at] == closer ? at + 1 : FAILED;
    at = spaces(at + 1);
  }
  return FAILED;
}

/** False if the key has come before. @inline */
function keepMember(column: i32, start: i32, end: i32): bool {
  if (views[viewOf(column)] != NOT_SEEN) return false;
  const isString = (bytes[start] == Byte.QUOTE) as i32;
  if (!isString) escaped = 0;
  if ((bytes[start] | Byte.LOWER_CASE) == Byte.N) keepNothing(column, NULL_VALUE);
  else keep(column, start + isString, end - isString, !isString);
  return true;
}

/** @inline */
function columnOfKey(start: i32, size: i32): i32 {
  for (let column = 0; column < columns; column++) {
    if (keyLengths[column] != size) continue;
    let same = 0;
    do {
      const equal = i8x16.eq(
        vectorAt(bytes, start + same),
        vectorAt(keys, column * keyBytes + same),
      );
      same += ctz(~i8x16.bitmask(equal));
      if (same >= size) return column;
      if (!i8x16.all_true(equal)) break;
    } while (same < size);
  }
  return -1;
}

/** @inline */
function value(start: i32, depth: i32): i32 {
  const first = bytes[start];
  if (first == Byte.QUOTE) return string(start + 1);
  if (first == Byte.OPEN_BRACE || first == Byte.OPEN_BRACKET) return items(start, depth + 1);
  return scalar(start);
}

/** With an exponent of three digits, a number may be beyond a double. */
function scalar(start: i32): i32 {
  const word = load<i32>(addressOf(bytes, start));
  if (word == TRUE || word == NULL) return start + 4;
  if (word == FALSE && bytes[start + 4] == Byte.E) return start + 5;
  if ((word & 0xffffff) == NOT_A_NUMBER) return start + 3;
  const first = start + ((bytes[start] == Byte.DASH) as i32);
  let at = bytes[first] == Byte.ZERO ? first + 1 : someDigits(first);
  if (at != FAILED && bytes[at] == Byte.STOP) at = someDigits(at + 1);
  if (at == FAILED || (bytes[at] | Byte.LOWER_CASE) != Byte.E) return at;
  const exponent = at + 1 + ((bytes[at + 1] == Byte.DASH || bytes[at + 1] == Byte.PLUS) as i32);
  const end = someDigits(exponent);
  return end > exponent + 2 ? FAILED : end;
}

/** @inline */
function someDigits(from: i32): i32 {
  let at = from;
  while (isDigit(bytes[at])) at++;
  return at == from ? FAILED : at;
}

/** @inline */
function string(from: i32): i32 {
  escaped = 0;
  let at = from;
  while (at != FAILED) {
    const sixteen = vectorAt(bytes, at);
    const stops = i8x16.bitmask(
      anyOf(
        equalTo(sixteen, Byte.QUOTE),
        equalTo(sixteen, Byte.BACKSLASH),
        within(sixteen, 0, 0x1f),
      ),
    );
    if (stops == 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    if (bytes[at] == Byte.QUOTE) return at + 1;
    escaped = ESCAPED;
    at = bytes[at] == Byte.BACKSLASH ? afterEscape(at) : FAILED;
  }
  return FAILED;
}

/** @inline */
function spaces(from: i32): i32 {
  let at = from;
  while (
    (bytes[at] as i32) <= Byte.SPACE &&
    (bytes[at] == Byte.SPACE || bytes[at] == Byte.TAB || bytes[at] == Byte.RETURN)
  )
    at++;
  return at;
}

// Tables.

/** @inline */
function tableRow(start: i32): i32 {
  let isBlank = true;
  let at = start;
  for (let cell = 0; cell < width; cell++) {
    const isQuoted = (escapes != NO_ESCAPES && bytes[at] == Byte.QUOTE) as i32;
    if (escapes != NO_ESCAPES && bytes[at] == Byte.SPACE && bytes[at + 1] == Byte.QUOTE) break;
    escaped = 0;
    const first = at + isQuoted;
    let end = isQuoted ? closingQuote(first) : nextOf(first, delimiter, Byte.NEWLINE, Byte.NEWLINE);
    if (end == FAILED) break;
    at = end + isQuoted;
    if (isQuoted && bytes[at] == Byte.RETURN && bytes[at + 1] == Byte.NEWLINE) at++;
    if (bytes[at] == Byte.NEWLINE && !isQuoted && end > first && bytes[end - 1] == Byte.RETURN)
      end--;
    const isLast = cell == width - 1;
    if (bytes[at++] != (isLast ? Byte.NEWLINE : delimiter)) break;
    if (end > first && (bytes[first] as i32) > Byte.SPACE) isBlank = false;
    const column = columnOfCell[cell];
    if (column >= 0 && end == first) keepNothing(column, NULL_VALUE);
    else if (column >= 0) keep(column, first, end, false);
    if (isLast && !isBlank) return at;
  }
  return FAILED;
}

/** @inline */
function closingQuote(from: i32): i32 {
  const escape = escapes == BACKSLASHES ? Byte.BACKSLASH : Byte.QUOTE;
  for (let at = from; at < length; at++) {
    at = nextOf(at, Byte.QUOTE, escape, Byte.NEWLINE);
    if (bytes[at] == Byte.NEWLINE) {
      line++;
      if (bytes[at - 1] == Byte.RETURN) escaped = ESCAPED;
    } else if (bytes[at] == escape && (bytes[at + 1] == Byte.QUOTE || bytes[at + 1] == escape)) {
      escaped = ESCAPED;
      at++;
    } else if (bytes[at] == Byte.QUOTE) return at;
  }
  return FAILED;
}
