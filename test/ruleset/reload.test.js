// A reload that builds on an earlier version gives just what a fresh load gives, and leaves that version as it was.
import assert from 'node:assert/strict';
import t from 'tap';
import { stringify } from 'yaml';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
import { memorySource } from '../../dist/ruleset/files/source.js';
import { reloadRuleset } from '../../dist/ruleset/reload.js';
import { TestSession } from '../rules/session.js';
import { contentOf, folderWith, writeFiles } from '../support/folders.js';
import { forAll } from '../support/random.js';
import { ask, fact, load, notes } from '../support/rulesets.js';

const yaml = (data) => stringify(data, { aliasDuplicateObjects: false });

function ruleOf(dice, name) {
  const limit = dice.int(0, 9);
  const order = (more) => ({ template: 'order', alias: 'o', ...more });
  const when = dice.pick([
    [order({ conditions: [{ slot: 'amount', expression: `greater_than(${limit})` }] })],
    [order({ conditions: [{ slot: 'tier', expression: `equals(${dice.pick(['low', 'high', '“low”'])})` }] })],
    [order({ conditions: [{ slot: 'tier', expression: 'below(high)' }] })],
    [order({ conditions: [{ slot: 'amount', bind: '?a' }, { test: `(> (scaled ?a) ${limit})` }] })],
    [order({ where: `fee({amount: o.amount}).fee > ${limit}` })],
    [order(), { not: { template: 'flag', where: 'amount = o.amount' } }],
    [order(), { template: 'flag', where: 'amount < o.amount' }],
    [{ aggregate: 'count', as: 'n', template: 'order' }, { where: 'n > 1' }],
    [order(dice.chance(0.4) ? { within: dice.pick([10, 20]) } : {})],
  ]);
  const then = dice.pick([
    { action: dice.pick(['allow', 'deny']), reason: name },
    { action: 'allow', reason: name, outputs: { points: dice.pick([limit, 'nonsense(']) } },
    { assert: [{ template: 'flag', slots: { amount: limit } }] },
  ]);
  const more = dice.pick([{}, {}, {}, { salience: limit }, { enabled: false }, { enabld: 1 }, { owner: 'me' }]);
  return { name, when, then, ...more };
}

function rulesFile(dice, stem) {
  const rules = dice.some(0, 3, (index) => ruleOf(dice, `${dice.chance(0.02) ? 'twin' : stem}${index}`));
  const more = dice.pick([
    ...Array(12).fill({}),
    { values: { a: 1 } },
    { drafts: [ruleOf(dice, 'draft')] },
    { templates: [{ name: stem, slots: [{ name: 'a', type: 'string', default: '“a”' }] }] },
    { tests: [{ name: stem, facts: [], expect: { decision: 'deny' } }] },
    { ignore: ['rules/b.yaml'] },
  ]);
  return yaml({ ...more, module: dice.pick(['first', 'second']), rules });
}

const SHARED = {
  'templates/all.yaml': (dice) => {
    const amount = { name: 'amount', type: dice.pick(['integer', 'float']) };
    const tier = { name: 'tier', type: 'string', default: dice.pick(['low', 'high', '“low”']) };
    const templates = [
      { name: 'order', slots: dice.shuffled([amount, tier]) },
      { name: 'flag', slots: [amount] },
    ];
    return yaml({ templates: dice.shuffled(templates) });
  },
  'modules/all.yaml': (dice) =>
    yaml({
      ...dice.pick([{}, { modules: dice.shuffled([{ name: 'first' }, { name: 'second' }]) }]),
      ...dice.pick([{}, { policy: { combine: dice.pick(['first', 'last']) } }]),
      ...dice.pick([{}, {}, { focus_order: dice.pick([['first'], ['second', 'first']]) }]),
      uses: { fee: '../fee.csv' },
    }),
  'functions/all.yaml': (dice) =>
    yaml({
      functions: [
        { name: 'scaled', type: 'raw', body: `(deffunction scaled (?a) (* ?a ${dice.int(1, 5)}))` },
        { name: 'tier', hierarchy_ref: 'tiers.yaml' },
      ],
    }),
  'hierarchies/tiers.yaml': (dice) => yaml({ name: 'tier', levels: dice.shuffled(['low', 'high']) }),
  'fee.csv': (dice) => `in:amount,out:fee\n<5,=${dice.int(0, 9)}\n>=5,=${dice.int(0, 9)}\n`,
};
const STEMS = ['a', 'b', 'c', 'd'];

