import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it } from '@jest/globals';
import { buildSync } from 'esbuild';
import { loadModel } from '../../src/index.js';
import { describeInBrowser, useBrowser } from '../support/browser.js';
import { SHIPPED_MODEL } from '../support/library.js';

const TEXT = 'Battery lasts 9 hours; the hinge cracked in month two.';
const APP = `import { loadModel, rank } from './dist/browser.js';
  import { MultinomialNB } from './dist/ml.js';
  const model = await loadModel(await (await fetch('/model')).arrayBuffer());
  document.body.textContent = JSON.stringify({
    score: model.score('${TEXT}'),
    best: rank(['Great!', '${TEXT}'], { model }).products[0].ranked[0].id,
    label: new MultinomialNB().fit([[0, 3], [2, 0]], ['bad', 'good']).predict([[4, 1]]),
    hasWasm: await WebAssembly.compile(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)).then(() => true, () => false),
  });`;

describeInBrowser('the portable entries, in an app that is minified with its names kept', () => {
  const open = useBrowser();

  it.each([true, false])(
    'give what Node does under a strict policy (WebAssembly: %s)',
    async (hasWasm) => {
      const options = {
        bundle: true,
        write: false,
        format: 'esm',
        minify: true,
        keepNames: true,
      } as const;
      const files: Record<string, [string, string | Uint8Array]> = {
        '/': ['text/html', '<body><script type="module" src="/app.js"></script>'],
        '/app.js': [
          'text/javascript',
          buildSync({ ...options, stdin: { contents: APP, resolveDir: '.' } }).outputFiles[0].text,
        ],
        '/model': ['application/octet-stream', readFileSync(SHIPPED_MODEL)],
      };
      const server = createServer(({ url = '' }, response) => {
        const [type, body] = files[url] ?? ['text/plain', ''];
        const policy = `default-src 'self'${hasWasm ? " 'wasm-unsafe-eval'" : ''}`;
        response
          .writeHead(200, { 'content-type': type, 'content-security-policy': policy })
          .end(body);
      });
      await once(server.listen(0, '127.0.0.1'), 'listening');
      const { page, errors } = await open(
        `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
      );
      const shown = await page
        .getByText('hasWasm')
        .innerText()
        .finally(() => server.close().closeAllConnections());
      const { usefulness, probabilities } = (await loadModel()).score(TEXT);
      const score = {
        usefulness: expect.closeTo(usefulness ?? 0, 9),
        probabilities: probabilities.map((each) => expect.closeTo(each, 9)),
      };
      expect([JSON.parse(shown), errors]).toMatchObject([
        { score, best: '2', label: ['good'], hasWasm },
        [],
      ]);
    },
  );
});
