// The console in a real browser. With SCREENSHOTS set to a folder, each test leaves pictures there.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BROWSER, startBrowser } from './browser.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

export const MARKUP = `<img src=x onerror="document.title='ran'">`;

export function needBrowser(t) {
  if (BROWSER !== undefined || process.env.CI) return;
  t.plan(0, 'needs Chromium on the PATH, or in CHROMIUM');
  process.exit();
}

/** One tab serves every test, since opening one takes longer than most of them do. */
export async function openConsole(t, url) {
  const page = await (await startBrowser(t)).newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
  page.setDefaultTimeout(30_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.text().startsWith('Failed to load') || faults.push(message.text()));
  page.on('request', (request) => request.url().replace('blob:', '').startsWith(url) || faults.push(request.url()));
  page.on('dialog', (dialog) => dialog.accept());
  let visits = 0;

  const picture = async (name) => {
    const { SCREENSHOTS } = process.env;
    if (SCREENSHOTS)
      await page.screenshot({ path: join(SCREENSHOTS, `${name.replace(/\W+/g, '-')}.png`), fullPage: true });
  };
  const tab = {
    page,
    async visit(token, address) {
      await page.setViewportSize({ width: 1280, height: 800 });
      if (visits > 0) await page.evaluate(() => sessionStorage.clear());
      // Were only the fragment to change, the page would not load afresh.
      await page.goto(`${url}/console?visit=${++visits}#${new URLSearchParams(address)}`);
      await page.getByLabel('API token').fill(token);
      await page.keyboard.press('Enter');
    },
    async fill(values, scope = page) {
      for (const [label, value] of Object.entries(values)) {
        const field = scope.getByLabel(label, { exact: true });
        const isChoice = (await field.evaluate(({ tagName }) => tagName)) === 'SELECT';
        await (isChoice ? field.selectOption(value) : field.fill(value));
      }
    },
    press: (name, scope = page) => scope.getByRole('button', { name, exact: true }).click(),
    follow: (name) => page.getByRole('link', { name, exact: true }).click(),
    unfold: (summary) => page.locator('summary', { hasText: summary }).first().click(),
    sees: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    async texts(selector) {
      await page.locator(selector).first().waitFor();
      return page.locator(selector).allInnerTexts();
    },
    async downloaded(name) {
      const [download] = await Promise.all([page.waitForEvent('download'), tab.press(name)]);
      return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    },
    /** That the page is accessible, fits a phone, broke no policy and asked nobody else. */
    async inspect(t, name = t.name) {
      await picture(name);
      if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(AXE);
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ preload: false, resultTypes: ['violations'] }),
      );
      const found = violations.flatMap(({ id, nodes }) =>
        nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 150)}`),
      );
      t.strictSame(found, [], 'it is accessible');
      await page.setViewportSize({ width: 360, height: 700 });
      await picture(`${name} narrow`);
      t.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), 'it fits a narrow screen');
      await page.setViewportSize({ width: 1280, height: 800 });
      t.strictSame(faults.splice(0), []);
    },
  };
  return tab;
}
