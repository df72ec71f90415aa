import { HelpfulError } from '../../common/errors.js';
import { isBlank } from './lines.js';

const STRUCTURES: [kind: string, line: RegExp][] = [
  ['tags', /^\s*<\/?[\w:?!-]+(\s[^<>]*)?>(.*<\/[\w:-]+>)?\s*$/],
  ['JSON', /^\s*([[\]{}],?|"[^"]*"\s*:.*|[[{]\s*["[{].*)\s*$/],
  ['SQL', /^\s*((INSERT INTO|CREATE TABLE|DROP TABLE|COPY|SET) |\(.*\)[,;]\s*$|--)/],
  ['keys and values', /^\s*(- )?[\w/.-]{1,30}( \w{1,20})? ?[:=](\s|$)/],
];

/** Refuses text whose lines are parts of records, since each would be scored as a review. */
export function refuseIfStructured(text: string, name: string): void {
  const lines = text
    .split('\n', 200)
    .filter((line) => !isBlank(line))
    .map((line) => line.slice(0, 2000));
  const found = STRUCTURES.find(
    ([, pattern]) =>
      lines.filter((line) => pattern.test(line)).length >= Math.max(3, 0.6 * lines.length),
  );
  if (!found) return;
  throw new HelpfulError(
    `${name} has lines of ${found[0]}, in a form that cannot be read as reviews.`,
    /\.ya?ml$/i.test(name)
      ? 'If it is a recipe, give it with --recipe. Otherwise save it as CSV or JSON.'
      : 'Save it as CSV or JSON. If each line really is a review, give --lines.',
  );
}
