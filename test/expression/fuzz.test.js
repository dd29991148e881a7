// Any text gives a result or a diagnostic, and no text becomes code.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { LIBRARY } from '../../dist/expression/feel/library/index.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { forAll } from '../support/random.js';
import { ask, compiled, fact, load, runAt } from '../support/rulesets.js';

/** Returns whether it gave a result. */
function survives(input, action) {
  try {
    JSON.stringify(action(), (_, value) =>
      value === undefined || Number.isNaN(value) ? assert.fail('not JSON') : value,
    );
    return true;
  } catch (error) {
    if (error.name !== 'RulewellError' || error.code === 'internal_error')
      throw new Error(`${input}: ${error.stack ?? String(error)}`);
    return false;
  }
}

const soup = (dice, words) => dice.some(1, 8, () => dice.pick(words)).join(dice.pick([' ', '']));
const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

t.test('FEEL', async (t) => {
  const atoms = [
    'x',
    'xs',
    'os',
    'o',
    'os.a',
    'item',
    'null',
    'true',
    '0',
    '-1',
    '2.5',
    '1e300',
    '""',
    '"a"',
    '[]',
    '{}',
    '[1..3]',
    '@"2024-02-29"',
    '@"P1D"',
    '@"P1Y"',
    '@"10:00:00"',
    'now()',
  ];
  const operators = ['+', '-', '*', '/', '**', '=', '<', 'and', 'or', 'in'];
  const inputs = { x: 2, xs: [1, null, 3], o: { a: [1] }, os: [{ a: 1 }, { a: 'b' }, {}] };
  const expression = (dice, depth) => {
    if (depth === 0) return dice.pick(atoms);
    const inner = () => `(${expression(dice, dice.int(0, depth - 1))})`;
    const [name, overloads] = dice.pick([...LIBRARY]);
    const call = () => `${name}(${dice.pick(overloads).parameters.map(inner)})`;
    const binary = () => `${inner()} ${dice.pick(operators)} ${inner()}`;
    const forms = [
      call,
      call,
      call,
      binary,
      binary,
      () => `${inner()}[${inner()}]`,
      () => `${inner()}.${dice.pick(['a', 'year', 'start'])}`,
      () => `if ${inner()} then ${inner()} else ${inner()}`,
      () => `for x in ${inner()} return ${inner()}`,
      () => `every x in ${inner()} satisfies ${inner()}`,
      () => `[${inner()}, ${inner()}]`,
      () => `{a: ${inner()}}`,
      () => `function(x, item) ${inner()}`,
    ];
    return dice.pick(forms)();
  };
  let results = 0;
  await forAll(t, 3000, (dice) => {
    const text = dice.chance(0.25)
      ? soup(dice, [
          ...atoms,
          ...operators,
          ...'()[]{},.:"?\\',
          '..',
          'if',
          'then',
          'else',
          'between',
          'instance of',
          '/*',
        ])
      : expression(dice, 3);
    results += survives(text, () => evaluateExpression(runAt(undefined, { work: 100_000 }), text, inputs));
  });
  t.ok(results > 1500, `${results} gave a result`);
});

t.test('CLIPS and operators', async (t) => {
  const words = [
    '(',
    '(',
    ')',
    ')',
    '+',
    '/',
    'eq',
    'if',
    'then',
    'bind',
    'str-cat',
    'sub-string',
    'create$',
    'member$',
    '?n',
    '?z',
    '0',
    '1.5',
    '"',
    '"a"',
    ';',
    ',',
    '[',
    ']',
    '$p.n',
    '\\',
  ];
  await forAll(t, 600, async (dice) => {
    const text = soup(dice, words);
    const condition = dice.chance(0.6)
      ? { test: `(${dice.pick(words.slice(4, 14))} ${text})` }
      : {
          slot: 'n',
          expression: `${dice.pick(['in', 'equals', 'matches', 'rate_exceeds', 'sequence_detected'])}(${text})`,
        };
    const rules = [
      {
        name: 'r',
        when: [{ template: 'x', alias: 'p', conditions: [{ slot: 'n', bind: '?n' }, condition] }],
        then: { action: 'allow' },
      },
    ];
    const { ruleset, diagnostics } = await load({
      'a.yaml': { templates: [{ name: 'x', slots: [{ name: 'n', type: 'integer' }] }], module: 'm', rules },
    });
    if (ruleset) survives(text, () => ask(ruleset, { facts: [fact('x', { n: 0 })] }));
    else assert(diagnostics.length > 0);
  });
});

t.test('table cells', async (t) => {
  const words = [
    '!',
    '=',
    '==',
    ':=',
    '<',
    '>=',
    '~',
    '..',
    '.',
    ':a',
    ':r',
    'a',
    '1',
    '-',
    '0.5',
    ',',
    'nil',
    'length',
    'first',
    '(',
    '*',
    '#',
    '"',
  ];
  await forAll(t, 800, async (dice) => {
    const table = `${dice.pick(['', 'typed', 'regexp_implicit', 'accumulate'])}\n${dice.pick(['in', 'guard', 'set', 'path'])}:a,out:r\n${dice.some(2, 2, () => `${quoted(soup(dice, words))},${quoted(soup(dice, words))}`).join('\n')}`;
    const { ruleset, diagnostics } = await load({ 'a.csv': table });
    if (ruleset) survives(table, () => ask(ruleset, { inputs: { a: dice.pick([1, 'a', null, [], { a: 1 }]) } }));
    else assert(diagnostics.length > 0);
  });
});

t.test("a ruleset's text stays text", async (t) => {
  const hostile = [
    '"',
    "'",
    '`',
    '\\',
    '*/',
    '\n',
    '\u2028',
    '$' + '{run}',
    '");globalThis.breached=1;//',
    '__proto__',
    'constructor',
    'k0',
    'v1',
    '}',
  ];
  await forAll(t, 150, async (dice) => {
    const text = `x${dice.some(1, 4, () => (dice.chance(0.8) ? dice.pick(hostile) : dice.draw(fc.string()).replace(/\.{2}/g, ''))).join('')}x`;
    const feel = JSON.stringify(text);
    const model = await compiled({
      'a.yaml': {
        inputs: { a: { type: 'enum', values: [text, 'other'] } },
        values: {
          same: `get value({${feel}: a = ${feel}}, ${feel})`,
          [`${text.replaceAll('.', '')}`]: { tree: [{ a: { [text]: text } }] },
          row: { table: 't.csv' },
        },
      },
      't.csv': `in/text:a,out/text:b\n${quoted(text)},${quoted(text)}`,
    });
    assert.deepEqual(Object.values(ask(model, { inputs: { a: text } }).outputs), [true, text, { b: text }]);
    assert.deepEqual(Object.values(ask(model, { inputs: { a: 'other' } }).outputs), [false, null, {}]);
    assert.equal(globalThis.breached, undefined);
  });
});
