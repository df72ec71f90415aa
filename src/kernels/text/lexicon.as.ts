import { lookUp } from '../table.as';

declare const words: StaticArray<i32>;
declare const startsClause: StaticArray<u8>;
declare const found: StaticArray<i8>;
declare const sums: StaticArray<i32>;

const NEGATION = 100;
const NEGATED_WORDS = 3;

export function sumScores(count: i32): void {
  let positive = 0;
  let negative = 0;
  let negated = 0;
  for (let at = 0; at < count; at++) {
    const listed = lookUp(words[at]);
    const isNegation = -i32(listed == NEGATION);
    negated = (negated - 1) & (i32(startsClause[at]) - 1);
    const turned = -negated >> 31;
    const score = ((listed & ~isNegation) ^ turned) - turned;
    positive += score & ~(score >> 31);
    negative -= score & (score >> 31);
    negated = (negated & ~isNegation) | ((NEGATED_WORDS + 1) & isNegation);
  }
  sums[0] = positive;
  sums[1] = negative;
}

export function dropListed(count: i32): i32 {
  for (let at = 0; at < count; at++) found[at] = i8(lookUp(words[at]));
  let kept = 0;
  let followsGap = 0;
  for (let at = 0; at < count; at++) {
    const listed = i32(found[at]);
    const word = words[at];
    const opens = i32(startsClause[at]) | followsGap | i32(listed != 0);
    words[kept] = word;
    startsClause[kept] = u8(opens);
    followsGap = i32(listed != 0) & i32(listed != NEGATION);
    kept += 1 - followsGap;
  }
  return kept;
}
