// Uses the workbench in Chromium, on the files of `gpsg new`. `.ci/pictures` runs it, and GPSG is the binary.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';

import { openPage } from '../pictures/chromium.mjs';

let address, folder;
const { page, shoot, texts } = await openPage(request => request.url().startsWith(address));

async function serve(context, subject, files = {}) {
  folder = mkdtempSync(join(tmpdir(), 'gpsg-'));
  execFileSync(process.env.GPSG, ['new', folder], { stdio: 'ignore' });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const server = spawn(process.env.GPSG, ['serve', subject], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  context.after(async () => {
    try {
      await page.goto('about:blank');
    } finally {
      server.kill();
      rmSync(folder, { recursive: true });
    }
  });
  [address] = await once(createInterface(server.stdout), 'line');
  await page.goto(address);
  await shows('#subject', subject);
}

// The page asks before it drops a drawing.
page.on('dialog', dialog => dialog.accept());
const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const read = name => readFileSync(join(folder, name), 'utf8');
const append = (name, text) => appendFileSync(join(folder, name), text);
const node = (side, name) => page.locator(`${side} .vertex`, { has: page.locator(`tspan:text-is('${name}')`) }).first();
const assertRule = async text => assert.equal(await page.inputValue('#rule-text'), text);

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function label(text) {
  await page.fill('#node-label', text);
  await press('Enter');
}

test('a sentence, an edit on disk, and a rule that is drawn, mended and saved', async context => {
  await serve(context, 'program.toml');
  await page.keyboard.type('the dog sees a fox');
  await shows('#problems', 'fox');
  append('grammar.gpsg', 'stem "fox": N noun("foxes").\n');
  await shows('#summary', 'the dogs see some foxes');
  await press('Escape');
  await shoot('levels');

  const before = read('plural.trs');
  await page.click('#editor-tab');
  await page.click('#new-rule');
  await label('given:N');
  await press('a');
  await label('"dog"');
  await press('=');
  await label('given:N');
  await assertRule('rule given:N("dog") => given:N("dog").');
  await shows('#verdict', 'may not terminate');
  assert.ok(await page.isDisabled('#save-rule'));
  await shoot('refused');

  await label('plural:N');
  await press('ArrowDown');
  await label('"child"');
  await page.fill('#rule-name', 'dog');
  await shows('#verdict:not([aria-busy])', 'The system terminates');
  assert.deepEqual(await texts('#defaults'), ['other']);
  await page.click('#try-rule');
  await shows('#after', 'the children see some foxes');
  assert.equal(read('plural.trs'), before);

  await page.click('#save-rule');
  await shows('#saved', 'Saved');
  assert.equal(read('plural.trs'), `${before}rule dog: given:N("dog") => plural:N("child").\n`);
  await shows('#rules option:checked', 'dog');
  await page.click('#results-tab');
  await shows('#summary', 'the children see some foxes');
});

test('a derivation is stepped through, and a rule starts from a subtree', async context => {
  await serve(context, 'program.toml');
  await page.fill('#sentence', 'the dog sees a cat');
  await page.click('#steps-1');
  await shows('#levels .text', 'At the start');
  await press('ArrowRight');
  await shows('#levels .text', 'After');
  assert.equal(await page.locator('.differs').count(), 1);
  await shoot('derivation');
  await page.click('#back');

  await node('#picture-0', 'VP').click();
  await page.click('#start-rule');
  await label('given:VP');
  await press('ArrowDown');
  await label('given:V');
  await press('ArrowRight', '?', '=');
  await press('ArrowDown', 'ArrowDown');
  await label('"like"');
  await page.fill('#rule-name', 'see');
  await assertRule('rule see: given:VP(given:V("see"), ?x) => plural:VP(plural:V("like"), ?x).');
  await shows('#verdict:not([aria-busy])', 'The system terminates');
  await page.click('#try-rule');
  await shows('#after', 'the dogs like some cats');
  // This one is docs/workbench.png.
  await page.setViewportSize({ width: 1400, height: 560 });
  await shoot('workbench');
  await page.setViewportSize({ width: 1400, height: 800 });
});

test('nodes are moved and shared, by mouse and by keyboard', async context => {
  await serve(context, 'program.toml');
  await page.click('#editor-tab');
  await page.fill('#rule-text', 'rule r: # why\n given:S{?a, ?b...} ⇒ plural:S(plural:A(?a), plural:B, plural:C) where finished ?a.');
  const assertRight = right => assertRule(`rule r: # why\n  given:S{?a, ?b...}\n  => ${right}\n  where finished ?a.`);
  await node('#right', 'plural:C').dragTo(node('#right', 'plural:B'));
  await assertRight('plural:S(plural:A(?a), plural:B(plural:C))');
  await node('#right', 'plural:A').click();
  await press('c', 'ArrowRight', '@');
  await assertRight('plural:S(@1=plural:A(?a), plural:B(plural:C, @1))');
  assert.equal(await page.locator('#right .link').count(), 1);
  await shoot('shared');
  await press('<');
  await assertRight('plural:S(@1=plural:A(?a), plural:B(@1, plural:C))');
  await node('#right', 'plural:B').dragTo(node('#right', 'plural:C'));
  await shows('#drawing-note', 'cannot stand below itself');
  await node('#right', 'plural:A').click();
  await press('Delete');
  await assertRight('plural:S(plural:B(plural:A(?a), plural:C))');
  await press('z');
  await assertRight('plural:S(@1=plural:A(?a), plural:B(@1, plural:C))');
  await page.fill('#rule-text', 'rule given:S(given:A => plural:A).');
  await shows('#drawing-note', 'its arrows stand inside');
});

test('a drawing outlasts a change of its file, which is not overwritten', async context => {
  await serve(context, 'program.toml');
  await page.click('#editor-tab');
  await page.selectOption('#rules', { index: 0 });
  await node('#right', 'plural:NP').click();
  await label('plural:NP[NUM=sg]');
  const changed = `# A new first line.\n${read('plural.trs')}`;
  writeFileSync(join(folder, 'plural.trs'), changed);
  await shows('#verdict', 'has changed meanwhile');
  assert.ok(await page.isDisabled('#save-rule'));
  await page.click('#go-on');
  await page.click('#save-rule');
  await shows('#saved', 'Saved');
  assert.equal(read('plural.trs'), changed.replace('NUM=pl', 'NUM=sg'));
});

test('a grammar has completion, causes, both engines and a suite', async context => {
  await serve(context, 'grammar.gpsg');
  await page.keyboard.type('the chi');
  await shows('#words', /^childchildren$/);
  await press('ArrowDown', 'ArrowDown', 'Enter');
  await page.keyboard.type('sleeps');
  await shows('#problems', 'NUM');
  await shoot('why');
  await press('Backspace');
  await shows('#summary', '1 analysis');
  await page.focus('#results-tab');
  await press('ArrowRight');
  await shows('#engines', 'The engines find the same trees');

  await press('ArrowRight');
  await page.click('#accept');
  await shows('#snapshot-state', 'has these very results');
  append('grammar.gpsg', 'word "dog": N[pl].\nrule');
  await shows('#file-errors', 'The last version without errors stays in use');
  append('grammar.gpsg', ' VP -> V[tr, +head].\n');
  await shows('#last-edit', 'gained: the dog sleep');
  await shows('#suite-badge', '2 failed, 3 changed');
  await shoot('suite');
  await page.click('#accept');
  await shows('#snapshot-state', 'has these very results');
  assert.match(read('grammar.snapshot'), /> the dog sleep\n= 1/);
});

test('words stay text', async context => {
  const sentence = '</script> <img/src=x> &amp;';
  await serve(context, 'odd.cfg', { 'odd.cfg': "S -> '</script>' '<img/src=x>' '&amp;'", 'odd.suite': sentence });
  await page.keyboard.type('</');
  await shows('#words', '</script>');
  await page.click('#suite-tab');
  await page.click('#suite-lines button');
  await shows('#summary', '1 analysis');
  assert.deepEqual(await texts('text[fill="#14508c"]'), sentence.split(' '));
  assert.equal(await page.locator('img').count(), 0);
});
