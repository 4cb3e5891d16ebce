import { join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import axe from 'axe-core';
import { findProgram } from './programs.js';

/** One Chromium for the enclosing `describe`. Each page that it opens has its own cookies. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: findProgram('chromium'),
      args: ['--disable-quic'],
    });
  });
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  afterAll(() => browser.close());
  return async (options?: BrowserContextOptions) => (await browser.newContext(options)).newPage();
}

/** What axe finds on the page. */
export async function violations(
  page: Page,
  impacts = ['minor', 'moderate', 'serious', 'critical'],
) {
  await page.evaluate(axe.source);
  // Describing each element that passes would take longer than the checks.
  const found = await page.evaluate<axe.Result[]>(
    "axe.run({ resultTypes: ['violations'] }).then(({ violations }) => violations)",
  );
  return found
    .filter(({ impact }) => impacts.includes(String(impact)))
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`);
}

export const seriousViolations = (page: Page) => violations(page, ['serious', 'critical']);

/** Only if `TEST_SCREENSHOTS` names a folder. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.TEST_SCREENSHOTS;
  if (folder)
    await page.screenshot({
      path: join(folder, `${name}.png`),
      fullPage: true,
      animations: 'disabled',
    });
}
