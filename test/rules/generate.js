// Random rulesets, each written twice: as a file for the engine, and as closures for the naive one.
import { NOW } from '../support/rulesets.js';

const TEMPLATES = ['a', 'b', 'c'];
const WORDS = ['x', 'y', 'xy', 'z'];
const SLOTS = [
  { name: 'n', type: 'integer' },
  { name: 's', type: 'string' },
  { name: 'ts', type: 'float' },
];

export function randomData(dice) {
  return { n: dice.int(0, 4), s: dice.pick(WORDS), ts: NOW + dice.pick([0, 4, 8]) };
}

/** A condition of pattern `at`: its YAML, and its meaning over the rows of a tuple. */
function randomCondition(dice, at, count) {
  const [n, s, other, template] = [dice.int(0, 4), dice.pick(WORDS), dice.int(0, count - 1), dice.pick(TEMPLATES)];
  const on = (slot, expression, holds) => ({
    yaml: { slot, expression },
    holds: (rows, ...rest) => holds(rows[at][slot], rows, ...rest),
  });
  const having = (facts, word) =>
    facts.filter((fact) => fact.template === template && fact.data.s === word).map(({ data }) => data);
  const join = on('n', `equals($p${other}.n)`, (value, rows) => value === rows[other].n);
  return dice.pick([
    join,
    join,
    on('s', `equals(?s${other})`, (value, rows) => value === rows[other].s),
    on('s', `not_equals($p${other}.s)`, (value, rows) => value !== rows[other].s),
    on('n', `greater_than($p${other}.n)`, (value, rows) => value > rows[other].n),
    on('s', `equals(${s})`, (value) => value === s),
    on('n', `equals(${n})`, (value) => value === n),
    on('n', `greater_than(${n})`, (value) => value > n),
    on('n', `less_than(${n})`, (value) => value < n),
    on('s', `in([${s}, z])`, (value) => value === s || value === 'z'),
    on('n', `not_in([${n}, 1])`, (value) => value !== n && value !== 1),
    on('s', `contains(${s})`, (value) => value.includes(s)),
    on('s', 'matches(^x.?$)', (value) => value.startsWith('x')),
    on('ts', 'changed_within(5)', (value, _rows, _facts, now) => now - value < 5),
    on('s', `count_exceeds(${template}, s, ${s}, 1)`, (_value, _rows, facts) => having(facts, s).length > 1),
    on('s', `last_n(${template}, s, ?s${other}, 2)`, (_value, rows, facts) => having(facts, rows[other].s).length >= 2),
    on('s', `rate_exceeds(${template}, s, ${s}, 0, 5)`, (_value, _rows, facts, now) =>
      having(facts, s).some(({ ts }) => now - ts < 5),
    ),
    on('s', `distinct_count(${template}, s, n, 1)`, (_value, _rows, facts) =>
      WORDS.some((word) => new Set(having(facts, word).map((data) => data.n)).size > 1),
    ),
    { yaml: { test: `(evenp (+ ?n${at} ?n${other}))` }, holds: (rows) => (rows[at].n + rows[other].n) % 2 === 0 },
  ]);
}

function randomRule(dice, module, index) {
  const templates = dice.some(1, 3, () => dice.pick(TEMPLATES));
  const last = templates.length - 1;
  const conditions = templates.map((_, at) =>
    dice.some(last > 1 ? 1 : 0, 2, () => randomCondition(dice, at, templates.length)),
  );
  const derived = dice.chance(0.3) ? dice.pick(TEMPLATES) : undefined;
  const action = derived && dice.chance(0.5) ? undefined : dice.pick(['allow', 'deny', 'escalate']);
  const salience = dice.pick([0, 0, 5, -5]);
  const bindings = (at) => ['n', 's'].map((slot) => ({ slot, bind: `?${slot}${at}` }));
  return {
    name: `${module}::r${index}`,
    module,
    salience,
    templates,
    action,
    holds: (...args) => conditions.flat().every(({ holds }) => holds(...args)),
    reason: (rows) => `${rows[0].s} ${rows[last].n}`,
    asserts: (rows) =>
      derived ? [{ template: derived, data: { n: (rows[0].n + 1) % 3, s: rows[last].s, ts: 0 } }] : [],
    yaml: {
      name: `r${index}`,
      salience,
      when: templates.map((template, at) => ({
        template,
        alias: `p${at}`,
        conditions: [...bindings(at), ...conditions[at].map(({ yaml }) => yaml)],
      })),
      then: {
        action,
        reason: `{s0} {n${last}}`,
        assert: derived && [{ template: derived, slots: { n: '(mod (+ ?n0 1) 3)', s: `?s${last}` } }],
      },
    },
  };
}

export function randomRuleset(dice) {
  const modules = ['m', 'k'];
  const focus = dice.pick([['m', 'k'], ['k', 'm'], ['m']]);
  const ttl = dice.chance(0.4) ? { c: 6 } : {};
  const rules = modules.flatMap((module) => dice.some(1, 6, (index) => randomRule(dice, module, index)));
  const files = {
    'base.yaml': {
      templates: TEMPLATES.map((name) => ({ name, slots: SLOTS, ttl: ttl[name] })),
      modules: modules.map((name) => ({ name })),
      focus_order: focus,
    },
  };
  for (const [index, module] of modules.entries()) {
    files[`rules${index}.yaml`] = {
      module,
      rules: rules.filter((rule) => rule.module === module).map(({ yaml }) => yaml),
    };
  }
  return { files, spec: { rules, focus, ttl } };
}

export function randomSteps(dice, most) {
  let now = NOW;
  const randomFact = () => ({ template: dice.pick(['a', ...TEMPLATES]), data: randomData(dice) });
  return dice.some(4, most, (index) => {
    now += dice.pick([0, 0, 1, 3]);
    const kind = index === 0 ? 'evaluate' : dice.pick(['assert', 'assert', 'evaluate', 'evaluate', 'retract']);
    const isDryRun = index > 0 && dice.chance(0.15);
    if (kind === 'assert') return { kind, now, isDryRun, ...randomFact() };
    if (kind === 'evaluate')
      return { kind, now, isDryRun, facts: dice.some(0, 5, randomFact), refresh: dice.chance(0.15) };
    const { n, s } = randomData(dice);
    return {
      kind,
      now,
      isDryRun,
      template: dice.pick(TEMPLATES),
      filter: dice.pick([{ n }, { s }, { s }, { n, s }, {}]),
    };
  });
}
