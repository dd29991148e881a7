// Agents, and choices.
import t from 'tap';
import { differenceBetween } from '../../dist/analysis/difference.js';
import { answer } from '../../dist/decide/model-answer.js';
import { chanceOfRun } from '../../dist/simulation/chance.js';
import { simulate } from '../../dist/simulation/simulate.js';
import { compiled, load, NOW, runAt } from '../support/rulesets.js';

async function simulated(model, request = {}, run = runAt()) {
  const { program } = await compiled(model['a.yaml'] ? model : { 'a.yaml': model });
  return simulate(run, program, { seed: 1, samples: 1, ...request }, new Map());
}
const seriesOf = async (...args) =>
  Object.fromEntries(Object.entries((await simulated(...args)).series).map(([name, { mean }]) => [name, mean]));
const lone = (properties, tick, measures = { x: 'sum(a.x)' }, more = {}) => ({
  agents: { a: { properties, on: { tick }, ...more } },
  measures,
  ticks: 2,
});

const TRADE = `
inputs: { n: { type: integer } }
agents:
  trader:
    count: n
    properties: { cash: self.id * 3, friend: pick(trader) }
    on:
      tick:
        - when: self.cash > mean(trader.cash)
          set: { cash: self.cash - 2 }
          send: { event: gift, to: self.friend, data: { amount: 2 } }
        - when: self.friend != null and self.cash < self.friend.cash and random() < 0.2
          spawn: { kind: trader, set: { friend: self } }
        - { when: random() < 0.1, remove: true }
        - set: { cash: self.cash + 1 }
      gift:
        - set: { cash: self.cash + event.amount }
        - when: event.amount > 0 and sender != self
          send: { event: gift, to: "[sender, pick(trader)]", data: { amount: event.amount - 1 } }
        - { when: self.cash > 40, remove: true }
measures: { cash: sum(trader.cash * trader.id), traders: count(trader) }
ticks: 12
`;

/** The same, in the plainest way. */
function traded(n, { uniform }) {
  const pick = (list) => list[Math.floor(uniform() * list.length)];
  let traders = Array.from({ length: n }, (_, index) => ({ id: index + 1, cash: (index + 1) * 3 }));
  for (const trader of traders) trader.friend = pick(traders);
  let lastId = n;
  const series = { cash: [], traders: [] };
  for (let tick = 0; tick <= 12; tick++) {
    series.cash.push(traders.reduce((sum, { cash, id }) => sum + cash * id, 0));
    series.traders.push(traders.length);
    const total = traders.reduce((sum, { cash }) => sum + cash, 0);
    const [gifts, born] = [[], []];
    const changes = traders.map((self) => {
      let { cash } = self;
      if (cash * traders.length > total) {
        cash -= 2;
        if (!self.friend.isGone) gifts.push([self, self.friend, 2]);
      }
      if (!self.friend.isGone && cash < self.friend.cash && uniform() < 0.2)
        born.push({ id: ++lastId, cash: lastId * 3, friend: self });
      return uniform() < 0.1 ? { cash, isGone: true } : { cash: cash + 1 };
    });
    traders = [...traders.map((self, index) => Object.assign(self, changes[index])), ...born].filter(
      ({ isGone }) => !isGone,
    );
    for (const [sender, self, amount] of gifts) {
      if (self.isGone) continue;
      self.cash += amount;
      if (amount > 0 && sender !== self) gifts.push([self, sender, amount - 1], [self, pick(traders), amount - 1]);
      self.isGone = self.cash > 40;
      traders = traders.filter(({ isGone }) => !isGone);
    }
  }
  return series;
}

t.test('a run is what the obvious loop gives', async (t) => {
  const { program } = await compiled({ 'a.yaml': TRADE });
  for (let seed = 1; seed <= 60; seed++) {
    const n = 1 + (seed % 12);
    const { series } = simulate(runAt(), program, { seed, samples: 1, inputs: { n } }, new Map());
    t.strictSame(
      { cash: series.cash.mean, traders: series.traders.mean },
      traded(n, chanceOfRun(seed, 0)),
      `seed ${seed}`,
    );
  }
});