function edited(dice, files) {
  const [stem, shared] = [dice.pick(STEMS), dice.pick(Object.keys(SHARED))];
  const path = `rules/${stem}.yaml`;
  if (dice.chance(0.3)) return { ...files, [shared]: SHARED[shared](dice) };
  if (dice.chance(0.15)) return Object.fromEntries(Object.entries(files).filter(([other]) => other !== path));
  const slip = dice.chance(0.15) ? dice.pick(['rules: [', 'module: first\nrules: [{ name: x }]']) : undefined;
  return { ...files, [path]: slip ?? rulesFile(dice, stem) };
}

const QUESTIONS = [[], [1], [7], [2, 4, 9]].map((amounts) => ({
  facts: amounts.map((amount) => fact('order', { amount })),
}));

function portrait({ ruleset, diagnostics }) {
  if (ruleset === undefined) return { diagnostics };
  const { version, doubts, tests, used, files, program } = ruleset;
  const isOwn = (template) => program.tables.get(template.name) === template;
  const indexes = [...program.triggers, ...program.watchers].map(({ index }) => index);
  for (const { rule } of indexes.flatMap(({ items }) => items)) assert.equal(program.rules.get(rule.name), rule);
  return {
    diagnostics,
    whole: [version, doubts, tests.length, [...used.keys()], [...files.keys()], program.runOrder, program.outputs],
    tables: [...program.tables.values()].map((one) => [one.name, one.index, one.doubts, one.windows.map(isOwn)]),
    rules: [...program.rules.values()].map((rule) => [
      JSON.stringify(rule, withoutCircles),
      rule.signature(),
      rule.patterns.map(isOwn),
    ]),
    indexes: indexes.map(({ items }) => items.map(({ rule, standsAlone }) => [rule.name, standsAlone])),
    answers: QUESTIONS.map((question) => ({ ...ask(ruleset, question), duration_us: 0 })),
  };
}

/** A window and its template refer to each other. */
function withoutCircles(key, value) {
  return key === 'windows' ? undefined : value;
}

/** What a session says before, at and after its upgrade. */
function upgrade({ ruleset: from }, { ruleset: to }) {
  if (from === undefined || to === undefined) return [];
  const session = new TestSession(from);
  return QUESTIONS.slice(1).map(({ facts }, index) => {
    const reply = session.after(6).evaluate(facts, index === 1 ? { to } : {});
    return JSON.stringify(reply, (key, value) => (key === 'duration_us' ? 0 : value));
  });
}

function reload(files, earlier) {
  const contents = new Map(Object.entries(files).map(([path, content]) => [path, contentOf(content)]));
  return reloadRuleset(memorySource(contents), '', DEFAULT_LIMITS, {}, earlier);
}

function sharesRules(one, other) {
  const clauses = new Set([...(one.ruleset?.program.rules.values() ?? [])].map((rule) => rule.clauses));
  return [...(other.ruleset?.program.rules.values() ?? [])].some((rule) => clauses.has(rule.clauses));
}

t.test('after any edits, a reload is as a fresh load', async (t) => {
  let shared = 0;
  await forAll(t, 20, async (dice) => {
    let files = Object.fromEntries([
      ...Object.entries(SHARED).map(([path, make]) => [path, make(dice)]),
      ...STEMS.slice(1).map((stem) => [`rules/${stem}.yaml`, rulesFile(dice, stem)]),
    ]);
    let [last, lastFresh] = [await reload(files), await load(files)];
    for (let step = 0; step < 8; step++) {
      const next = edited(dice, files);
      const now = await reload(next, last.kept);
      const fresh = await load(next);
      assert.deepEqual(portrait(now.load), portrait(fresh));
      assert.deepEqual(portrait(last.load), portrait(lastFresh));
      assert.deepEqual(upgrade(last.load, now.load), upgrade(lastFresh, fresh));
      if (sharesRules(last.load, now.load)) shared++;
      [files, last, lastFresh] = [next, now, fresh];
    }
  });
  t.ok(shared > 25, `${shared} reloads took rules over`);
});

t.test('the catalog compiles only the file that was saved, even after a slip', async (t) => {
  const { templates, rules } = notes();
  const root = folderWith({ 'n/a.yaml': { templates, module: 'a', rules }, 'n/b.yaml': { module: 'b', rules } });
  const catalog = new Catalog(root, DEFAULT_LIMITS, { info() {}, warn() {}, error() {} });
  const saved = async (files) => {
    writeFiles(root, files);
    return (await catalog.inspect('n')).serving.program.rules;
  };
  const before = await saved({});
  await saved({ 'n/b.yaml': 'rules: [' });
  const after = await saved({ 'n/b.yaml': { module: 'b', rules: notes('deny').rules } });
  t.equal(after.get('a::seen'), before.get('a::seen'));
  t.same([before.get('b::seen').action, after.get('b::seen').action], ['allow', 'deny']);
});
