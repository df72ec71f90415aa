import { afterAll, beforeAll, describe } from '@jest/globals';
import type { Browser } from 'playwright-core';
import { findChromium } from './chromium.js';

const executablePath = findChromium();
export const describeInBrowser = executablePath ? describe : describe.skip;

/** Call it inside `describeInBrowser`. It returns a function that opens a page of some width. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    const { chromium } = await import('playwright-core');
    browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  });
  afterAll(() => browser.close());
  return async (url: string, width = 1100) => {
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    const [requests, errors]: string[][] = [[], []];
    page.on('request', (request) => requests.push(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('dialog', (dialog) => errors.push(`dialog: ${dialog.message()}`));
    await page.goto(url);
    const overflow = () =>
      page.evaluate<number>('document.documentElement.scrollWidth - innerWidth');
    return { page, requests, errors, overflow };
  };
}
