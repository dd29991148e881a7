// Where a ruleset of DMN files starts, and what becomes of a DMN file beside another ruleset.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import t from 'tap';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { rulesetsAt } from '../../dist/operations/local.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
import { Discovery } from '../../dist/ruleset/discover.js';
import { contentsOf } from '../../dist/ruleset/files/uploaded.js';
import { loadFromMemory } from '../../dist/ruleset/load.js';
import { dmn } from '../support/dmn-files.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { ask, compiled, load, note, notes } from '../support/rulesets.js';

const model = { values: { answer: '"yes"' } };
const table = 'in:a,out:b\n,x\n';
const quiet = { info() {}, warn() {}, error() {} };
const namesOf = (files) => new Discovery(folderWith(files), DEFAULT_LIMITS).names();
const filesIn = (warnings = []) => warnings.map((warning) => warning.split(':')[0]);

t.test('what is listed', async (t) => {
  const [a, b] = [dmn('a', '1'), dmn('b', '2')];
  const importing = (name, ...imports) => dmn(name, '1', imports);
  for (const [title, files, names] of [
    ['one in a folder', { 'f/a.dmn': a, 'f/a.test.yaml': { tests: [] }, 'f/data.csv': 'x,y\n1,2' }, ['f']],
    ['unrelated ones', { 'f/a.DMN': a, 'f/b.dmn11.xml': b, 'f/_c.dmn': a }, ['f/a.DMN', 'f/b.dmn11.xml']],
    ['imports', { 'a.dmn': a, 'b.dmn': importing('b', 'a'), 'c.dmn.xml': importing('c', 'b') }, ['c.dmn.xml']],
    ['a shared import', { 'a.dmn': a, 'b.dmn': importing('b', 'a'), 'c.dmn': importing('c', 'a') }, ['b.dmn', 'c.dmn']],
    ['a circle', { 'a.dmn': a, 'b.dmn': importing('b', 'a', 'c'), 'c.dmn': importing('c', 'b') }, ['b.dmn']],
    ['an importer that is cut short', { 'a.dmn': a, 'b.dmn': importing('b', 'a').slice(0, -9) }, ['b.dmn']],
    [
      'one in "uses"',
      { 'a.dmn': a, 'b.dmn': importing('b', 'a'), 'm.yaml': { ...model, uses: { b: 'b.dmn' } } },
      ['m.yaml'],
    ],
    ['a stray one', { 'f/a.dmn': a, 'f/m.yaml': model }, ['f']],
    ['one in a collection', { 'f/a.dmn': a, 'f/b.csv': table, 'f/c.csv': table }, ['f/b.csv', 'f/c.csv', 'f/a.dmn']],
    ['one in the root', { 'a.dmn': a, 'm.yaml': model }, ['m.yaml', 'a.dmn']],
  ])
    t.strictSame(await namesOf(files), names, title);
  const catalog = new Catalog(folderWith({ 'loan.dmn.xml': a }), DEFAULT_LIMITS, quiet);
  t.equal(await catalog.suggest('loan', []), '; did you mean "loan.dmn.xml"?');
});

t.test('a folder starts at the file that imports the rest, and so does its stored version', async (t) => {
  const files = {
    'a.dmn': dmn('a', '1'),
    'lib/b.dmn': dmn('b', 'a.a + 1', ['../a.dmn']),
    'c.dmn.xml': dmn('c', 'b.b + 1', ['lib/b.dmn']),
    'c.test.yaml': { tests: [{ name: 'three', expect: { outputs: { c: 3 } } }] },
    'old/d.dmn': dmn('d', '4'),
  };
  for (const [entry, unread] of [
    ['', ['old/d.dmn']],
    ['c.dmn.xml', []],
  ]) {
    const first = await compiled(files, { entry });
    const { ruleset } = await loadFromMemory(first, DEFAULT_LIMITS);
    const { outputs, warnings } = ask(ruleset, {});
    t.strictSame([outputs.c, filesIn(warnings), ruleset.tests.length, ruleset.version], [3, unread, 1, first.version]);
  }
  const { diagnostics } = await load({ 'a.dmn': dmn('a', '1'), 'b.dmn': dmn('b', '2') });
  t.match(diagnostics, [{ message: /could start at any of "a.dmn", "b.dmn"/ }]);
});

t.test('a file that is given as text is not decoded a second time', async (t) => {
  const files = contentsOf({ 'a.dmn': `<?xml version="1.0" encoding="ISO-8859-1"?>${dmn('a', '"Müller"')}` });
  t.has(ask(await compiled(Object.fromEntries(files)), {}), { outputs: { a: 'Müller' }, warnings: undefined });
});

t.test('beside another ruleset, a DMN file changes no answer, and is told of', async (t) => {
  for (const [files, question] of [
    [{ 'm.yaml': model }, {}],
    [{ 't.csv': table }, { inputs: { a: 1 } }],
    [{ 'r.yaml': notes() }, { facts: [note('a')] }],
  ]) {
    const { decision, outputs } = ask(await compiled(files), question);
    for (const path of ['a.dmn', 'source/a.dmn.xml', 'a.dmn.txt']) {
      const ruleset = await compiled({ ...files, [path]: '<definitions broken' });
      const stored = (await loadFromMemory(ruleset, DEFAULT_LIMITS)).ruleset;
      const reply = ask(stored, question);
      t.strictSame([reply.decision, reply.outputs, filesIn(reply.warnings)], [decision, outputs, [path]]);
    }
    const ods = readFileSync(join(PROJECT, 'test/fixtures/workbooks/libreoffice.ods'));
    const root = folderWith({ ...files, 'a.dmn': dmn('a', '1'), 'b.ods': ods, 'source/c.dmn': dmn('c', '1') });
    const reply = ask(await new Catalog(root, DEFAULT_LIMITS, quiet).get(''), question);
    t.strictSame([reply.decision, reply.outputs, filesIn(reply.warnings)], [decision, outputs, ['a.dmn', 'b.ods']]);
    t.strictSame(await rulesetsAt(root, DEFAULT_LIMITS), [root], 'the command line takes the folder as one ruleset');
  }
  const root = folderWith({ 'a.dmn': dmn('a', '1'), 'b.dmn': dmn('b', '1') });
  const found = await rulesetsAt(root, DEFAULT_LIMITS);
  t.strictSame(
    found.map((path) => relative(root, path)),
    ['a.dmn', 'b.dmn'],
  );
});
