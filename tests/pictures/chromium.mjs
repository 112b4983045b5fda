// The page that browser tests drive. A test fails if that has an error, or asks for anything that `isExpected` does not allow.
// CHROMIUM is the browser, and SCREENSHOTS a folder for screenshots, if they are wanted.

import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { after, afterEach } from 'node:test';

const { chromium } = createRequire(import.meta.url)('playwright-core');

export async function openPage(isExpected) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  page.setDefaultTimeout(60000);
  const complaints = [];
  page.on('pageerror', error => complaints.push(error.message));
  // The workbench's refusals are answers, which its page shows.
  page.on('console', message => message.type() === 'error' && !/status of (409|410|422)/.test(message.text()) && complaints.push(message.text()));
  page.on('request', request => isExpected(request) || complaints.push(`asks for ${request.url()}`));
  afterEach(() => assert.deepEqual(complaints.splice(0), []));
  after(() => browser.close());
  const shoot = name => process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  return { page, shoot, texts: selector => page.locator(selector).allTextContents() };
}
