// Every function and operator pays for what it does. Arguments come from signatures, so a new one joins by default.

import t from 'tap';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { documentOf } from '../../dist/common/document.js';
import { Reader } from '../../dist/common/reader.js';
import { finish } from '../../dist/common/steps.js';
import { lowerForm } from '../../dist/expression/clips/lower.js';
import { parseForm } from '../../dist/expression/clips/parse.js';
import { Float, symbolOf } from '../../dist/expression/clips/values.js';
import { MIRRORED } from '../../dist/expression/constraints.js';
import { readDeclared } from '../../dist/expression/declared/read.js';
import { readFormula } from '../../dist/expression/feel/index.js';
import { LIBRARY } from '../../dist/expression/feel/library/index.js';
import { applyNative } from '../../dist/expression/feel/lower/context.js';
import { ARITHMETIC } from '../../dist/expression/feel/lower/operators.js';
import { FeelDate, parseTemporal } from '../../dist/expression/feel/runtime/temporal.js';
import { Context, FeelFunction, fromJson, Range, valueToJson } from '../../dist/expression/feel/runtime/values.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { compileExpression } from '../../dist/expression/generate.js';
import { read } from '../../dist/expression/tree.js';
import { ANY, STRING } from '../../dist/expression/types.js';
import * as table from '../../dist/model/table/cell-functions.js';
import { readFunctions } from '../../dist/rules/compile/functions.js';
import { lowerOperator, OPERATORS } from '../../dist/rules/compile/operators.js';
import { TEMPORAL_OPERATORS } from '../../dist/rules/compile/temporal.js';
import { unpaid } from '../support/costs.js';
import { runAt } from '../support/rulesets.js';

/** Items in a list. A text has ten characters for each. */
const USUAL_SIZE = 30 * Number(process.env.RUNS ?? 1);
const PATTERNS = [' *, *| ', '\\b\\w', '(a|aa)*b', '.{0,50}x'];

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const ofSize = (size, unit) => Buffer.from(unit.repeat((size * 10) / unit.length)).toString();

/** By kind, and then by what each is. */
function samplesOf(size) {
  const text = (unit) => ofSize(size, unit);
  const string = {
    spaces: text(' '),
    letters: text('a'),
    needle: `${ofSize(size / 4, 'a')}b${ofSize(size / 4, 'a')}`,
    foreign: text('é😀 |'),
    digits: text('1,'),
    brackets: '['.repeat(Math.min(size * 10, 8000)),
    ...Object.fromEntries([...PATTERNS, ','].map((pattern) => [pattern, pattern])),
  };
  const context = {
    wide: new Context(
      times(size, (index) => `k${index}`),
      times(size, Number),
    ),
    'long keys': new Context(
      times(size / 60, (index) => `${'k'.repeat(17_000)}${1e5 + index}`),
      times(size / 60, Number),
    ),
  };
  const numbers = times(size, (index) => ((index * 7919) % size) / 3);
  const list = {
    numbers,
    'huge numbers': numbers.map((number) => number * 1e290),
    texts: numbers.map(String),
    'long texts': context['long keys'].keys,
    dates: times(size, (index) => new FeelDate(index)),
    entries: times(size, (index) => fromJson({ key: `k${index}`, value: [index] })),
    ranges: times(size, (index) => new Range(-index - 2, -index - 1, true, true)),
    'one list many times': times(30, () => numbers),
    'empty lists': times(size, () => []),
  };
  const parsed = (...texts) => Object.fromEntries(texts.map((spelt) => [spelt, parseTemporal(spelt)]));
  const kinds = {
    string,
    list,
    context,
    number: { one: 1, half: size / 2 + 0.1, huge: 1e300 },
    boolean: { true: true },
    null: {},
    date: parsed('2024-01-31'),
    time: parsed('10:00:00@Europe/Paris'),
    datetime: parsed('2024-03-31T02:30:00@Europe/Paris'),
    duration: parsed('P1M', 'P400DT0.5S'),
    range: { letters: new Range(string.letters, string.needle, true, false), numbers: new Range(1, 2, true, true) },
    function: { before: new FeelFunction(['a', 'b'], (a, b) => a === b) },
  };
  const { letters, needle } = string;
  const any = { letters, needle, ...list, ...context, ...kinds.number, ...kinds.datetime, ...kinds.duration };
  const multifield = {
    ones: times(size, () => 1),
    'ones, then 2': [...times(size / 2, () => 1), 2],
    texts: list['long texts'],
  };
  const value = { letters, symbol: symbolOf(letters), float: new Float(1 / 3), ...multifield };
  return { ...kinds, any, integer: { one: 1, size }, text: string, printed: string, multifield, value };
}

