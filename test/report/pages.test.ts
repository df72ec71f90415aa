import { expect, it } from '@jest/globals';
import { placeWords } from '../../src/report/html/cloud.js';
import { describeInBrowser, useBrowser } from '../support/browser.js';
import { commandIn } from '../support/cli.js';
import { workspace } from '../support/files.js';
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
    ['words'],
    ['vine', '--min-votes', '1'],
    ['books'],
  ])(
    'of %s leads with its finding, has charts, loads nothing and keeps text as text',
    async (...[command, ...flags]) => {
      const html = path(`${command}.html`);
      expect((await helpful.run([command, file, ...flags, '--html', html])).code).toBe(0);
      const { page, requests, errors, overflow } = await open(`file://${html}`, 360);
      expect(await page.locator('h1 + .finding').count()).toBe(1);
      expect(await page.locator('figure svg').count()).toBeGreaterThan(1);
      expect([
        await page.locator('script, [onload]').count(),
        requests.length,
        errors,
        await overflow(),
      ]).toEqual([0, 1, [], 0]);
      expect(await page.content()).not.toContain('NaN');
      if (['vine', 'books', 'transfer'].includes(command))
        expect(await page.locator('body').innerText()).toContain(HOSTILE);
    },
  );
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
