import { provenanceOf } from '../../src/cli/provenance.js';
import { widthOf } from '../../src/report/terminal/text.js';
import { expect, it } from '@jest/globals';
import { placeWords } from '../../src/report/html/cloud.js';
import { describeInBrowser, useBrowser } from '../support/browser.js';
import { commandIn } from '../support/cli.js';
import { jsonLines, workspace } from '../support/files.js';
import { sampleAsAws } from '../support/library.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const HOSTILE = '</text></td><svg onload=alert(1)><script>alert(2)</script>';
const file = write(
  sampleAsAws((row) => ({ product_title: HOSTILE, product_category: row % 2 ? 'Toys' : HOSTILE })),
  `${HOSTILE.replaceAll('/', '')}.tsv`,
);

describeInBrowser('a report page', () => {
  const open = useBrowser();

  it.each([
    ['train', '--recipe', 'baseline'],
    ['evaluate'],
    ['transfer', '--recipe', 'baseline'],
    ['profile'],
    ['words', '--by-bucket', '--spelling'],
    ['vine', '--min-votes', '1'],
    ['books'],
  ])(
    'of %s leads with its finding, has charts, loads nothing and keeps text as text',
    async (...[command, ...flags]) => {
      const html = path(`${command}.html`);
      expect((await helpful.run([command, file, ...flags, '--html', html])).code).toBe(0);
      const { page, requests, errors, overflow } = await open(`file://${html}`, 360);
      expect(await page.locator('h1 + .source + .finding').count()).toBe(1);
      expect(await page.locator('figure svg').count()).toBeGreaterThan(1);
      expect([
        await page.locator('script, [onload]').count(),
        requests.length,
        errors,
        await overflow(),
      ]).toEqual([0, 1, [], 0]);
      expect(await page.content()).not.toContain('NaN');
      expect(await page.locator('.source').innerText()).toContain(
        `From ${file}\nhelpful ${command} '${file}'`,
      );
      if (['vine', 'books', 'transfer'].includes(command))
        expect(await page.locator('body').innerText()).toContain(HOSTILE);
    },
  );

  async function pageOf(args: string[]) {
    expect((await helpful.run([...args, '--html', 'own.html'])).code).toBe(0);
    return open(`file://${path('own.html')}`, 360);
  }
  const text = `I highly recommend ${HOSTILE}. ${'It goes on. '.repeat(40)}The end.`;
  const hostile = write(
    jsonLines([{ review_id: HOSTILE.repeat(3), asin: HOSTILE, summary: HOSTILE, text, stars: 5 }]),
  );

  it.each([
    [['rank', hostile], text],
    [['words', hostile, '--around', 'highly recommend'], `I highly recommend ${HOSTILE}`],
  ])('of %j shows reviews as text', async (args, shown) => {
    const { page, errors, overflow } = await pageOf(args);
    expect([await page.locator('script, [onload]').count(), errors, await overflow()]).toEqual([
      0,
      [],
      0,
    ]);
    expect(await page.locator('body').innerText()).toContain(shown);
  });

  it('has a dark mode, and contents that lead to its headings', async () => {
    const { page } = await pageOf(['books', file]);
    const ground = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await ground();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect([light, await ground()]).toEqual(['rgb(255, 255, 255)', 'rgb(20, 24, 31)']);
    await page.locator('nav a', { hasText: 'Each year' }).first().click();
    expect(await page.locator(':target').innerText()).toMatch(/each year/i);
  });

  it('keeps a group’s colour when another is empty', async () => {
    const { page } = await pageOf([
      'vine',
      write(sampleAsAws(() => ({ vine: 'N' }))),
      '--min-votes',
      '1',
    ]);
    expect(await page.locator('figure rect').first().getAttribute('fill')).toBe('var(--series-1)');
  });
});

it('a page names no secret of its command', () => {
  const inputs = [
    'postgres://me:secret@db/shop',
    'https://host/a.csv?signature=secret',
    'sc://host:1/;token=secret',
  ];
  expect(provenanceOf(inputs).inputs).toEqual([
    'postgres://db/shop',
    'https://host/a.csv',
    'sc://host:1/',
  ]);
});

it.each(['score', 'rank'])('the columns of %s stay aligned when an id is long', async (command) => {
  const ids = ['1', `${'x'.repeat(40)}end`, '漢'.repeat(20)];
  const file = write(
    jsonLines(ids.map((id) => ({ review_id: id, asin: id, text: 'Fine, it works.' }))),
  );
  const { stdout } = await helpful.run([command, file]);
  const rows = stdout.split('\n').filter((line) => line.includes('Fine'));
  expect(new Set(rows.map((line) => widthOf(line.slice(0, line.indexOf('Fine'))))).size).toBe(1);
  expect(rows.join()).toMatch(/x…x*end/);
});

it('a cloud places the heaviest word in the middle, and the others clear of it', () => {
  const [first, ...others] = placeWords(
    Array.from({ length: 40 }, (_, at) => ({ text: `word${at}`, weight: 1000 / (at + 1) })),
    420,
    260,
  );
  expect([Math.hypot(first.x, first.y), others.length]).toEqual([0, 39]);
  expect(
    others.filter(
      ({ x, y, width, size }) =>
        Math.abs(x) < (width + first.width) / 2 && Math.abs(y) < (size + first.size) / 2,
    ),
  ).toEqual([]);
});
