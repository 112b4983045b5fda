// Drives the page and measures the pictures in Chromium. `.ci/pictures` runs it, and GPSG is the binary.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';

import { openPage } from './chromium.mjs';

const files = fileURLToPath(new URL('files', import.meta.url)), folder = mkdtempSync(join(tmpdir(), 'gpsg-'));
const [LONG, AMBIGUOUS, AWKWARD, TERM] = ['long', 'ambiguous', 'awkward', 'control'].map(name =>
  readFileSync(join(files, `${name}.txt`), 'utf8').trim());

const { page, shoot, texts } = await openPage(request => request.isNavigationRequest());
after(() => rmSync(folder, { recursive: true }));

async function open(name, command, file, ...rest) {
  const format = name.split('.').at(-1), options = { cwd: files, maxBuffer: 1 << 28 };
  const { stdout, stderr, status } = spawnSync(process.env.GPSG, [command, file, '--format', format, ...rest], options);
  assert.ok(status <= 1, String(stderr));
  writeFileSync(join(folder, name), stdout);
  await page.goto(pathToFileURL(join(folder, name)).href);
  await shoot(name);
}

const words = () => texts('text[fill="#14508c"]');
const vertex = (name, index = 0) => page.locator('.vertex', { has: page.locator(`tspan:text-is("${name}")`) }).nth(index);

// Texts that are cut off, that overlap, or that a line runs through, as the browser has really set them.
function faults() {
  const found = [];
  for (const svg of document.querySelectorAll('svg:not(#overview *)')) {
    const frame = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
    if (!labels.length) found.push('a picture is empty');
    labels.forEach(([text, a], index) => {
      if (a.left < frame.left || a.right > frame.right || a.top < frame.top || a.bottom > frame.bottom) found.push(`${text} is cut off`);
      for (const [other, b] of labels.slice(0, index)) {
        const shared = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (a.left < b.right && b.left < a.right && shared > a.height / 4) found.push(`${text} overlaps ${other}`);
      }
    });
    for (const path of svg.querySelectorAll('path[fill="none"]')) {
      for (const part of path.getAttribute('d').split('M').slice(1)) {
        const line = document.createElementNS(svg.namespaceURI, 'path');
        line.setAttribute('d', `M${part}`);
        for (let at = 0, length = line.getTotalLength(); at < length; at += 6) {
          const { x, y } = line.getPointAtLength(at).matrixTransform(path.getScreenCTM());
          const hit = labels.find(([, a]) => x > a.left && x < a.right && y > a.top + 2 && y < a.bottom - 2);
          if (hit) found.push(`a line runs through ${hit[0]}`);
        }
      }
    }
  }
  return found;
}

const assertTidy = async () => assert.deepEqual(await page.evaluate(faults), []);

for (const format of ['svg', 'html']) {
  const cases = [['long', 'clauses.gpsg', LONG], ['labels', 'long-labels.fcfg', 'dogs chase cats'], ['awkward', 'awkward.fcfg', AWKWARD]];
  for (const [name, grammar, sentence] of cases) {
    test(`${name}.${format} shows every word, and nothing overlaps or is cut off`, async () => {
      await open(`${name}.${format}`, 'parse', grammar, '--max', '1', '--', sentence);
      assert.deepEqual(await words(), sentence.split(' '));
      await assertTidy();
      assert.equal(await page.locator('text[fill="#14508c"]').evaluateAll(all => new Set(all.map(word => word.getAttribute('y'))).size), 1);
    });
  }
  for (const [name, grammar, sentence] of [['gap', 'clauses.gpsg', 'a dog , the linguist sees'], ...cases.slice(1)]) {
    test(`${name}.${format} is as tidy with matrices`, async () => {
      await open(`${name}-matrices.${format}`, 'parse', grammar, '--matrices', '--', sentence);
      assert.ok(await page.locator('g[text-anchor="start"]').count());
      await assertTidy();
    });
  }
}

test('a batch is one picture', async () => {
  await open('batch.svg', 'parse', 'clauses.gpsg', AMBIGUOUS, 'the <cat> sleeps', 'the dog sleeps');
  assert.deepEqual(await texts('text[text-anchor="start"]'), [
    `${AMBIGUOUS} (1 of 2 analyses)`, `${AMBIGUOUS} (2 of 2 analyses)`, 'no analysis: the <cat> sleeps', 'the dog sleeps']);
  await assertTidy();
});

