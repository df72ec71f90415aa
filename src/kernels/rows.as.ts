// A block of a sparse matrix's rows: see rows.ts.
import { addressOf, setVector } from './vectors.as';

export declare const starts: StaticArray<i32>;
export declare const ends: StaticArray<i32>;
export declare const columns: StaticArray<i32>;
export declare const values: StaticArray<f32>;
declare const narrow: StaticArray<u16>;

export function widen(count: i32): void {
  for (let at = 0; at < count; at += 4)
    setVector(columns, at, v128.load16x4_u(addressOf(narrow, at)));
}
