// Sixteen bytes of an array at a time.

/** @inline */
export function addressOf<T>(array: StaticArray<T>, at: i32): usize {
  return changetype<usize>(array) + ((at as usize) << alignof<T>());
}

/** @inline */
export function vectorAt<T>(array: StaticArray<T>, at: i32): v128 {
  return v128.load(addressOf(array, at));
}

/** @inline */
export function setVector<T>(array: StaticArray<T>, at: i32, vector: v128): void {
  v128.store(addressOf(array, at), vector);
}

/** Adds two doubles to two of an array's. @inline */
export function addPair(array: StaticArray<f64>, at: i32, pair: v128): void {
  setVector(array, at, f64x2.add(vectorAt(array, at), pair));
}

/** Marks the bytes that are this one. @inline */
export function equalTo(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(byte as i8));
}

/** Marks the bytes from `first` to `last`. @inline */
export function within(bytes: v128, first: i32, last: i32): v128 {
  const shifted = i8x16.add(bytes, i8x16.splat((128 - first) as i8));
  return i8x16.lt_s(shifted, i8x16.splat((last - first - 127) as i8));
}

/** @inline */
export function anyOf(first: v128, second: v128, third: v128): v128 {
  return v128.or(v128.or(first, second), third);
}
