// Work over many facts: joins and Miss Manners beside CLIPS, and a window as it fills.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decide } from '../../dist/decide/decide.js';
import { newState } from '../../dist/decide/state.js';
import { compiled, fact, NOW, runAt } from '../../test/support/rulesets.js';
import { clipsProgram } from '../support/clips.js';
import { rulewell } from '../support/contest.js';
import { alternate, millisecondsOf, rateOf, reportRatio, SECONDS, times } from '../support/measure.js';

const template = (name, ...slots) => ({ name, slots: slots.map((slot) => ({ name: slot, type: 'integer' })) });
const asClips = ({ template, data }) =>
  `(${template} ${Object.entries(data)
    .map(([slot, value]) => `(${slot} ${value})`)
    .join(' ')})`;

/** V8 optimises in the background, so it takes seconds of work before our side runs as it would in a service. */
const warmUp = (side) => alternate([side], 10);

const JOIN = {
  templates: [
    template('buyer', 'id', 'tier'),
    template('item', 'id', 'price'),
    template('order', 'id', 'buyer', 'item'),
  ],
  module: 'shop',
  rules: [
    {
      name: 'review',
      when: [
        { template: 'buyer', alias: 'b', where: 'b.tier = 0' },
        { template: 'order', alias: 'o', where: 'o.buyer = b.id' },
        { template: 'item', alias: 'i', where: 'i.id = o.item and i.price > 50' },
      ],
      then: { action: 'escalate', reason: '{o.id}' },
    },
  ],
};

/** Each run starts from an empty memory, takes in every fact and fires every match. */
async function threeWayJoin(size) {
  const tenth = size / 10;
  const orders = times(8 * tenth, (id) => ({ id, buyer: (id * 7) % tenth, item: (id * 13) % tenth }));
  const facts = [
    ...times(tenth, (id) => fact('buyer', { id, tier: id % 2 })),
    ...times(tenth, (id) => fact('item', { id, price: id % 100 })),
    ...orders.map((order) => fact('order', order)),
  ];
  const matches = orders.filter(({ buyer, item }) => buyer % 2 === 0 && item % 100 > 50).length;
  const rules = await rulewell({ 'a.yaml': JOIN });
  const ours = () => 1000 / rateOf(() => assert.equal(rules.evaluate({ facts }).rule_trace.length, matches));
  const parts = times(size / 100, (part) =>
    facts
      .slice(part * 100, part * 100 + 100)
      .map(asClips)
      .join(' '),
  );
  const run = clipsProgram(`
    (defglobal ?*fired* = 0)
    ${JOIN.templates.map(({ name, slots }) => `(deftemplate ${name} ${slots.map(({ name }) => `(slot ${name})`).join(' ')})`).join('\n')}
    (defrule review (buyer (id ?b) (tier 0)) (order (buyer ?b) (item ?i)) (item (id ?i) (price ?p&:(> ?p 50)))
      => (bind ?*fired* (+ ?*fired* 1)))
    ${parts.map((part, index) => `(deffunction part${index} () (assert ${part}))`).join('\n')}
    (deffunction main ()
      (bind ?spent 0) (bind ?runs 0)
      (while (< ?spent ${SECONDS})
        (reset) (bind ?start (time))
        ${parts.map((_, index) => `(part${index})`).join(' ')} (run)
        (bind ?spent (+ ?spent (- (time) ?start))) (bind ?runs (+ ?runs 1)))
      (printout t "[" (/ (* 1000 ?spent) ?runs) "," ?*fired* "]" crlf))`);
  const clips = async () => {
    const [ms, fired] = await run();
    assert.equal(fired, matches);
    return ms;
  };
  await warmUp(ours);
  const work = `Three-way join over ${size.toLocaleString('en')} facts`;
  reportRatio(work, 'CLIPS', 'ms', await alternate([ours, clips]), { atMost: 1 });
}

const mannersFile = (name) => readFileSync(join(import.meta.dirname, '../manners', name), 'utf8');

/** Each side seats the guests again and again from an empty memory. Only the seating is timed. */
async function manners(size, atMost) {
  const hobbies = ['chess', 'rowing', 'opera'];
  const guests = times(size, (name) => ({
    sex: name % 2 ? 'f' : 'm',
    hobbies: hobbies.filter((_, index) => index !== (name * 7 + (name >> 2)) % 4),
  }));
  const facts = [
    ...guests.flatMap(({ sex, hobbies }, name) => hobbies.map((hobby) => fact('guest', { name, sex, hobby }))),
    fact('room', { seats: size }),
  ];
  const verify = (seats) => {
    const row = seats.toSorted(([a], [b]) => a - b).map(([, name]) => guests[name]);
    assert.deepEqual([row.length, new Set(row).size, new Set(seats.map(([seat]) => seat)).size], [size, size, size]);
    for (const [index, { sex, hobbies }] of row.slice(1).entries())
      assert.ok(sex !== row[index].sex && hobbies.some((hobby) => row[index].hobbies.includes(hobby)));
  };
  const ruleset = await compiled({ 'a.yaml': mannersFile('manners.yaml') });
  const seatAll = async () => {
    const memory = newState(ruleset.program);
    let id;
    const ms = await millisecondsOf(() => {
      const question = { facts: [...facts, fact('phase', { is: 'start' })] };
      id = Number(decide(runAt(NOW, { work: 1e9 }), ruleset, question, memory).reason);
    });
    const path = memory.select(runAt(), ruleset.program.templates.get('path'), { id });
    verify(path.map(({ values: [, name, seat] }) => [seat, name]));
    return ms;
  };
  const ours = async () => {
    let [spent, runs] = [0, 0];
    for (; spent < SECONDS * 1000; runs++) spent += await seatAll();
    return spent / runs;
  };
  const run = clipsProgram(`
    ${mannersFile('manners.clp')}
    (defglobal ?*seconds* = ${SECONDS})
    (deffunction invite () (assert ${facts.map(asClips).join(' ')}))`);
  const clips = async () => {
    const [first, mean, ...seats] = await run();
    verify(seats);
    // CLIPS needs no warming, and its first run may be its best.
    return Math.min(first, mean);
  };
  await warmUp(ours);
  reportRatio(`Miss Manners, ${size} guests`, 'CLIPS', 'ms', await alternate([ours, clips]), { atMost });
}

/** One payment a second comes in and one leaves the window, so it stays at its size. */
async function windowOf(size) {
  const sum = { aggregate: 'sum', of: 'p.amount', as: 'spent', template: 'payment', alias: 'p', within: size - 0.5 };
  const ruleset = await compiled({
    'a.yaml': {
      templates: [{ ...template('payment', 'id', 'amount'), ttl: size }],
      module: 'velocity',
      rules: [{ name: 'total', when: [sum], then: { action: 'allow', reason: '{spent}' } }],
    },
  });
  const memory = newState(ruleset.program);
  let id = 0;
  const pay = () => {
    const { reason } = decide(runAt(NOW + id), ruleset, { facts: [fact('payment', { id: ++id, amount: 2 })] }, memory);
    memory.commit();
    assert.equal(Number(reason), 2 * Math.min(id, size));
  };
  times(size, pay);
  return () => 1e6 / rateOf(pay);
}

for (const size of [1000, 100_000]) await threeWayJoin(size);
await manners(32, 1.5);
await manners(64, 1);
await manners(128, 1);
const windows = [await windowOf(100_000), await windowOf(1000)];
await alternate(windows, 1);
reportRatio('A new fact in a windowed sum of 100,000', 'Of 1,000', 'µs', await alternate(windows), { atMost: 2 });
