import { InvalidArgumentError } from 'commander';

export function wholeNumber(least: number, most = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number ${most < 2 ** 31 - 1 ? `from ${least} to ${most}` : `of ${least} or more`}.`,
    );
  };
}

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() !== '' && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${least} to ${most}.`);
  };
}

export function words(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((word) => word.trim())];
}

export function numbers(text: string): number[] {
  const values = words(text).map((word) => (word === '' ? NaN : Number(word)));
  if (values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError('Give numbers with commas between them.');
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pair(text: string): [key: string, value: string] {
  const [, key, value] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/s.exec(text) ?? [];
  if (key && value) return [key, value];
  throw new InvalidArgumentError('Give a name, then =, then its value.');
}

export function fieldMap(
  text: string,
  earlier: Record<string, string> = {},
): Record<string, string> {
  // A comma that starts no new pair is part of a column's name.
  return {
    ...earlier,
    ...Object.fromEntries(
      text
        .split(/,(?=[^,=]*=)/)
        .map((part): [string, string] =>
          /^[^=]+=\s*$/.test(part) ? [part.split('=')[0].trim(), ''] : pair(part),
        ),
    ),
  };
}

export function seconds(text: string): number {
  const time = /^(\d+(?:\.\d+)?) ?(s|m|min|h)?$/.exec(text);
  const value = time ? Number(time[1]) * ({ m: 60, min: 60, h: 3600 }[time[2]] ?? 1) : 0;
  if (value > 0 && value < 2e6) return value;
  throw new InvalidArgumentError('Give a time such as 60s, 5m or 1h.');
}