t.test('each call of random() draws once', async (t) => {
  for (const [expression, draws] of [
    ['random() between 0.2 and 0.8', 1],
    ['random() in [0.2..0.8]', 1],
    ['random() in (< 0.1, > 0.5)', 1],
    ['pick([1, 2]) in [1, 3]', 1],
    ['min(random(), 0.5) + abs(random())', 2],
    ['{r: random(), s: r + r}.s', 1],
    ['sum(for i in 1..3 return random())', 3],
    ['sum(for i in 1..2, j in 1..2 return {r: random(), s: r * 2}.s)', 4],
    ['count([1, 2, 3][random() < 0.5])', 3],
    ['pick(a).id = pick(a).id', 2],
  ]) {
    const { uniform } = chanceOfRun(1, 0);
    const next = Array.from({ length: draws + 1 }, uniform).at(-1);
    const model = lone({ x: 0, y: null }, [{ set: { y: expression } }, { set: { x: 'random()' } }], { x: 'a[1].x' });
    t.equal((await seriesOf(model)).x[1], next, expression);
  }
});

t.test('self is as the earlier steps left it, and is still itself', async (t) => {
  const steps = [
    { set: { x: 'self.y', y: 'self.x' } },
    { set: { seen: 'get value(self, "x") * 10 + a[1].x', same: 'count(a[item = self])', me: 'self' } },
  ];
  const measures = {
    seen: 'a[1].seen',
    same: 'a[1].same',
    me: 'a[1].me.x',
    one: 'count(distinct values([a[1], a[1].me]))',
  };
  t.strictSame(await seriesOf(lone({ x: 1, y: 2, seen: 0, same: 0, me: 'self' }, steps, measures)), {
    seen: [0, 21, 12],
    same: [0, 1, 1],
    me: [1, 2, 1],
    one: [1, 1, 1],
  });
});

t.test('spawning, and every kind of distribution', async (t) => {
  const child = {
    properties: {
      x: { file: 'data.csv', column: 'size' },
      tier: { categorical: { gold: 1, tin: 0 } },
      on: { bernoulli: 1 },
      y: { samples: [4] },
    },
  };
  const model = lone(
    {},
    { spawn: { kind: 'b', count: 'tick + 1', set: { y: { uniform: ['tick', 'tick'] } } } },
    {
      x: 'sum(b[on and tier = "gold"].x)',
      y: 'sum(b.y)',
      share: 'if x = 0 then null else y / x',
    },
  );
  const files = { 'a.yaml': { ...model, agents: { ...model.agents, b: child } }, 'data.csv': 'size\n$5\n' };
  t.strictSame(await seriesOf(files), { x: [0, 10, 25], y: [0, 2, 8], share: [null, 0.2, 0.32] });
  t.match((await simulated(files)).warnings, [/"share" was null.*tick 0/]);
});

t.test('a slip is a load error, with its line', async (t) => {
  for (const [right, wrong, message] of [
    ['self.cash - 2', 'self.csah - 2', /no field "csah".*"cash"/],
    ['{ cash: self.cash - 2', '{ cahs: self.cash - 2', /no property "cahs"/],
    ['{ cash: self.cash - 2', '{ id: self.cash - 2', /"id"/],
    ['self.friend.cash', 'self.friend.friend.cas', /no field "cas"/],
    ['mean(trader.cash)', 'mean(tradr.cash)', /no name "tradr.cash"/],
    ['mean(trader.cash)', 'sort(trader, function(p, q) p.cahs < q.cash)[1].cash', /no agent has a property "cahs"/],
    ['mean(trader.cash)', 'sort(trader, function(p, q) random() < 0.5)[1].cash', /inside a function/],
    ['kind: trader', 'kind: traders', /no kind "traders"/],
    ['set: { friend: self }', 'set: { fiend: self }', /no property "fiend"/],
    ['event: gift, to: self.friend', 'event: gifts, to: self.friend', /no agent handles "gifts"/],
    ['to: self.friend', 'to: self.friend.id', /must be an agent/],
    ['+ event.amount', '+ event.amout', /no field "amout"/],
    ['{ amount: event.amount - 1 }', '{ amout: event.amount - 1 }', /same keys/],
    ['      tick:', '      tik:', /nothing sends "tik"/],
    ['cash: self.id * 3', 'cash: self.friend.id', /no field "friend"/],
    ['count(trader)', 'random()', /only looks/],
    ['count(trader)', 'trader', /cannot be an agent/],
    ['cash: self.cash + 1', 'cash: +1', /whole new value/],
    ['cash: self.cash + 1', 'cash: self.cash + trader.id', /this is a list/],
    ['when: random() < 0.1', 'when: null', /is empty/],
    ['count: n', `count: '"ten"'`, /must be a number/],
  ]) {
    const line = TRADE.slice(0, TRADE.indexOf(right)).split('\n').length;
    const { ruleset, diagnostics } = await load({ 'a.yaml': TRADE.replace(right, wrong) });
    t.ok(!ruleset && diagnostics.some((found) => found.line === line && message.test(found.message)), wrong, {
      diagnostics,
    });
  }
  const sick = lone({ x: 0, state: '"well"' }, { when: 'self.state = "sik"', set: { state: '"sick"' } });
  t.match((await load({ 'a.yaml': sick })).diagnostics, [{ message: /"sik"/ }]);
  const deaf = { ...sick, agents: { a: { on: { tick: { send: { event: 'e', to: 'a' } } } }, b: { on: { e: [] } } } };
  t.match((await load({ 'a.yaml': { ...deaf, measures: { n: 1 } } })).diagnostics, [
    { message: /"a" does not handle "e"/ },
  ]);
});

