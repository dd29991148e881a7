// Scores: each leaf's values, and what must hold of every aggregate.
import assert from 'node:assert/strict';
import t from 'tap';
import { forAll } from '../support/random.js';
import { ask, compiled, load } from '../support/rulesets.js';

const inputs = Object.fromEntries([...'abcp'].map((name) => [name, { type: 'number', optional: true }]));
const filesOf = (score) => ({ 'a.yaml': { inputs, values: { s: { score } } } });
const near = (actual, expected) =>
  expected === null || actual === null ? actual === expected : Math.abs(actual - expected) < 1e-9;

async function scorer(score) {
  const ruleset = await compiled(filesOf(score));
  return (a, b, c, p) => ask(ruleset, { inputs: { a, b, c, p } }).outputs.s;
}

t.test('values worked out by hand', async (t) => {
  const isolines = [
    {
      score: 1,
      points: [
        [0, 4],
        [4, 4],
      ],
    },
    {
      score: 0,
      points: [
        [0, 0],
        [2, 0],
      ],
    },
  ];
  const classes = [
    { count: 'a', base: 0.8, increments: [0.1, 0.01] },
    { count: 'b', base: 0.5, increments: [0.2] },
  ];
  const cases = [
    [
      { discrete: ['a', 'b > 0'], levels: { 1: { true: 'c' } } },
      [
        [[1, 1, 0.3], 0.3],
        [[1, 0], null],
        [[2, 1], null],
      ],
    ],
    [
      {
        interpolate: 'a',
        points: [
          [10, 0],
          [0, 1],
        ],
        range: [0, 20],
      },
      [
        [[2.5], 0.75],
        [[20], 0],
        [[21], null],
        [[null], null],
      ],
    ],
    [
      { exponential: 'a', risk_aversion: 'p', from: 10, to: 0 },
      [
        [[5, 0, 0, Math.log(4)], 2 / 3],
        [[-10, 0, 0, 0], 2],
        [[5], null],
      ],
    ],
    [
      { counts: classes },
      [
        [[2, 3], 0.93],
        [[null, 3], 0.9],
        [[1, null], null],
        [[0, null], 0],
        [[9, 0], 1],
      ],
    ],
    [{ counts: classes, exceed_next: false }, [[[0, 3], 0.8]]],
    [
      { surface: ['a', 'b'], isolines, lead: 'first' },
      [
        [[1, 1], 0.25],
        [[3, 3], 0.75],
        [[3, 1], null],
      ],
    ],
    [
      { aggregate: 'add', of: [...'abc'], weights: [1, 3, 9], required: ['a'], at_least: 2 },
      [
        [[0.2, 0.6], 0.5],
        [[0.2], null],
        [[null, 1, 1], null],
      ],
    ],
    [{ aggregate: 'geo', of: [...'ab'] }, [[[0.25, 1], 0.5]]],
    [
      { aggregate: 'harmo', of: [...'ab'], weights: [1, 'p'] },
      [
        [[0.25, 1, 0, 1], 0.4],
        [[1, 0, 0, 0], 0],
        [[1, 1, 0, -1], null],
      ],
    ],
    [
      { aggregate: 'mult', of: [...'ab'], weights: [0.25, 0.25] },
      [
        [[0.5, 0.5], 0.375],
        [[0.3], 0.3],
      ],
    ],
    [
      { aggregate: 'bonusmalus', of: ['a'], bonus: { b: 1 }, malus: { c: 3 } },
      [
        [[0.4, 0.8, 0.5], 0.6],
        [[0.4, 0.1, 0], 0.1],
        [[null, 1, 0], null],
      ],
    ],
  ];
  for (const [score, rows] of cases) {
    const of = await scorer(score);
    for (const [given, expected] of rows)
      t.ok(near(of(...given), expected), `${JSON.stringify([Object.entries(score)[0], given])}: ${of(...given)}`);
  }
});

t.test('every aggregate stays within its bounds, and never falls when a part rises', async (t) => {
  const keys = {
    geo: {},
    harmo: {},
    geooff: { offset: 0.1 },
    harmooff: { offset: 0.2 },
    addpower: { power: -1.5 },
    addsplitpower: { power: 2.5, split: 0.3 },
  };
  const methods = Object.entries({
    ...keys,
    ...Object.fromEntries(Object.entries(keys).map(([name, more]) => [`rev${name}`, more])),
    ...{
      add: {},
      min: {},
      max: {},
      cobbdouglas: {},
      mult: {},
      addmin: { add_share: 0.3 },
      mix: { shares: { add: 1, min: 2, geo: 1 } },
    },
  });
  await forAll(t, 400, async (dice) => {
    const [aggregate, more] = dice.pick(methods);
    const of = await scorer({
      aggregate,
      of: [...'abc'],
      weights: dice.some(3, 3, () => dice.int(1, 10) / 10),
      ...more,
    });
    const parts = dice.some(3, 3, () => dice.int(0, 10) / 10);
    const [low, high] = aggregate === 'mult' ? [0, 1] : [Math.min(...parts), Math.max(...parts)];
    const score = of(...parts);
    assert(score !== null && score >= low && score <= high, `${aggregate} of ${parts} is ${score}`);
    assert(of(...parts.with(dice.int(0, 2), 1)) >= score - 1e-9, `${aggregate} of ${parts} fell`);
    assert(near(of(0, 0, 0), 0) && near(of(1, 1, 1), 1), aggregate);
  });
});

t.test('warnings, traces and load errors', async (t) => {
  const ruleset = await compiled(
    filesOf({
      interpolate: 'a',
      points: [
        [0, 0],
        [2, 1],
      ],
    }),
  );
  t.match(ask(ruleset, { inputs: { a: 3 } }).warnings, [/^s: 3 is outside the range/]);
  t.match(ask(ruleset, { inputs: { a: 1 }, explain: true }).trace.s, {
    value: 0.5,
    parts: [{ name: 'a', value: 1 }],
    curve: [
      [0, 0],
      [2, 1],
    ],
  });
  const faults = [
    [{ aggregate: 'add', of: ['a'], weights: [1, 2] }, /must have 1 items/],
    [{ aggregate: 'add', of: ['a'], weights: [-1] }, /negative/],
    [{ aggregate: 'add', of: ['a'], power: 2 }, /does not take "power"/],
    [{ aggregate: 'addpower', of: ['a'] }, /needs "power"/],
    [{ aggregate: 'add', of: ['a'], required: ['b'] }, /not one of the parts/],
    [{ exponential: 'a', risk_aversion: 1, to: 0 }, /must differ/],
    [{ interpolate: '"a"', points: [[0, 0]] }, /number is wanted/],
  ];
  for (const [score, message] of faults)
    t.match((await load(filesOf(score))).diagnostics, [{ severity: 'error', message }]);
});
