import type { ProfileReport } from '../../../statistics/profile.js';
import { sum } from '../../../math/sum.js';
import { figure, heading, note, pageOnly, paragraph, table, terminalOnly } from '../../document.js';
import type { Block, Document } from '../../document.js';
import { band, count, fixed, MONTHS, percent, plural, WEEKDAYS } from '../../format.js';
import { rejectBlocks } from '../reading.js';

const FILES_SHOWN = 12;

export function profileDocument(report: ProfileReport): Document {
  const { rows, read, rejected, repeated, voted, files, ratings } = report;
  const years = Object.keys(report.years);
  const span = years.length > 1 ? ` from ${years[0]} to ${years[years.length - 1]}` : '';
  const stars =
    report.meanStars === null
      ? ''
      : ` They average ${fixed(report.meanStars, 2)} stars, and ${percent(ratings.good.share)} are good.`;
  const missing = missingOf(report);
  return {
    title: `Profile of ${files.length === 1 ? files[0].file : plural(files.length, 'file')}`,
    finding: `There are ${plural(rows, 'review')}${span}, and ${percent(voted / (rows || 1))} have votes.${stars}`,
    blocks: [
      ...fileBlocks(report),
      heading('Rows'),
      table(
        'r',
        ['read', 'accepted', 'rejected', 'repeated', 'with votes'],
        [[read, read - rejected, rejected, repeated, voted].map(count)],
      ),
      ...rejectBlocks(report),
      ...(report.badValues.length === 0
        ? []
        : [
            heading('The commonest bad values'),
            table(
              'ltr',
              ['field', 'value', 'rows'],
              report.badValues.map((bad) => [bad.field, bad.value, count(bad.rows)]),
            ),
          ]),
      heading('Missing values'),
      terminalOnly(
        table(
          'trrl',
          undefined,
          missing.map(([field, lacking]) => [
            field,
            count(lacking),
            percent(lacking / rows),
            { bar: lacking / rows },
          ]),
        ),
      ),
      missingFigure(report),
      pageOnly(heading('What the reviews are like')),
      ...distribution(
        `Stars (mean ${fixed(report.meanStars, 2)})`,
        report.stars.map((reviews, at) => [String(at + 1), reviews]),
      ),
      ...distribution('Ratings', [
        ['good (4-5)', ratings.good.reviews],
        ['neutral (3)', ratings.neutral.reviews],
        ['bad (1-2)', ratings.bad.reviews],
      ]),
      ...(report.buckets.length === 0
        ? []
        : distribution(
            'Votes on a review',
            report.votes.map((each) => [band(each), each.reviews]),
          )),
      ...(['ratio', 'upvotes'] as const).flatMap((kind) =>
        distribution(
          kind === 'ratio' ? 'Buckets of the helpful ratio' : 'Buckets of upvotes (no totals)',
          report.buckets
            .filter(({ labelKind }) => labelKind === kind)
            .map(({ label, range, reviews }) => [`${label} ${range}`, reviews]),
        ),
      ),
      ...distribution('Reviews by year', Object.entries(report.years)),
      ...distribution(
        'Reviews by month',
        report.months.map((reviews, at) => [MONTHS[at], reviews]),
      ),
      ...distribution(
        'Reviews by weekday (UTC)',
        report.weekdays.map((reviews, at) => [WEEKDAYS[at], reviews]),
      ),
      ...calendarBlocks(report),
    ],
  };
}

function fileBlocks({ files }: ProfileReport): Block[] {
  const blocks = files
    .slice(0, FILES_SHOWN)
    .flatMap(({ file, format, encoding, compression, rows, fields, unused }, at) => {
      const isAsBefore = at > 0 && JSON.stringify(fields) === JSON.stringify(files[at - 1].fields);
      return [
        heading(files.length === 1 ? 'File' : file),
        paragraph(
          `${[format, encoding, compression].filter(Boolean).join(', ')}; ${plural(rows, 'review')}.${isAsBefore ? ' Fields as above.' : ''}`,
        ),
        ...(isAsBefore ? [] : [table('lt', ['field', 'read from'], Object.entries(fields))]),
        ...(isAsBefore || unused.length === 0
          ? []
          : [
              note(
                `Not read: ${unused.slice(0, 30).join(', ')}${unused.length > 30 ? ', …' : '.'}`,
              ),
            ]),
      ];
    });
  return files.length > FILES_SHOWN
    ? [
        ...blocks,
        note(`And ${plural(files.length - FILES_SHOWN, 'more file')}, which --json lists.`),
      ]
    : blocks;
}

function missingOf({ missing, missingInUnused }: ProfileReport): [string, number][] {
  return [
    ...Object.entries(missing),
    ...Object.entries(missingInUnused).map(([name, rows]): [string, number] => [
      `${name} (not read)`,
      rows,
    ]),
  ];
}

function missingFigure(report: ProfileReport): Block {
  const [missing, { rows }] = [missingOf(report), report];
  if (missing.every(([, lacking]) => lacking === 0))
    return pageOnly(paragraph('No value is missing.'));
  const data = missing.map(([field, lacking]) => ({
    label: `${field} (${count(lacking)})`,
    value: lacking / rows,
  }));
  return figure({
    type: 'bars',
    caption: 'Rows with no value, by field',
    axis: 'share of rows',
    isShare: true,
    data,
  });
}

/** Nothing at all where there is nothing to count. */
function distribution(title: string, counts: [label: string, reviews: number][]): Block[] {
  const values = counts.map(([, reviews]) => reviews);
  if (sum(values) === 0) return [];
  return [
    terminalOnly(heading(title)),
    terminalOnly(
      table(
        'lrrl',
        undefined,
        counts.map(([label, reviews]) => [
          label,
          count(reviews),
          percent(reviews / sum(values)),
          { bar: reviews / Math.max(...values) },
        ]),
      ),
    ),
    figure({
      type: 'columns',
      caption: title,
      axis: 'reviews',
      data: counts.map(([label, value]) => ({ label, value })),
    }),
  ];
}

function calendarBlocks({ calendar }: ProfileReport): Block[] {
  if (Object.keys(calendar).length === 0) return [];
  const cells = Object.values(calendar).map((months) =>
    months.map((value) => ({ value, text: value > 0 ? count(value) : '' })),
  );
  return [
    figure({
      type: 'heatmap',
      caption: 'Reviews in each month',
      rows: Object.keys(calendar),
      columns: MONTHS,
      cells,
      rowAxis: '',
      columnAxis: '',
    }),
  ];
}