test('the reader steps through sentences and analyses', async () => {
  await open('batch.html', 'parse', 'clauses.gpsg', AMBIGUOUS, 'the </script> sleeps', 'the dog sleeps');
  const first = await texts('.vertex');
  assert.deepEqual(await texts('.position'), ['1 of 2']);
  await page.click('#next-0');
  assert.deepEqual(await texts('.position'), ['2 of 2']);
  assert.notDeepEqual(await texts('.vertex'), first);
  assert.equal(await page.locator('.differs').count(), 2);
  await shoot('second');
  await page.keyboard.press('ArrowLeft');
  assert.deepEqual(await texts('.vertex'), first);
  await page.click('#next-sentence');
  assert.deepEqual(await texts('#sentence, #summary'), ['the </script> sleeps', 'no analysis']);
  assert.match(await page.textContent('#problems'), /<\/script>/);
  await page.keyboard.press('n');
  assert.deepEqual(await words(), ['the', 'dog', 'sleeps']);
  await page.selectOption('#sentences', { index: 0 });
  assert.deepEqual(await texts('.vertex'), first);
});

test('a node shows its rule, its features and what it shares', async () => {
  await open('details.html', 'parse', 'clauses.gpsg', 'a dog , the linguist sees');
  await vertex('VP/NP').click();
  assert.deepEqual((await texts('#details code'))[0], 'transitive');
  assert.equal(await page.locator('#details tr', { hasText: 'NUM' }).locator('td').nth(1).textContent(), 'sg');
  const sharing = await page.locator('.vertex', { has: page.locator('.shared', { hasText: 'sg' }) }).locator('text:first-of-type').allTextContents();
  assert.deepEqual(sharing.slice(0, 1).concat(sharing.slice(-5, -1)), ['S', 'Det', 'N', 'VP/NPi', 'V']);
  await page.check('#show-rules');
  assert.ok((await texts('text')).includes('topic'));
  await assertTidy();
  await shoot('details');
  await page.selectOption('#features', 'none');
  assert.ok(!(await texts('text')).some(text => text.includes('[')));
});

test('a subtree folds, by mouse and by keyboard, and is saved as it is shown', async () => {
  await open('fold.html', 'parse', 'clauses.gpsg', 'the old dog sees a linguist');
  await vertex('NP').dblclick();
  assert.deepEqual(await words(), ['the old dog', 'sees', 'a', 'linguist']);
  await vertex('NP', 1).focus();
  await page.keyboard.press('Space');
  assert.deepEqual(await words(), ['the old dog', 'sees', 'a linguist']);
  await assertTidy();
  await shoot('folded');
  await page.click('#fold');
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save-0')]);
  await download.saveAs(join(folder, 'saved.svg'));
  await page.goto(pathToFileURL(join(folder, 'saved.svg')).href);
  assert.deepEqual(await words(), ['the old dog', 'sees', 'a', 'linguist']);
  await assertTidy();
});

test('a long tree can be fitted to the window', async () => {
  await open('fit.html', 'parse', 'clauses.gpsg', LONG);
  const overflows = () => page.locator('#view').evaluate(view => view.scrollWidth > view.clientWidth || view.scrollHeight > view.clientHeight);
  assert.ok(await overflows());
  await page.click('#fit');
  assert.ok(!(await overflows()));
});

test('levels stand side by side, and a shared node is drawn once', async () => {
  await open('levels.html', 'run', 'control.toml', '--trace', TERM);
  assert.deepEqual(await texts('section h2'), ['roles', 'senses']);
  const [left, right] = await Promise.all([0, 1].map(level => page.locator(`svg[data-level="${level}"]`).boundingBox()));
  assert.ok(left.x + left.width <= right.x);
  assert.equal(await page.locator('svg[data-level="0"] tspan:text-is("agent")').count(), 1);
  assert.equal(await page.locator('svg[data-level="0"] .link').count(), 1);
  await assertTidy();
  assert.ok((await texts('tspan')).includes('institution'));
  await page.click('#next-1');
  assert.ok((await texts('tspan')).includes('shore'));
  await page.click('#toggle-0');
  assert.equal(await page.locator('#levels svg').count(), 1);
});

test('the overview has all seven levels within a laptop\'s screen, and leads to each', async () => {
  await open('seven.html', 'run', 'seven-levels.toml', 'the linguist thinks that the old dog sees a small student');
  const isInSight = async selector => {
    const { x, width } = await page.locator(selector).first().boundingBox();
    return x >= 0 && x + width <= 1400;
  };
  assert.equal(await page.locator('#overview svg').count(), 7);
  assert.deepEqual([await isInSight('#go-to-6'), await isInSight('#picture-6 .vertex')], [true, false]);
  await page.keyboard.press('7');
  assert.ok(await isInSight('#picture-6 .vertex'));
  await shoot('seventh');
  await page.click('#go-to-0');
  assert.ok(await isInSight('#picture-0 .vertex'));
});
