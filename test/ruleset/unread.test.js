// Files and keys that look like part of a ruleset and are not read: replies say so, until that is settled.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { runSimulation } from '../../dist/jobs/simulation.js';
import { completeInputs, diagnose, test } from '../../dist/jobs/tasks.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
import { loadFromMemory } from '../../dist/ruleset/load.js';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { ask, compiled, load, note, notes, runAt } from '../support/rulesets.js';

const { templates, ...allowing } = notes();
const veto = { name: 'veto', salience: -1, when: [{ template: 'note' }], then: { action: 'deny' } };
const vetoing = { module: 'notes', rules: [veto] };
const base = (more) => ({ 'templates/t.yaml': { templates }, 'rules/allow.yaml': { ...allowing, ...more } });
const model = { values: { answer: '"yes"' }, decision: 'answer' };
const table = 'in:a,out:b\n,x\n';
const question = { facts: [note('a')] };
const filesIn = (warnings = []) => warnings.map((warning) => warning.split(':')[0]);
const quiet = { info() {}, warn() {}, error() {} };

/** The decision and the files warned of, which a stored copy of the version must agree on. */
async function outcome(files, options) {
  const first = await load(files, options);
  const again = await loadFromMemory(first.ruleset, DEFAULT_LIMITS);
  t.strictSame([again.ruleset.version, again.diagnostics], [first.ruleset.version, first.diagnostics]);
  const { decision, warnings } = ask(again.ruleset, again.ruleset.program.kind === 'rules' ? question : {});
  return [decision, ...filesIn(warnings)];
}

for (const [path, content] of Object.entries({
  'rules/fraud/embargo.yaml': vetoing,
  'rules/fraud/EMBARGO.YAML': vetoing,
  'rules/embargo.yaml.txt': vetoing,
  'rules/embargo.json': vetoing,
  'rule/embargo.yml': vetoing,
  'embargo.yaml': vetoing,
  'tests/embargo.yaml': vetoing,
  'old/broken.yaml': 'rules: [',
  'old/bare.yaml': [veto],
  'score.yaml': model,
  'tables/rates.csv': table,
}))
  t.strictSame(await outcome({ ...base(), [path]: content }), ['allow', path], path);
t.strictSame(await outcome({ 'a.yaml': model, 'more/b.yaml': model }), ['yes', 'more/b.yaml']);

const nested = { 'rules/fraud/embargo.yaml': vetoing };
t.strictSame(await outcome({ ...base({ include: ['rules/fraud'] }), ...nested }), ['deny']);
t.strictSame(await outcome({ ...base(), ...nested, 'main.yaml': { include: ['./rules/fraud/embargo.yaml'] } }), [
  'deny',
]);
t.strictSame(await outcome({ ...base({ include: ['veto.yaml'] }), 'veto.yaml': vetoing }), ['deny']);
t.strictSame(await outcome({ 'a.yaml': { ...notes(), include: ['b.yaml'] }, 'b.yaml': vetoing }, { entry: 'a.yaml' }), [
  'deny',
]);
t.strictSame(await outcome({ ...base({ ignore: ['rules/fraud/'] }), ...nested }), ['allow']);
t.strictSame(await outcome({ ...base({ ignore: ['rules/draft.yaml'] }), 'rules/draft.yaml': 'rules: [' }), ['allow']);
t.strictSame(await outcome({ 'a.yaml': { ...model, ignore: ['b.yaml'] }, 'b.yaml': model, '_c.yaml': model }), ['yes']);
t.strictSame(await outcome({ ...base(), 'rules/_old/a.yaml': vetoing, 'old/_b.yaml': vetoing }), ['allow']);
t.strictSame(await outcome({ ...base(), 'rules/_veto.yaml': vetoing }), ['deny'], 'a "_" unloads nothing');

t.test('what is no rule is no concern, and leaves the version alone', async (t) => {
  const others = { 'README.md': 'rules: none', 'examples/a.json': { inputs: {} }, 'data/a.csv': 'a,b\n1,2\n' };
  const [plain, cluttered] = [await compiled(base()), await compiled({ ...base(), ...others })];
  t.strictSame([cluttered.version, cluttered.doubts], [plain.version, []]);
  for (const { name, latest } of await new Catalog(join(PROJECT, 'rulesets'), DEFAULT_LIMITS, quiet).list())
    t.strictSame(latest.ruleset.doubts, [], name);
});

