// The meaning of each part of the rule language, and its diagnostics.
import t from 'tap';
import { decide } from '../../dist/decide/decide.js';
import { WorkingMemory } from '../../dist/rules/engine/memory.js';
import { ask, compiled, fact, load, NOW, note, notes, runAt } from '../support/rulesets.js';

const TYPES = { s: 'string', w: 'symbol', n: 'integer', f: 'float', ts: 'float' };
const templates = [
  { name: 'x', slots: Object.entries(TYPES).map(([name, type]) => ({ name, type })) },
  { name: 'out', slots: [{ name: 's', type: 'string' }] },
];
const bindings = Object.keys(TYPES).map((slot) => ({ slot, bind: `?${slot}` }));
const functions = [
  { name: 'level', type: 'classification', hierarchy_ref: 'levels.yaml' },
  {
    name: 'fact',
    type: 'raw',
    body: '(deffunction fact "n!" (?n) ; recursive\n (if (<= ?n 1) then (return 1)) (* ?n (fact (- ?n 1))))',
  },
  {
    name: 'size',
    type: 'raw',
    body: '(deffunction size (?n) (bind ?m (abs ?n)) (switch ?m (case 0 then none) (case 1 then one) (default many)))',
  },
];

function filesWith(conditions, then = { action: 'allow' }, more = {}) {
  const rules = [{ name: 'r', when: [{ template: 'x', conditions: [...bindings, ...conditions] }], then, ...more }];
  return {
    'a.yaml': { templates, functions, module: 'm', rules },
    'levels.yaml': { name: 'level', levels: ['low', 'mid', 'high'] },
  };
}

t.test('operators', async (t) => {
  const events = JSON.stringify(['a', 'b'].map((value) => ({ template: 'x', slot: 's', value })));
  const cases = [
    ['s', 'equals()', [''], ['a']],
    ['s', 'equals("a \\"b\\"")', ['a "b"'], ['a b']],
    ['s', 'equals(1.10)', ['1.10'], ['1.1']],
    ['f', 'equals(1)', [1], [1.5]],
    ['w', 'not_equals(a)', ['b'], ['a']],
    ['s', 'in([a])', ['a'], ['b', '']],
    ['n', 'not_in([1, 2])', [3], [1, 2]],
    ['f', 'greater_than(-1.5)', [-1], [-1.5]],
    ['n', 'less_than(2.5)', [2], [3]],
    ['s', 'contains(drop table)', ['; drop table x', `${'a'.repeat(9000)}drop table`], ['drop']],
    ['s', 'matches((?i)^ab+(c|d)$)', ['ABBc', 'abd\n'], ['xabc']],
    ['n', 'matches(^4\\d$)', [42], [5]],
    ['w', 'below(mid)', ['low', 'unknown'], ['mid']],
    ['w', 'meets_or_exceeds(mid)', ['mid', 'high'], ['low', 'unknown']],
    ['w', 'within_scope(mid)', ['low'], ['unknown']],
    ['s', 'in_compartment(b)', ['a | b'], ['ab']],
    ['s', 'has_compartments(a|b)', ['b|c|a'], ['a']],
    ['ts', 'changed_within(10)', [NOW - 9], [NOW - 10]],
  ];
  for (const [slot, expression, passing, failing] of cases) {
    const ruleset = await compiled(filesWith([{ slot, expression }]));
    const decisions = [...passing, ...failing].map(
      (value) => ask(ruleset, { facts: [fact('x', { [slot]: value })] }).decision,
    );
    t.strictSame(decisions, [...passing.map(() => 'allow'), ...failing.map(() => 'deny')], expression);
  }
  const sequence = await compiled(filesWith([{ slot: 's', expression: `sequence_detected(${events}, 60)` }]));
  const after = (a, b) =>
    ask(sequence, { facts: [fact('x', { s: 'a', ts: NOW - a }), fact('x', { s: 'b', ts: NOW - b })] }).decision;
  t.strictSame(
    [after(9, 5), after(5, 9), after(5, 5), after(90, 5)],
    ['allow', 'deny', 'deny', 'deny'],
    'sequence_detected',
  );
});

t.test('CLIPS expressions', async (t) => {
  const cases = {
    '(+ ?n 1)': '8',
    '(+ ?n 1.0)': '8.0',
    '(/ 6 3)': '2.0',
    '(/ 1 3)': '0.333333333333333',
    '(* 1e20 10)': '1e+21',
    '(div -7 2)': '-3',
    '(mod -7 2)': '-1',
    '(round -2.5)': '-3',
    '(integer -2.9)': '-2',
    '(max 1 ?f 2)': '2.5',
    '(< 1 2 2)': 'FALSE',
    '(eq 1 1.0)': 'FALSE',
    '(= 1 1.0)': 'TRUE',
    '(neq a b a)': 'FALSE',
    '(and 0 "")': 'TRUE',
    '(eq (sym-cat a ?n) a7)': 'TRUE',
    '(str-cat ?s "-" ?f)': 'héllo🙂-2.5',
    '(str-length ?s)': '6',
    '(sub-string 2 3 ?s)': 'él',
    '(str-index "z" ?s)': 'FALSE',
    '(member$ b (create$ a (create$ b)))': '2',
    '(fact 5)': '120',
    '(size -1)': 'one',
    '(level-rank high)': '2',
    '(fathom-dominates high "a|b" mid "a" level)': 'TRUE',
    '(fathom-dominates high "b" mid "a" level)': 'FALSE',
  };
  for (const [source, printed] of Object.entries(cases)) {
    const ruleset = await compiled(filesWith([], { assert: [{ template: 'out', slots: { s: source } }] }));
    const { trace } = ask(ruleset, { facts: [fact('x', { n: 7, f: 2.5, s: 'héllo🙂' })], explain: true });
    t.equal(trace[0].asserted[0].data.s, printed, source);
  }
});

