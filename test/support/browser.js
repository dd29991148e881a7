// A real Chromium, from CHROMIUM or the PATH.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

export const BROWSER =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

export async function startBrowser(t) {
  const browser = await chromium.launch({ executablePath: BROWSER, args: ['--disable-gpu', '--disable-quic'] });
  t.teardown(() => browser.close());
  return browser;
}
