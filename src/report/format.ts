import type { Interval } from '../evaluation/intervals.js';

/** Shown where a figure does not exist. */
export const NONE = '-';

export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(value: number, noun: string, nouns = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : nouns}`;
}

/** "a, b and c". */
export function listed(items: readonly string[]): string {
  return [items.slice(0, -1).join(', '), ...items.slice(-1)].filter(Boolean).join(' and ');
}

export function fixed(value: number | null, digits: number): string {
  return value === null || !Number.isFinite(value)
    ? NONE
    : value.toFixed(digits).replace(/^-(?=[0.]+$)/, '');
}

/** A number on a scale that we don't know, to three figures or to the unit. */
export function significant(value: number): string {
  return Math.abs(value) >= 100 ? fixed(value, 0) : String(Number(value.toPrecision(3)));
}

export function percent(share: number | null, digits = 1): string {
  return share === null || !Number.isFinite(share) ? NONE : `${fixed(share * 100, digits)}%`;
}

export function signed(value: number, digits: number): string {
  const text = fixed(value, digits);
  return text.startsWith('-') ? text : `+${text}`;
}

export function percentInterval([low, high]: Interval): string {
  return `${fixed(low * 100, 1)} to ${percent(high)}`;
}

/** A difference with its interval, such as "+1.2 (-0.3 to +2.7)". */
export function difference(
  value: number,
  [low, high]: Interval,
  scale: number,
  digits: number,
): string {
  return `${signed(value * scale, digits)} (${signed(low * scale, digits)} to ${signed(high * scale, digits)})`;
}

export function pValue(value: number | null): string {
  if (value === null) return NONE;
  if (value < 1e-300) return '<1e-300';
  return value < 0.001 ? value.toExponential(1) : value.toPrecision(2);
}

export function band({ from, to }: { from: number; to: number | null }): string {
  return to === null ? `${from}+` : to === from ? `${from}` : `${from}-${to}`;
}

export const MONTHS = [
  'Jan',
  'Feb',
  'Mar',
  'Apr',
  'May',
  'Jun',
  'Jul',
  'Aug',
  'Sep',
  'Oct',
  'Nov',
  'Dec',
];
export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];