t.test('a failure is an error, never a quiet miss', async (t) => {
  const failing = async (test, n) => {
    const ruleset = await compiled(filesWith([{ test }]));
    return () => ask(ruleset, { facts: [fact('x', { n })] });
  };
  t.throws(await failing('(> (/ 1 ?n) 0)', 0), { code: 'evaluation_error', message: /m::r.*zero/ });
  t.throws(await failing('(> (* ?n ?n) 0)', 2 ** 40), { code: 'evaluation_error' });
  t.throws(await failing('(> (fact ?n) 0)', 10_000), { code: 'limit_exceeded', message: /RULEWELL_MAX_RECURSION/ });
});

t.test('load errors', async (t) => {
  const cases = [
    [[{ slot: 'nope', expression: 'equals(1)' }], 'unknown_name', /no slot "nope"/],
    [[{ slot: 's', expression: 'equal(a)' }], 'unknown_name', /did you mean "equals"/],
    [[{ slot: 's', expresion: 'equals(a)' }], 'unknown_key', /did you mean "expression"/],
    [[{ slot: 's', expression: 'equals(a)', unless: 1 }], 'unknown_key', /"unless"/],
    [[{ slot: 'n', expression: 'equals(abc)' }], 'type_mismatch', /number/],
    [[{ slot: 'n', expression: 'equals(9007199254740993)' }], 'invalid_value', /exactly/],
    [[{ slot: 's', expression: 'greater_than(1)' }], 'type_mismatch', /needs a number/],
    [[{ slot: 's', expression: 'equals($z.s)' }], 'unknown_name', /alias "z"/],
    [[{ slot: 's', expression: 'matches([a)' }], 'syntax', /regular expression/],
    [[{ slot: 's', expression: 'dominates(a)' }], 'unsupported', /fathom-dominates/],
    [[{ test: '(system "ls")' }], undefined, /system/],
    [[{ test: '(> ?n' }], 'syntax', /./],
  ];
  for (const [conditions, code, message] of cases) {
    const { ruleset, diagnostics } = await load(filesWith(conditions));
    t.match(
      [ruleset, diagnostics],
      [undefined, [{ severity: 'error', ...(code && { code }), message }]],
      JSON.stringify(conditions),
    );
  }
  t.match((await load(filesWith([], undefined, { salence: 1 }))).diagnostics, [
    { severity: 'error', message: /"salience"/ },
  ]);
  t.match((await load(filesWith([], undefined, { owner: 'me' }))).diagnostics, [
    { severity: 'warning', code: 'unknown_key' },
  ]);
});

t.test('facts are checked in order, and omitted slots are filled', async (t) => {
  const slots = [
    { name: 'n', type: 'integer' },
    { name: 'kind', type: 'symbol', allowed_values: ['a', 'b'] },
    { name: 'w', type: 'symbol' },
  ];
  const ruleset = await compiled({ 'a.yaml': notes('allow', slots) });
  const blamed = (data) =>
    t.throws(() => ask(ruleset, { facts: [fact('note', data)] }), { code: 'validation_error' }).extras.field;
  t.equal(blamed({ z: 1, b: 1 }), 'b');
  t.equal(blamed({ n: 'x' }), 'text');
  t.equal(blamed({ text: 'a', kind: 'c', n: 1.5 }), 'n');
  t.equal(blamed({ text: 'a', kind: 'c' }), 'kind');
  t.equal(blamed({ text: null }), 'text');
  t.strictSame(ask(ruleset, { facts: [note(12)], explain: true }).trace[0].matched[0].data, {
    text: '12',
    n: 0,
    kind: 'a',
    w: 'nil',
  });
});

t.test('names that mean something to JavaScript are plain text', async (t) => {
  for (const name of ['__proto__', 'constructor', 'toString']) {
    const rules = [
      {
        name,
        when: [{ template: name, conditions: [{ slot: name, bind: '?v' }] }],
        then: { action: 'allow', reason: '"});$(x)//{v}', metadata: { [name]: 1 } },
      },
    ];
    const ruleset = await compiled({
      'a.yaml': { templates: [{ name, slots: [{ name, type: 'string', default: 'd' }] }], module: name, rules },
    });
    const reply = ask(ruleset, { facts: [fact(name, { [name]: 'v' })], explain: true });
    t.equal(
      JSON.stringify([reply.reason, reply.metadata, reply.trace[0].matched[0].data]),
      `["\\"});$(x)//v",{"${name}":1},{"${name}":"v"}]`,
    );
    t.match(ask(ruleset, { facts: [fact(name, {})] }).reason, /d$/);
  }
});

t.test('runaway work is refused, and rolls back', async (t) => {
  const counting = await compiled(filesWith([], { assert: [{ template: 'x', slots: { n: '(+ ?n 1)' } }] }));
  const memory = new WorkingMemory(counting.program);
  t.throws(() => decide(runAt(), counting, { facts: [fact('x', {})] }, memory), {
    code: 'limit_exceeded',
    message: /FIRINGS.*m::r/,
  });
  memory.rollback();
  t.equal(memory.allFacts().length, 0);

  const when = [0, 1, 2, 3].map(() => ({ template: 'x', conditions: [] }));
  const product = await compiled({
    'a.yaml': { templates, module: 'm', rules: [{ name: 'r', when, then: { action: 'allow' } }] },
  });
  const facts = Array.from({ length: 1000 }, (_, n) => fact('x', { n }));
  t.throws(() => ask(product, { facts }), { code: 'limit_exceeded', message: /RULEWELL_MAX_WORK/ });
});
