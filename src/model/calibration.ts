import { softmaxRows } from '../features/linear.js';

/** Each class's log probability is multiplied by `sharpness`, and shifted by its offset. */
export interface Calibration {
  sharpness: number;
  offsets: number[];
}

export const SMALLEST_PROBABILITY = 1e-15;

/** Adjusts rows of probabilities in place. */
export function calibrate(
  probabilities: Float64Array,
  { sharpness, offsets }: Calibration,
): Float64Array {
  for (let at = 0; at < probabilities.length; at++) {
    probabilities[at] =
      sharpness * Math.log(Math.max(probabilities[at], SMALLEST_PROBABILITY)) +
      offsets[at % offsets.length];
  }
  return softmaxRows(probabilities, offsets.length);
}
