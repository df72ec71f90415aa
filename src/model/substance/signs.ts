import type { Signs } from '../model.js';

export const SIGNS = [
  'use',
  'specifics',
  'balance',
  'comparison',
  'advice',
  'offProduct',
  'rant',
] as const satisfies (keyof Signs)[];

/** A sign is there above this probability. Below MISSING it is worth a tip; between, it is moot. */
export const PRESENT = 0.5;
const MISSING = 0.35;
/** Drawbacks are often given without a "but", so the model must be surer that there is none. */
const NO_BALANCE = 0.2;
const MOST_TIPS = 3;
/** A review with this much substance needs no list of chores. */
const RICH = 0.7;
const THIN = 0.28;
const SURELY_FAVOURABLE = 0.75;

const TIPS: Record<keyof Signs, string> = {
  offProduct: 'Write about the product itself: what it is like, and how it does its job.',
  rant: 'Say exactly what went wrong, and when. Facts warn other shoppers better than anger does.',
  specifics: 'Give a specific or two: a measurement, a named feature, or what exactly happened.',
  use: 'Say how, where or for how long you used it (or read or watched it).',
  balance: 'Mention a drawback or a limit, if you found one.',
  comparison: 'If you know an alternative or an earlier version, say how this one compares.',
  advice: 'Say whom or what it suits, and who should pass.',
};

/** The words alone tell the verdict surely only where there is little else. */
export function isPraise(
  { favourable, substance }: Record<'favourable' | 'substance', number>,
  stars?: number | null,
): boolean {
  return favourable >= SURELY_FAVOURABLE && (stars ? stars >= 4 : substance < THIN);
}

/** Balance is asked only of praise, since from a complaint it would mean a kinder verdict. */
export function tipsFor(signs: Signs, substance: number, praises: boolean): string[] {
  const isDue = (sign: keyof Signs): boolean =>
    sign === 'offProduct' || sign === 'rant'
      ? signs[sign] > PRESENT
      : sign === 'balance'
        ? praises && signs.balance < NO_BALANCE
        : signs[sign] < MISSING;
  return (Object.keys(TIPS) as (keyof Signs)[])
    .filter(isDue)
    .slice(0, substance >= RICH ? 1 : MOST_TIPS)
    .map((sign) => TIPS[sign]);
}