t.test('limits, and what cannot be run', async (t) => {
  const growing = lone({ x: 0 }, { spawn: { kind: 'a', count: 9 } }, undefined, { count: 2 });
  for (const [limits, request, message] of [
    [{ agents: 1 }, {}, /MAX_AGENTS/],
    [{ agents: 100 }, {}, /a on tick, at tick 2.*MAX_AGENTS/],
    [{}, { ticks: 1e6 }, /MAX_TICKS/],
    [{ agentTicks: 3 }, {}, /MAX_AGENT_TICKS/],
    [{ seriesPoints: 2 }, {}, /MAX_SERIES_POINTS/],
    [{}, { ticks: 1e5, samples: 1000 }, /MAX_SIMULATED_VALUES/],
  ])
    await t.rejects(simulated(growing, request, runAt(NOW, limits)), { code: 'limit_exceeded', message });
  await t.rejects(simulated(TRADE), { message: /"n" must have a value/ });
  await t.rejects(simulated(TRADE, { inputs: { n: -1 } }), { message: /trader.*whole number from 0, not -1/ });
  await t.rejects(simulated({ ...growing, ticks: undefined }), { message: /give "ticks"/ });
  await t.rejects(simulated({ values: { x: 1 } }, { ticks: 1 }), { message: /for a model with "agents"/ });
});

t.test('the work of a tick grows with the agents, though each reads them all', async (t) => {
  const stepsFor = async (count) => {
    const run = runAt();
    await simulated(lone({ x: 1 }, { set: { x: 'count(a[x > 0]) + self.id' } }, undefined, { count }), {}, run);
    return run.limits.work + 1000 * count - run.work;
  };
  t.ok((await stepsFor(1000)) <= 10 * (await stepsFor(100)));
});

t.test('versions that differ only in their agents are not called the same', async (t) => {
  const [a, b] = await Promise.all([TRADE, TRADE.replace('0.2', '0.3')].map((text) => compiled({ 'a.yaml': text })));
  t.equal(differenceBetween(runAt(), a.program, b.program, 1e6, answer).status, 'unknown');
});

const normal = (mean, sd) => ({ type: 'number', distribution: { normal: { mean, sd } } });
const choose = { input: 'go', maximize: 'gain' };
const bet = (inputs, gain) => ({ inputs: { go: { type: 'boolean' }, ...inputs }, values: { gain } });
const near = (t, actual, expected, within) => t.ok(Math.abs(actual - expected) <= within, `${actual} for ${expected}`);

t.test('on an even bet, noise is worth nothing and the outcome its known amount', async (t) => {
  const model = bet({ x: normal(0, 100), noise: normal(0, 1) }, 'if go then x else 0');
  const { choice, warnings } = await simulated(model, { choose, samples: 40_000 });
  const known = 100 / Math.sqrt(2 * Math.PI);
  near(t, choice.perfect_information, known, 1.5);
  near(t, choice.worth.x, known, 1.5);
  near(t, choice.worth.noise, 0, 1);
  t.match(warnings, [/do not show that/]);
});

