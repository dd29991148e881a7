// Reading rulesets from disk: encodings, YAML, the jail and edits.
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import t from 'tap';
import { stringify } from 'yaml';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { ask, compiled, load, note, notes } from '../support/rulesets.js';
import { eventually } from '../support/service.js';

function catalogOf(root, logged = []) {
  const write = (facts, message) => logged.push({ ...facts, message });
  return new Catalog(root, DEFAULT_LIMITS, { info: write, warn: write, error: write });
}

t.test('every way of saving a file gives the same answer', async (t) => {
  const text = stringify(notes()).replace('"{text}"', '"é€ {text}"');
  const saved = {
    'a mark': `\ufeff${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    CR: text.replaceAll('\n', '\r'),
    'UTF-16': iconv.encode(text, 'utf-16le', { addBOM: true }),
    'UTF-16 big-endian, no mark': iconv.encode(text, 'utf-16be'),
    'Windows-1252': iconv.encode(text, 'windows-1252'),
    'document markers': `---\n${text}---\n`,
    'a file large enough for a thread': `${text}# ${'.'.repeat(100_000)}`,
  };
  for (const [how, content] of Object.entries(saved)) {
    t.equal(ask(await compiled({ 'a.yaml': content }), { facts: [note('x')] }).reason, 'é€ x', how);
  }
});

t.test('YAML that would be misread, or would explode, is refused with its place', async (t) => {
  const bomb = Array.from({ length: 9 }, (_, n) => `k${n}: &k${n} [${Array(9).fill(n ? `*k${n - 1}` : 'x')}]`).join(
    '\n',
  );
  const cases = [
    ['rules: []\nrules: []', { line: 2, code: 'duplicate_name' }],
    ['module: != 5', { line: 1, message: /quotes/ }],
    ['module: a\n---\nrules: []', { line: 2, message: /one YAML document/ }],
    ['module: a: b', { line: 1, code: 'syntax' }],
    ['module: &a [*a]', { message: /alias/ }],
    [`a: ${'['.repeat(100_000)}`, { message: /RULEWELL_MAX_YAML_DEPTH/ }],
    [bomb, { message: /RULEWELL_MAX_YAML_ALIAS_NODES/ }],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0x41, 0x41, 0x41]), { code: 'encoding' }],
    ['rule: []', { message: /did you mean "rules"/ }],
  ];
  for (const [content, expected] of cases) {
    t.match(
      (await load({ 'a.yaml': content })).diagnostics,
      [{ severity: 'error', file: 'a.yaml', ...expected }],
      String(content).slice(0, 30),
    );
  }
  t.match((await load({ 'a.yaml': notes() }, { limits: { rulesetBytes: 50 } })).diagnostics, [
    { message: /RULEWELL_MAX_RULESET_BYTES/ },
  ]);
  t.match((await load({ 'a.yaml': notes(), 'b.yaml': {} }, { limits: { rulesetFiles: 1 } })).diagnostics, [
    { message: /RULESET_FILES/ },
  ]);
});

t.test('all errors come at once, with file, line and column', async (t) => {
  const { diagnostics } = await load({
    'templates/t.yaml': 'templates:\n  - name: a\n    slots: [{name: n, type: int}]\n',
    'rules/r.yaml': 'module: m\nrules:\n  - name: r\n    when: [{template: b}]\n    then: {action: alow}\n',
  });
  t.strictSame(
    diagnostics.map(({ file, line, column }) => `${file}:${line}:${column}`),
    ['rules/r.yaml:4:23', 'rules/r.yaml:5:20', 'templates/t.yaml:3:29'],
  );
});

t.test('a hierarchy may have the name of the file that refers to it', async (t) => {
  const { ruleset, diagnostics } = await load({
    'functions/level.yaml': { functions: [{ name: 'level', hierarchy_ref: 'level.yaml' }] },
    'hierarchies/level.yaml': { name: 'level', levels: ['low'] },
  });
  t.strictSame([diagnostics, [...ruleset.files.keys()]], [[], ['functions/level.yaml', 'hierarchies/level.yaml']]);
});