/** Two sets for each size, so that equal arguments are not one and the same. */
const SIZES = [10, 100].map((factor) => [samplesOf(USUAL_SIZE * factor), samplesOf(USUAL_SIZE * factor)]);

/** Every pair for the first two parameters, while any others take turns. The smaller size tries a fifth of them. */
function* argumentsFor(parameters) {
  for (const sets of SIZES) {
    const [first = [[]], second = [[]], ...others] = parameters.map((kinds, position) =>
      kinds.flatMap((kind) => Object.entries(sets[position % 2][kind])),
    );
    let turn = 0;
    for (const a of first)
      for (const b of second)
        if (turn++ % 5 === 0 || sets === SIZES[1])
          yield [a, b, ...others.map((options) => options[turn % options.length])].slice(0, parameters.length);
  }
}

/** `parameters` are the kinds that each may be. */
function check(t, label, parameters, compute) {
  for (const chosen of argumentsFor(parameters)) {
    const values = chosen.map(([, value]) => value);
    const problem = unpaid((run) => compute(run, ...values));
    if (problem) return t.fail(`${label} of ${chosen.map(([name]) => name).join(' and ')}: ${problem}`);
  }
  t.pass(label);
}

const VARIABLES = ['a', 'b', 'c', 'd', 'e'].map((name) => ({ name }));
const scalar = (text) => documentOf(text, 'test');

function compiledBy(lower) {
  const diagnostics = new Diagnostics();
  const expr = lower(diagnostics);
  if (diagnostics.errorCount > 0) throw new Error(diagnostics.sorted()[0].message);
  return compileExpression(VARIABLES, expr);
}

function feel(text, type = ANY) {
  const known = new Map(VARIABLES.map((variable) => [variable.name, read(variable, type)]));
  const names = { find: (name) => known.get(name), all: () => known.keys() };
  return compiledBy((diagnostics) => readFormula({ diagnostics, names, parserNames: [] }, scalar(text)).expr);
}

t.test('the judge sees work that is not paid for', async (t) => {
  const text = 'a'.repeat(50_000);
  t.ok(unpaid(() => text.split('').length));
});

t.test("FEEL's functions", async (t) => {
  for (const [name, overloads] of LIBRARY) {
    for (const { parameters, native } of overloads) {
      const fewest = parameters.filter(({ isOptional }) => !isOptional).length;
      for (const count of new Set([fewest, parameters.length])) {
        const kinds = parameters.slice(0, count).map((parameter) => parameter.kinds);
        check(t, `${name}/${count}`, kinds, native.apply);
      }
    }
  }
  check(t, 'a result as JSON', [['any']], valueToJson);
});

t.test("FEEL's operators", async (t) => {
  const infix = [...Object.keys(ARITHMETIC), ...Object.keys(MIRRORED), 'in', 'and', 'or'];
  for (const form of [...infix.map((operator) => `a ${operator} b`), 'a between b and a', 'a[b]', 'a(b, b)'])
    check(t, form, [['any'], ['any']], feel(form));
  for (const form of [
    '-a',
    'not(a)',
    'a.key',
    'a.year',
    'a[key = 1]',
    'a instance of list<list<number>>',
    'for x in a return partial',
  ])
    check(t, form, [['any']], feel(form));
  const same = feel('a = b', STRING);
  const [a, b] = times(2, () => ofSize(500_000, 'a'));
  t.equal(
    unpaid((run) => same(run, a, b)),
    undefined,
    'two long texts',
  );
});

