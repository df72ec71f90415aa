import { FEWEST_TO_TELL } from './comparison.js';
import type { Comparison } from './comparison.js';

const SIGNIFICANT = 0.05;

/** One sentence. It says how the groups differ, and never why. */
export function conclude({ vine, other, fisherP: shareP, welchP: meanP }: Comparison): string {
  const few = [vine, other].findIndex(({ reviews }) => reviews < FEWEST_TO_TELL);
  if (few >= 0) {
    const { reviews } = [vine, other][few];
    const kind = `${few === 0 ? 'Vine' : 'other'} review${reviews === 1 ? '' : 's'}`;
    return `${reviews === 0 ? 'No' : `Only ${reviews}`} ${kind} ${reviews === 1 ? 'passes' : 'pass'} the filter: too few to tell whether Vine reviews are more positive.`;
  }
  const [shares, means] = [
    [vine, other].map((group) => 100 * (group.fiveStarShare ?? 0)),
    [vine, other].map((group) => group.meanStars ?? 0),
  ];
  const shareFigures = `(${shares[0].toFixed(1)}% against ${shares[1].toFixed(1)}%)`;
  const meanFigures = `(${means[0].toFixed(2)} against ${means[1].toFixed(2)})`;
  const [sharesDiffer, meansDiffer] = [shareP, meanP].map((p) => p !== null && p < SIGNIFICANT);
  const share = sharesDiffer
    ? `give five stars ${shares[0] > shares[1] ? 'more' : 'less'} often than others ${shareFigures}`
    : `show no clear difference from others in five-star share ${shareFigures}`;
  const mean = meansDiffer
    ? `their mean stars are ${means[0] > means[1] ? 'higher' : 'lower'} ${meanFigures}`
    : `their mean stars do not clearly differ ${meanFigures}`;
  const caution =
    sharesDiffer || meansDiffer ? '; this alone does not show that Vine is the cause' : '';
  return `Among the reviews that pass the filter, Vine reviews ${share}, and ${mean}${caution}.`;
}