t.test('a path that matches nothing', async (t) => {
  const { warnings } = ask(await compiled({ ...base({ include: ['rules/fruad'] }), ...nested }), question);
  t.match(warnings, [/"rules\/fruad".*did you mean "rules\/fraud"/, /embargo.yaml/]);
  const { diagnostics, ruleset } = await load(base({ ignore: ['old'] }));
  t.match([diagnostics, ruleset.doubts.length], [[{ message: /"old", which matches nothing/ }], 0]);
  const outer = folderWith({ 'veto.yaml': vetoing });
  writeFiles(join(outer, 'root/a'), base({ include: ['../../veto.yaml', join(outer, 'veto.yaml')] }));
  const jailed = ask(await new Catalog(join(outer, 'root'), DEFAULT_LIMITS, quiet).get('a'), question);
  t.match(jailed, { decision: 'allow', warnings: [/matches no file/, /matches no file/] });
});

t.test('rules that are read by no key, or run by no module', async (t) => {
  const warningsOf = async (more) => ask(await compiled(base(more)), question).warnings;
  t.match(await warningsOf({ denials: [veto] }), [/under "denials" is not read/]);
  t.match(await warningsOf({ default_decision: 'deny' }), [/under "default_decision" is not read/]);
  t.equal(await warningsOf({ _denials: [veto], owner: { team: 'risk' } }), undefined);
  const anchored = `shared: &veto ${JSON.stringify(veto)}\nmodule: notes\nrules: [*veto]\n`;
  t.strictSame(await outcome({ ...base(), 'rules/veto.yaml': anchored }), ['deny']);
  const unfocused = { 'rules/veto.yaml': { ...vetoing, module: 'late', focus_order: ['notes'] } };
  t.strictSame(await outcome({ ...base(), ...unfocused }), ['allow', 'rules/veto.yaml']);
});

t.test('on disk, such a file is noticed when it comes and goes', async (t) => {
  const root = folderWith({ ...base(), 'other/a.yaml': model });
  const catalog = new Catalog(root, DEFAULT_LIMITS, quiet);
  const serving = async () => (await catalog.inspect('')).serving;
  const clean = await serving();
  t.strictSame(clean.doubts, [], "the root's other rulesets are no part of it");
  writeFiles(root, nested);
  t.strictSame(filesIn((await serving()).doubts), ['rules/fraud/embargo.yaml']);
  rmSync(join(root, 'rules/fraud/embargo.yaml'));
  t.equal((await serving()).version, clean.version);
});

t.test('every reply that rests on an evaluation tells of it', async (t) => {
  const tests = [{ name: 'is quiet', expect: { warnings: [] } }];
  const ruleset = await compiled({ 'a.yaml': { ...model, tests }, 'old/b.csv': table });
  for (const { warnings } of [
    diagnose(runAt(), ruleset, { expected: 'yes' }),
    completeInputs(runAt(), ruleset, {}),
    await runSimulation(runAt(), ruleset, { samples: 1, data: new Map() }),
    test(runAt(), ruleset).results[0],
  ])
    t.strictSame(filesIn(warnings), ['old/b.csv']);
  t.equal(test(runAt(), ruleset).failed, 1);
  t.equal(test(runAt(), await compiled({ 'a.yaml': { ...model, tests } })).failed, 0);
});

t.test('what a ruleset includes or ignores is not listed as another', async (t) => {
  const root = folderWith({
    'a/a.yaml': { ...notes(), include: ['fraud'], ignore: ['old'] },
    'a/fraud/embargo.yaml': vetoing,
    'a/old/a.yaml': notes(),
  });
  t.strictSame(
    (await new Catalog(root, DEFAULT_LIMITS, quiet).list()).map(({ name }) => name),
    ['a'],
  );
});

t.test('an included file comes last, whether the file or its folder is named', async (t) => {
  const files = { 'z.yaml': { ...notes(), include: ['a.yaml'] }, 'a.yaml': vetoing };
  for (const entry of ['', 'z.yaml'])
    t.strictSame([...(await compiled(files, { entry })).program.rules.keys()], ['notes::seen', 'notes::veto']);
});
