import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import { loadModel } from '../../src/index.js';
import { describeInBrowser, useBrowser } from '../support/browser.js';
import { until } from '../support/cli.js';
import { workspace } from '../support/files.js';
import { SHIPPED_MODEL } from '../support/library.js';
import { startServer } from '../support/server.js';

const { folder } = workspace();
const TEXT = 'Battery lasts 9 hours; the hinge cracked in month two. Stupid design.';

let server: Awaited<ReturnType<typeof startServer>>;
beforeAll(async () => void (server = await startServer(folder)));
afterAll(() => server.stop());

describeInBrowser('in a browser', () => {
  const open = useBrowser();

  it("the page scores what is typed, by keyboard, at a phone's width, with nothing from elsewhere", async () => {
    const { page, requests, errors, overflow } = await open(server.url, 360);
    const typed = `${TEXT} <svg onload=alert(1)> ${'w'.repeat(80)}`;
    await page.locator('#text:focus').waitFor();
    await page.keyboard.type(typed);
    for (const key of ['Tab', 'Tab', '2']) await page.keyboard.press(key);
    const { score, usefulness, tips } = (await loadModel()).score(
      { text: typed, stars: 2 },
      { natural: true, explain: true },
    );
    const shown = async (id: string) => (await page.locator(id).textContent()) ?? '';
    await until(
      async () =>
        (await shown('#forecast')).includes(`${Math.round(100 * score)}%`) &&
        (await shown('#carrying-text')) === typed,
    );
    expect(await shown('#verdict')).toContain(`${Math.round(100 * usefulness!)} out of 100`);
    expect(await page.locator('#tips li').allInnerTexts()).toEqual(tips);
    expect(await page.locator('#marked-text').textContent()).toBe(typed);
    expect(await page.locator('#marked-text del').allInnerTexts()).toContain('Stupid');
    expect([
      await page.locator('svg').count(),
      errors,
      await overflow(),
      requests.filter((url) => !url.startsWith(server.url)),
    ]).toEqual([0, [], 0, []]);
  });

  it("review-helpfulness/score gives Node's probabilities, in a page and in a worker", async () => {
    const { page } = await open(`${server.url}/health`);
    const reviews = [
      { text: TEXT, title: 'Café &amp; more', stars: 2 },
      { text: '' },
      { text: '😀 好' },
    ];
    const scoring = `import { loadModel } from './score.js';
      export const scores = (await loadModel(await (await fetch('default.model')).arrayBuffer())).scoreAll(${JSON.stringify(reviews)});
      if (!self.document) postMessage(scores);`;
    const files = {
      'score.js': readFileSync('dist/browser.js'),
      'default.model': readFileSync(SHIPPED_MODEL),
      'main.js': scoring,
    };
    for (const [name, body] of Object.entries(files))
      await page
        .context()
        .route(`**/${name}`, (route) => route.fulfill({ body, contentType: 'text/javascript' }));
    const inPage = await page.evaluate("import('/main.js').then(({ scores }) => scores)");
    const inWorker = await page.evaluate(
      "new Promise((resolve) => (new Worker('/main.js', { type: 'module' }).onmessage = ({ data }) => resolve(data)))",
    );
    const inNode = (await loadModel()).scoreAll(reviews).map(({ label, probabilities }) => ({
      label,
      probabilities: probabilities.map((value) => expect.closeTo(value, 12)),
    }));
    expect([inPage, inWorker]).toMatchObject([inNode, inNode]);
  });
});
