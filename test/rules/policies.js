// Random rulesets under a policy, with clocks, instants, nulls, a table and derived facts; and random edits of them.
import { NOW } from '../support/rulesets.js';

const ACTIONS = ['allow', 'deny', 'escalate', 'route'];
const OFFSETS = [
  [0, 'Z'],
  [0, '.000Z'],
  [0, '+00:00'],
  [7200, '+02:00'],
  [-19_800, '-05:30'],
  [32_400, '@Asia/Tokyo'],
];

export function spelt(dice, seconds) {
  const [offset, ending] = dice.pick(OFFSETS);
  return new Date((seconds + offset) * 1000).toISOString().slice(0, 19) + ending;
}

/** Its instant is a number until `spell` writes it out. */
export function randomFact(dice) {
  const [at, ts] = [0, 1].map(() => NOW + dice.pick([0, 10, 20]));
  const n = dice.chance(0.7) ? dice.int(0, 3) : undefined;
  const extra = dice.chance(0.8) ? dice.int(0, 3) : undefined;
  return { template: dice.pick(['a', 'b']), data: JSON.parse(JSON.stringify({ n, extra, at, ts })) };
}

export const spell = (dice, { template, data }) => ({ template, data: { ...data, at: spelt(dice, data.at) } });

function randomWhen(dice, level) {
  const [n, template, other] = [dice.int(0, 3), dice.pick(['a', 'b']), dice.pick(['a', 'b'])];
  const p = (more) => ({ template, alias: 'p', ...more });
  const q = (where) => ({ template: other, alias: 'q', where });
  const on = (slot, expression) => p({ conditions: [{ slot, expression }] });
  const at = (name) => [{ slot: 'at', bind: name }];
  const derived = { template: `d${dice.int(0, Math.max(level - 1, 0))}`, alias: 'p' };
  return dice.pick([
    [p({ where: `p.n >= ${n}` })],
    [p({ where: `p.extra > ${n}` })],
    [p({ where: 'p.at > now()' })],
    [p({ where: 'p.at <= now()' })],
    [p({ where: 'caps({n: p.n}).most > 1' })],
    [p({ where: 'late({at: p.at}).is' })],
    [p({ conditions: [{ slot: 'n', bind: '?n' }, { test: '(big ?n)' }] })],
    [on('ts', 'changed_within(5)')],
    [on('ts', `rate_exceeds(${other}, n, ${n}, 0, 5)`)],
    [on('ts', `count_exceeds(${other}, n, ${n}, 0)`)],
    [on('at', `equals(${spelt(dice, NOW + 10)})`)],
    [p({ conditions: at('?at') }), { ...q(), conditions: at('?at') }],
    [p({ conditions: at('?x') }), { ...q(), conditions: [...at('?y'), { test: '(neq ?x ?y)' }] }],
    [p(), { not: q('q.at > now() and q.n = p.n') }],
    [p(), { exists: q('q.at <= now() and q.extra > p.n') }],
    [p(), { aggregate: 'distinct', of: 'q.at', as: 'total', ...q('q.at > now()') }, { where: `total = ${n}` }],
    ...(level > 0
      ? [[derived], [derived], [{ ...derived, where: `p.n >= ${n}` }], [p(), { exists: { ...derived, alias: 'q' } }]]
      : []),
  ]);
}

const randomReason = (dice) => dice.pick(['plain', 'caps', 'n is {p.n}', 'at {now().second}']);

/** A rule derives only from lower levels. With `logs`, it also leaves a fact that says when it fired. */
function randomRule(dice, name) {
  const level = dice.int(0, 2);
  const derives = level < 2 && dice.chance(0.4);
  const assert = [
    ...(derives ? [{ template: `d${level}`, set: { n: 'p.n' }, logical: true }] : []),
    ...(dice.chance(0.3) ? [{ template: 'log', set: { rule: `"${name}"`, at: 'now()' } }] : []),
  ];
  const action = assert.length > 0 && dice.chance(0.5) ? undefined : dice.pick(ACTIONS);
  const then = { action, reason: randomReason(dice), assert };
  return { name, module: dice.pick(['m', 'k']), salience: dice.int(-2, 2), when: randomWhen(dice, level), then };
}

export function randomDesign(dice) {
  return {
    policy: { default_decision: 'scope', combine: dice.pick(['first', 'last', 'deny_overrides']) },
    focus: dice.shuffled(['m', 'k']),
    n: { type: 'integer', default: dice.int(0, 3) },
    threshold: dice.int(0, 2),
    cap: dice.int(0, 3),
    rules: dice.some(2, 7, (index) => randomRule(dice, `r${index}`)),
  };
}

/** These leave each rule's conditions, and what it does to facts, as they were. */
export const REWORDINGS = [
  (dice, { rules }) => Object.assign(dice.pick(rules).then, { reason: randomReason(dice) }),
  (dice, { rules }) => Object.assign(dice.pick(rules).then, { action: dice.pick(ACTIONS) }),
  (dice, { rules }) => Object.assign(dice.pick(rules), { salience: dice.int(-2, 2), description: 'moved' }),
  (dice, design) => Object.assign(design, { rules: dice.shuffled(design.rules) }),
  (dice, design) => Object.assign(design.policy, { combine: dice.pick(['first', 'last']) }),
  (_dice, design) => design.focus.reverse(),
  (_dice, design) => Object.assign(design.n, { type: 'number' }),
];

export const EDITS = [
  ...REWORDINGS,
  (dice, design) => Object.assign(design.n, { default: dice.int(0, 3) }),
  (dice, design) => Object.assign(design, { threshold: dice.int(0, 2), cap: dice.int(0, 3) }),
  (dice, design) => Object.assign(design, { focus: [dice.pick(['m', 'k'])] }),
  (dice, { rules }) => rules.splice(dice.int(0, rules.length - 1), 1, randomRule(dice, `new${dice.int(0, 1e9)}`)),
  (dice, { rules }) => Object.assign(dice.pick(rules), { when: randomWhen(dice, 0) }),
];

export function filesOf({ policy, focus, n, threshold, cap, rules }) {
  const slots = [
    { name: 'n', ...n },
    { name: 'extra', type: 'number', optional: true },
    { name: 'at', type: 'datetime', required: true },
    { name: 'ts', type: 'float' },
  ];
  const templates = [
    ...['a', 'b'].map((name) => ({ name, slots })),
    ...['d0', 'd1'].map((name) => ({ name, slots: [{ name: 'n', type: 'number' }] })),
    {
      name: 'log',
      slots: [
        { name: 'rule', type: 'string' },
        { name: 'at', type: 'datetime' },
      ],
    },
  ];
  const moduleOf = (name) => ({
    module: name,
    rules: rules.filter(({ module }) => module === name).map(({ module, ...rule }) => rule),
  });
  return {
    'base.yaml': {
      policy,
      templates,
      modules: [{ name: 'm' }, { name: 'k' }],
      focus_order: focus,
      functions: [{ name: 'big', type: 'raw', body: `(deffunction big (?n) (> ?n ${threshold}))` }],
      uses: { caps: 'caps.csv', late: 'late.yaml' },
    },
    'm.yaml': moduleOf('m'),
    'k.yaml': moduleOf('k'),
    'caps.csv': `in:n,out:most\n=0,=${cap}\n=1,=2\n=2,=1`,
    'late.yaml': { inputs: { at: { type: 'datetime' } }, values: { is: 'at < now()' }, outputs: ['is'] },
  };
}
