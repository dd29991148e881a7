// The engine's own containers, each against the obvious one.
import assert from 'node:assert/strict';
import t from 'tap';
import { Activation, firesBefore } from '../../dist/rules/engine/activation.js';
import { Agenda } from '../../dist/rules/engine/agenda.js';
import { FactStore, factOf } from '../../dist/rules/engine/fact-store.js';
import { indexOn } from '../../dist/rules/engine/hash-index.js';
import { KeyMap } from '../../dist/rules/engine/key-map.js';
import { WorkingMemory } from '../../dist/rules/engine/memory.js';
import { successorsOf } from '../../dist/rules/engine/upgrade-facts.js';
import { checkFact } from '../../dist/rules/template.js';
import { forAll } from '../support/random.js';
import { compiled, runAt } from '../support/rulesets.js';

t.test('a key map agrees with a Map as it grows and shrinks', (t) =>
  forAll(t, 10, (dice) => {
    const [ours, map] = [new KeyMap(), new Map()];
    const odd = [-0, 0.5, '1', true, null, Number.NaN, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), 2 ** 32];
    for (let step = 0; step < 6000; step++) {
      const key = dice.chance(0.1) ? dice.pick(odd) : dice.int(-150, 150);
      assert.equal(ours.get(key), map.get(key));
      const value = step % 3000 < 800 && dice.chance(0.8) ? { step } : undefined;
      for (const side of [ours, map]) value ? side.set(key, value) : side.delete(key);
    }
  }),
);

t.test('duplicates and buckets are those that a scan finds, through commits and rollbacks', (t) =>
  forAll(t, 10, (dice) => {
    const template = { index: 0, hasInstants: false, slots: [{ index: 0 }, { index: 1 }] };
    const store = new FactStore({});
    // A long session's ids outgrow 32 bits.
    store.nextFactId = dice.pick([1, 2 ** 32 - 100]);
    store.commit();
    let [facts, committed] = [new Map(), new Map()];
    for (let step = 0; step < 3000; step++) {
      const values = [dice.int(0, 40), dice.pick([0.5, 'a', 'b', true, null, 2 ** 40])];
      const key = JSON.stringify(values);
      const known = facts.get(key);
      assert.equal(store.table(template).findEqual(values), known);
      const bucket = store.view(indexOn(template, [0])).get(values[0]);
      assert.deepEqual(
        bucket.filter(({ retracted }) => !retracted).map(({ id }) => id),
        [...facts.values()].flatMap((fact) => (fact.values[0] === values[0] ? fact.id : [])).sort((a, b) => a - b),
      );
      if (known && facts.delete(key)) store.remove(known);
      else if (step % 1500 < 500)
        store.insert(facts.set(key, factOf({ template, values }, store.nextFactId++, 0)).get(key));
      if (!dice.chance(0.05)) continue;
      if (dice.chance(0.3)) {
        store.undo();
        facts = committed;
      }
      store.commit();
      committed = new Map(facts);
    }
  }),
);

t.test('the agenda gives the first live match, and does not hoard bursts that die', (t) =>
  forAll(t, 10, (dice) => {
    const rules = dice.some(1, 3, (order) => ({ order, agenda: 0, salience: dice.int(0, 1), isTracked: false }));
    const agenda = new Agenda(undefined);
    let [waiting, id, most] = [[], 0, 0];
    for (let step = 0; step < 120; step++) {
      const shared = { id: ++id, retracted: false };
      const others = dice.some(0, dice.pick([2, 300]), () => ({ id: ++id, retracted: false }));
      for (const other of dice.chance(0.5) ? others : dice.shuffled(others)) {
        waiting.push(new Activation(dice.pick(rules), [shared, other]));
        agenda.add(waiting.at(-1));
      }
      most = Math.max(most, waiting.length);
      const first = waiting.reduce((best, match) => (firesBefore(match, best) ? match : best), waiting[0]);
      assert.equal(agenda.takeNext(0), first);
      if (first) first.owes = 'nothing';
      shared.retracted = dice.chance(0.97);
      waiting = waiting.filter(({ isPending }) => isPending);
      assert.ok(agenda.mostKept <= 5 * most + 256);
      if (dice.chance(0.02)) agenda.commit();
    }
  }),
);

t.test('an upgrade finds the facts that have become equal, among many', async (t) => {
  const programWith = async (fallback) => {
    const slots = [
      { name: 'id', type: 'integer' },
      { name: 'n', type: 'integer', default: fallback },
    ];
    const rules = [{ name: 'r', when: [{ template: 'a' }], then: { action: 'allow' } }];
    const file = { templates: [{ name: 'a', slots }], policy: { combine: 'last' }, module: 'm', rules };
    return (await compiled({ 'a.yaml': file })).program;
  };
  const [run, old] = [runAt(), new WorkingMemory(await programWith(1))];
  for (let id = 0; id < 50; id++)
    for (const data of [{ id }, { id, n: 2 }]) old.assert(run, checkFact(run, old.program.templates, 'a', data));
  const successors = successorsOf(run, old, await programWith(2));
  t.same([successors.size, new Set(successors.values()).size], [100, 50]);
});