t.test('what is slow only the first time that it is asked', async (t) => {
  const forms = [
    'matches("é", "\\w\\w\\w" + string(i + salt))',
    'matches("a", "(?i)[B-\\x{1e900}]" + string(i + salt))',
    'matches("a", "^" + string join(for k in 1..60 return "(?:" + string(k * i + salt) + ")?") + "$")',
    '@"2024-01-01T10:00:00@Europe/Paris" + duration("P100D") * (i + salt)',
    'date and time("2024-01-01T10:00:00@No/Zone" + string(i + salt))',
  ];
  for (const form of forms) {
    const work = (run, attempt) => evaluateExpression(run, `for i in 1..60 return ${form}`, { salt: attempt * 1000 });
    t.equal(unpaid(work), undefined, form);
  }
});

t.test("CLIPS's and Fathom's functions", async (t) => {
  const context = (diagnostics) => ({
    diagnostics,
    reader: new Reader(diagnostics),
    templates: new Map(),
    isFragment: false,
  });
  const { functions } = finish(readFunctions(context(new Diagnostics()), [], new Map()));
  const variables = new Map(VARIABLES.map((variable) => [`?${variable.name}`, read(variable)]));
  for (const [name, { parameters, rest }] of functions) {
    // It reads other facts, as the temporal operators do.
    if (name === 'fathom-sequence-detected') continue;
    const kinds = [...parameters, ...(rest && parameters.length < 2 ? [rest] : [])];
    const text = `(${name} ${[...variables.keys()].slice(0, kinds.length).join(' ')})`;
    const lower = (diagnostics) =>
      lowerForm(parseForm(scalar(text), diagnostics), { diagnostics, functions, variables });
    check(
      t,
      name,
      kinds.map((kind) => [kind]),
      compiledBy(lower),
    );
  }
});

t.test("Fathom's operators", async (t) => {
  const firstHierarchy = { name: 'levels', ranks: new Map() };
  for (const name of OPERATORS.keys()) {
    if (name in TEMPORAL_OPERATORS) continue;
    for (const argument of ['1', ...PATTERNS, `${'a'.repeat(3000)}b${'a'.repeat(3000)}`]) {
      const diagnostics = new Diagnostics();
      const scope = {
        diagnostics,
        firstHierarchy,
        calls: {},
        variables: new Map(),
        aliases: new Map(),
        results: new Map(),
      };
      const slot = { name: 's', declared: 'string', type: STRING };
      const expr = lowerOperator(scalar(`${name}(${argument})`), scope, { slot, value: read(VARIABLES[0], STRING) });
      // Those on numbers refuse a slot of text.
      if (expr) check(t, `${name}(${argument.slice(0, 10)})`, [['string']], compileExpression(VARIABLES, expr));
    }
  }
});

t.test("a table's methods and tests, and declared patterns", async (t) => {
  const natives = [...table.METHODS].map(([name, [native]]) => [name, native, [['any', 'string']]]);
  for (const [name, native] of Object.entries(table))
    if (native.needsRun) natives.push([name, native, times(native.apply.length - 1, () => ['any'])]);
  for (const pattern of PATTERNS) natives.push([pattern, table.wholeMatch(pattern), [['string']]]);
  for (const [name, native, kinds] of natives)
    check(t, name, kinds, (run, ...values) => applyNative(run, native, values));
  const reader = new Reader(new Diagnostics());
  for (const pattern of PATTERNS) {
    const fields = reader.fields(scalar({ type: 'string', pattern }), { keys: ['type', 'pattern'] });
    check(t, `declared ${pattern}`, [['string']], readDeclared(reader, fields, 'x').pattern.holds);
  }
});

t.test('repeats among contexts and dates are found in linear time', async (t) => {
  const rows = times(40_000, (index) => (index % 2 ? { id: index >> 1, tag: ['x'] } : { tag: ['x'], id: index >> 1 }));
  const evaluate = (text, inputs = {}) => evaluateExpression(runAt(), text, inputs);
  t.equal(evaluate('count(distinct values(rows))', { rows }).result, 20_000);
  const days = 'for d in @"1900-01-01"..@"1999-12-31" return d';
  t.equal(evaluate(`count(union(${days}, ${days}))`).result, 36_524);
  const instants = (more) =>
    evaluate(`count(union(for i in 1..20 return @"2024-01-01T12:00:00Z" + @"P1D" * (i - 1), [${more}]))`);
  t.strictSame(instants('@"2024-01-01T14:00:00+02:00"'), { result: 20, warnings: [] });
  t.match(instants('@"2024-01-01T14:00:00"'), { result: 21, warnings: [/has no time zone/] });
});