t.test('nothing outside the root is opened', async (t) => {
  const referring = (hierarchy_ref) => ({ ...notes(), functions: [{ name: 'f', hierarchy_ref }] });
  const outer = folderWith({
    'outside/a.yaml': notes(),
    'levels.yaml': { name: 'l', levels: ['a'] },
    'root-twin/a.yaml': notes(),
  });
  const root = writeFiles(join(outer, 'root'), {
    'good/a.yaml': notes(),
    'up/a.yaml': referring('../../levels.yaml'),
    'absolute/a.yaml': referring(join(outer, 'levels.yaml')),
    'linked/a.yaml': referring('h/levels.yaml'),
    'member/b.yaml': {},
    'pipe/b.yaml': notes(),
  });
  symlinkSync(join(outer, 'outside'), join(root, 'out'));
  symlinkSync(join(outer, 'root-twin'), join(root, 'twin'));
  symlinkSync(join(outer, 'nothing'), join(root, 'dangling'));
  symlinkSync('good', join(root, 'alias'));
  symlinkSync(outer, join(root, 'linked/h'));
  symlinkSync(join(outer, 'outside/a.yaml'), join(root, 'member/a.yaml'));
  execFileSync('mkfifo', [join(root, 'pipe/a.yaml')]);
  const catalog = catalogOf(root);
  for (const name of [
    '..',
    '../outside',
    'good/../../outside',
    '/etc',
    'out',
    'out/a.yaml',
    'out/absent',
    'twin',
    'dangling',
    'a\0b',
  ]) {
    await t.rejects(catalog.get(name), { code: 'invalid_ruleset_path' }, JSON.stringify(name));
  }
  for (const name of ['up', 'absolute', 'linked', 'member', 'pipe']) {
    await t.rejects(
      catalog.get(name),
      { code: 'invalid_ruleset', extras: { diagnostics: [{ code: 'unreadable_file' }] } },
      name,
    );
  }
  const { version } = await catalog.get('good');
  for (const name of ['alias', './good/', 'up/../good']) t.equal((await catalog.get(name)).version, version, name);
});

t.test('edits are picked up, and a broken one leaves the last good version serving', async (t) => {
  const root = folderWith({ 'r/a.yaml': notes() });
  const logged = [];
  const catalog = catalogOf(root, logged);
  const decision = async () => ask(await catalog.get('r'), { facts: [note('x')] }).decision;
  t.equal(await catalog.get('r'), await catalog.get('r'), 'compiled once');
  writeFiles(root, { 'r/a.yaml': notes('route') });
  await eventually(async () => (await decision()) === 'route');
  writeFiles(root, { 'r/b.yaml': 'rules: [' });
  t.match(await catalog.list(), [{ name: 'r', serving: Object, latest: { ruleset: undefined } }]);
  t.equal(await decision(), 'route');
  t.match(logged.at(-1), { ruleset: 'r', message: /last good version/, errors: [/^b.yaml:1/] });
  rmSync(join(root, 'r'), { recursive: true });
  await eventually(() =>
    decision().then(
      () => false,
      (error) => error.code === 'ruleset_not_found',
    ),
  );
});

t.test('the root is a ruleset only when it holds one', async (t) => {
  t.ok(await catalogOf(folderWith({ 'a.yaml': notes() })).get(''));
  for (const files of [{}, { 'r/a.yaml': notes() }, { 'a.yaml': notes(), 'b.yaml': notes('deny') }]) {
    await t.rejects(catalogOf(folderWith(files)).get(''), { code: 'ruleset_not_found' });
  }
});

t.test('the examples load without a warning', async (t) => {
  const entries = await catalogOf(join(PROJECT, 'rulesets')).list();
  t.ok(entries.length >= 3);
  for (const { name, latest } of entries) t.strictSame(latest.diagnostics, [], name);
});
