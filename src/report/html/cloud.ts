import { widthOf } from '../terminal/text.js';

export interface PlacedWord {
  text: string;
  size: number;
  /** The middle of its box, from the middle of the cloud. */
  x: number;
  y: number;
  width: number;
}

const SIZES = { smallest: 11, largest: 38 };
const GAP = 3;
const TURNS = 60;

/** Arial's widths in ems, roughly, and a little generous. */
function emsOf(char: string): number {
  if (/[ijl'.]/.test(char)) return 0.25;
  if (/[frt]/.test(char)) return 0.34;
  return /[mw]/.test(char) ? 0.84 : 0.57 * widthOf(char);
}

/**
 * Walks each word out along a spiral until its box is free. d3-cloud does this by the pixel, but
 * needs a canvas, which in Node means a native dependency.
 */
export function placeWords(
  words: readonly { text: string; weight: number }[],
  width: number,
  height: number,
): PlacedWord[] {
  const weights = words.map(({ weight }) => Math.sqrt(weight));
  const [lightest, heaviest] = [Math.min(...weights), Math.max(...weights)];
  const placed: PlacedWord[] = [];
  words.forEach(({ text }, at) => {
    const ems = Array.from(text).reduce((total, char) => total + emsOf(char), 0);
    const wished =
      SIZES.smallest +
      (SIZES.largest - SIZES.smallest) *
        (heaviest > lightest ? (weights[at] - lightest) / (heaviest - lightest) : 0.3);
    // A long phrase is made to fit, rather than left out.
    const size = Math.max(SIZES.smallest, Math.min(wished, (0.7 * width) / ems));
    const own = size * ems + 2 * GAP;
    for (let angle = 0; angle < 2 * Math.PI * TURNS; angle += 0.1) {
      const reach = (0.7 * angle) / (2 * Math.PI * TURNS);
      const [x, y] = [reach * width * Math.cos(angle + at), reach * height * Math.sin(angle + at)];
      const isInside = 2 * Math.abs(x) + own <= width && 2 * Math.abs(y) + size <= height;
      if (
        !isInside ||
        placed.some(
          (other) =>
            2 * Math.abs(x - other.x) < own + other.width &&
            2 * Math.abs(y - other.y) < size + other.size + GAP,
        )
      )
        continue;
      placed.push({ text, size, x, y, width: own });
      break;
    }
  });
  return placed;
}