t.test('every option meets the same draws, even where they depend on it', async (t) => {
  const { choice, summary, warnings } = await simulated(bet({ x: normal('if go then 1 else 0', 100) }, 'x'), {
    choose,
    samples: 1000,
  });
  t.match(choice, {
    best: true,
    perfect_information: 0,
    worth: { x: 0 },
    options: [{ chance_best: 0 }, { chance_best: 1 }],
  });
  t.strictSame(summary.gain.mean, choice.options[1].mean);
  t.match(warnings, { length: 1, 0: /"x" depends on the choice/ });
  const walk = lone({ x: 0 }, { set: { x: 'self.x + random() + (if go then 0.001 else 0)' } }, { gain: 'sum(a.x)' });
  const reply = await simulated(
    { ...walk, inputs: { go: { type: 'boolean' } } },
    { choose: { input: 'go', minimize: 'gain' }, samples: 20 },
  );
  t.match(reply, { choice: { best: false, options: [{ chance_best: 1 }, {}] }, warnings: [/own luck/] });
  near(t, reply.series.gain.mean[2], reply.choice.options[0].mean, 1e-12);
});

t.test('a rare outcome and a text are worth what they are', async (t) => {
  const rare = { type: 'string', distribution: { categorical: { calm: 0.998, flood: 0.002 } } };
  const model = bet({ weather: rare }, 'if go then (if weather = "flood" then -200 else 1) else 0');
  const { choice } = await simulated(model, { choose, samples: 20_000 });
  t.ok(choice.perfect_information > 0.2);
  near(t, choice.worth.weather, choice.perfect_information, 1e-9);
});

t.test('a choice that cannot be made says why', async (t) => {
  const model = bet({ x: normal(0, 1) }, 'if go then x else null');
  for (const [request, message] of [
    [{ choose }, /"gain" must be a number.*null where go is false/],
    [{ choose: { ...choose, input: 'x' } }, /boolean or an enum/],
    [{ choose: { ...choose, maximize: 'gian' } }, /did you mean "gain"/],
    [{ choose: { input: 'go' } }, /either/],
    [{ choose, inputs: { go: true } }, /cannot be in "inputs"/],
  ])
    await t.rejects(simulated(model, request), { code: 'validation_error', message });
});

t.test('a rare disaster at one end of an input is found', async (t) => {
  const u = { type: 'number', distribution: { uniform: [0, 1] } };
  const model = bet({ u, noise: normal(0, 1) }, 'if go then -10 else if u < 0.001 then -100000 else 0');
  const { choice } = await simulated(model, { choose, samples: 10_000 });
  near(t, choice.worth.u, 9.99, 0.1);
  t.ok(choice.worth.noise < 1);
});

t.test('an agent that is removed leaves the properties that held it', async (t) => {
  const prey = { count: 2, on: { tick: { when: 'self.id = tick', remove: true } } };
  const fox = { properties: { one: 'prey[1]', all: 'prey' } };
  const measures = { one: 'count(fox[one != null])', all: 'count(fox[1].all)' };
  t.strictSame(await seriesOf({ agents: { prey, fox }, measures, ticks: 2 }), { one: [1, 0, 0], all: [2, 1, 0] });
});

t.test('what is likely a slip is told of', async (t) => {
  const states = { x: 0, state: { categorical: { sick: 0.5, well: 0.5 } } };
  const { diagnostics } = await load({ 'a.yaml': lone(states, { set: { state: '"sik"' } }, { n: 'count(a.x > 1)' }) });
  t.match(diagnostics, [{ message: /"sik"; did you mean "sick"/ }, { message: /counts the false answers too/ }]);
  t.strictSame(await seriesOf(lone({}, { spawn: { kind: 'a' } }, { n: 'count(a)' })), { n: [1, 2, 4] });
});

t.test('a fraction that is compared with a whole number, and evidence that hangs on the choice', async (t) => {
  const aged = (n) => load({ 'a.yaml': lone({ age: { uniform: [18, 20] } }, { set: { age: 'self.age + 1' } }, { n }) });
  t.match((await aged('count(a[age = 19])')).diagnostics, [{ message: /never exactly 19.*18 \+ floor/ }]);
  t.strictSame((await aged('count(a[age >= 19])')).diagnostics, []);
  const model = bet({ x: normal(0, 1) }, 'if go then x else 1');
  const warningsOf = async (given) =>
    (await simulated(model, { choose, given, ticks: undefined, samples: 2000 })).warnings;
  t.match(await warningsOf('gain > 0'), [/kept under some options only/]);
  t.strictSame(await warningsOf('x > -1'), []);
});
