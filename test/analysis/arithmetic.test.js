// Reasoning about arithmetic, against brute force.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import t from 'tap';
import { rationalOf } from '../../dist/analysis/arithmetic/rationals.js';
import { differenceBetween } from '../../dist/analysis/difference.js';
import { answer } from '../../dist/decide/model-answer.js';
import { over, times } from '../../dist/expression/feel/runtime/fractions.js';
import { loadRuleset } from '../../dist/index.js';
import { check, diagnose } from '../../dist/jobs/tasks.js';
import { decision, definitions, input } from '../support/dmn-files.js';
import { folderWith } from '../support/folders.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, NOW, runAt } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';
import { formulas, randomArithmeticModel, randomInputs } from './generate-arithmetic.js';

const REFUSED = Symbol('refused');
const agreeOn = (names, a, b) => names.every((name) => a[name] === b[name]);
const isShort = (value) => typeof value !== 'number' || Number(value.toPrecision(12)) === value;
const only = (names, filling) => Object.fromEntries(names.map((name) => [name, filling[name]]));
const differenceOf = (a, b, limits) => differenceBetween(runAt(NOW, limits), a.program, b.program, 400_000, answer);

function replyTo(ruleset, question, limits) {
  try {
    return ask(ruleset, { outputs: ['verdict'], ...question }, limits);
  } catch (error) {
    if (error.code !== 'constraint_violation') throw error;
    return undefined;
  }
}

function verdictOf(ruleset, inputs) {
  const reply = replyTo(ruleset, { inputs });
  return reply ? reply.outputs.verdict : REFUSED;
}

async function describing(files, test) {
  try {
    await test();
  } catch (error) {
    throw new Error(`${error.message}\n${JSON.stringify(files)}`, { cause: error });
  }
}

/** `test` gets a model, and every valid filling of its inputs with the verdict for it. */
function forModels(t, runs, options, test) {
  return forAll(t, runs, (dice) => {
    const model = randomArithmeticModel(dice, options);
    return describing(model.files, async () => {
      const ruleset = await compiled(model.files);
      const all = model.everyFilling.map((filling) => ({ filling, verdict: verdictOf(ruleset, filling) }));
      await test({ ...model, dice, ruleset, all, worlds: all.filter(({ verdict }) => verdict !== REFUSED) });
    });
  });
}

/** Checks what must hold of any reply, exact or not. An optional input that is left out is null, so it is given. */
function question({ dice, ruleset, names, worlds }, limits) {
  const given = names.filter((name) => name === 'maybe' || dice.chance(0.3));
  const { filling } = dice.pick(worlds);
  const possible = worlds.filter((world) => agreeOn(given, world.filling, filling));
  const inputs = only(given, filling);
  const reply = replyTo(ruleset, { inputs, ...(ruleset.program.dmn && { ask: true }) }, limits);
  const shown = JSON.stringify({ inputs, limits, reply });
  const matters = (name) => {
    const others = names.filter((other) => other !== name);
    return possible.some((a) => possible.some((b) => a.verdict !== b.verdict && agreeOn(others, a.filling, b.filling)));
  };
  const missing = names.filter(matters);
  if (reply.complete) for (const { verdict } of possible) assert.equal(reply.outputs.verdict, verdict, shown);
  else for (const name of [...missing, ...reply.shortest_path]) assert(reply.missing.includes(name), shown);
  return { reply, missing, shown: `${shown}, where ${missing} matter` };
}

const KINDS = [
  ['linear arithmetic', 1, {}],
  ['decimals', 0.4, { hasReals: true }],
  ['products, powers and loops', 0.3, { isHard: true }],
];

for (const [what, share, options] of KINDS) {
  const { hasReals, isHard } = options;
  const isInClass = !hasReals && !isHard;

  t.test(`what is missing, with ${what}`, (t) =>
    forModels(t, 60 * share, options, (model) => {
      for (const limits of [{}, {}, {}, { proofSteps: model.dice.pick([0, 30_000]) }]) {
        const { reply, missing, shown } = question(model, limits);
        // Among decimals, the only value that matters may be a third, which no request can send.
        if (isInClass && limits.proofSteps === undefined) assert(reply.complete || reply.exact, shown);
        // An input may be asked for because it could yet break a constraint.
        if (reply.exact && !hasReals && !model.isConstrained) assert.deepEqual(reply.missing ?? [], missing, shown);
      }
    }),
  );

  t.test(`the smallest change, with ${what}`, (t) =>
    forModels(t, 40 * share, options, ({ dice, ruleset, names, worlds, all }) => {
      const { filling, verdict } = dice.pick(worlds);
      const verdicts = [...new Set(worlds.map((world) => world.verdict)), 'eligible', 'low'];
      const wanted = dice.pick(verdicts.filter((other) => other !== verdict));
      const fixed = names.filter(() => dice.chance(0.2));
      const request = { inputs: filling, expected: { verdict: wanted }, fixed };
      const { changes, exact } = diagnose(runAt(), ruleset, request);
      const shown = JSON.stringify({ request, changes, exact });
      const good = worlds.filter((world) => world.verdict === wanted && agreeOn(fixed, world.filling, filling));
      assert(exact || !isInClass || !isShort(wanted), shown);
      if (changes === null) return assert(good.length === 0 || !exact, shown);
      const changed = { ...filling, ...Object.fromEntries(changes.map(({ input, to }) => [input, to])) };
      assert(verdictOf(ruleset, changed) === wanted && agreeOn(fixed, changed, filling), shown);
      const placeOf = (value) => (typeof value === 'string' ? Date.parse(value) : value);
      const sizeOf = (name, from, to) => {
        if (from === null || to === null) return to === null ? 2 : 1;
        const places = all.flatMap((world) => placeOf(world.filling[name]) ?? []);
        return Math.abs(placeOf(to) - placeOf(from)) / (Math.max(...places) - Math.min(...places));
      };
      const sizesOf = (other) =>
        names.filter((name) => other[name] !== filling[name]).map((name) => sizeOf(name, filling[name], other[name]));
      const distanceOf = (other) => sizesOf(other).reduce((sum, size) => sum + size, 0);
      for (const { filling: other } of exact ? good : []) {
        const more = sizesOf(other).length - changes.length;
        const further = hasReals || names.includes('rate') ? 0 : distanceOf(other) - distanceOf(changed);
        assert(more > 0 || (more === 0 && further > -1e-9), `${JSON.stringify(other)} is nearer than ${shown}`);
      }
    }),
  );

  t.test(`two versions, with ${what}`, (t) =>
    forModels(t, 60 * share, options, async ({ ruleset, varied, all }) => {
      const later = await compiled(varied);
      const { status, inputs } = differenceOf(ruleset, later);
      const shown = `${status}, beside ${JSON.stringify(varied)}`;
      const outputsOf = (version) => replyTo(version, { inputs, outputs: undefined })?.outputs;
      if (status === 'found') assert.notDeepEqual(outputsOf(ruleset), outputsOf(later), shown);
      else if (status === 'unknown') assert(!isInClass, shown);
      else for (const { filling, verdict } of all) assert.equal(verdictOf(later, filling), verdict, shown);
    }),
  );

  t.test(`the findings of a check, with ${what}`, (t) =>
    forAll(t, 40 * share, (dice) => {
      const { names, inputs, everyFilling } = randomInputs(dice, options);
      const { condition, amount, ratio, cell } = formulas(dice, names, isHard);
      const conditions = dice.some(2, 4, condition);
      const rows = dice.some(2, 2, () => [cell(), cell()]);
      const columns = { total: amount(2), share: ratio(1) };
      const cases = conditions.map((when, index) => ({ when, then: `${index}` }));
      const files = {
        'a.yaml': JSON.stringify({ inputs, values: { ...columns, x: { cases }, row: { table: 't.csv' } } }, null, 1),
        't.csv': `hit policy: unique\nin:total,in:share,out:n\n${rows.map((row, n) => `${row},${n}`).join('\n')}`,
      };
      return describing(files, async () => {
        const passing = [conditions, rows.map(([total, share]) => `total ${total} and share ${share}`)];
        const verdict = `[${passing.map((list) => `[${list.map((text) => `(${text}) = true`)}]`)}]`;
        const plain = await compiled({ 'a.yaml': { inputs, values: { ...columns, verdict } } });
        const truths = everyFilling.map((filling) => verdictOf(plain, filling));
        const { diagnostics } = check(runAt(), await load(files));
        const shown = JSON.stringify(diagnostics);
        for (const [side, file] of Object.keys(files).entries()) {
          const own = truths.map((truth) => truth[side]);
          const dead = passing[side].flatMap((_, index) => {
            if (!own.some((truth) => truth[index])) return ['never_true'];
            return side === 0 && !own.some((truth) => truth.indexOf(true) === index) ? ['unreachable'] : [];
          });
          const found = diagnostics.filter((diagnostic) => diagnostic.file === file);
          const codes = found.map(({ code }) => code);
          const proved = codes.filter((code) => code === 'never_true' || code === 'unreachable');
          if (isInClass) assert.deepEqual(proved, dead, shown);
          else assert(proved.length <= dead.length, shown);
          const shows = {
            gap: (truth) => !truth.includes(true),
            overlap: (truth) => side === 1 && truth[0] && truth[1],
          };
          for (const [code, isShown] of Object.entries(shows)) {
            if (!isHard && own.some(isShown)) assert(codes.includes(code), `no ${code} in ${file}: ${shown}`);
            for (const { example } of found.filter((diagnostic) => diagnostic.code === code))
              assert(isShown(verdictOf(plain, { ...everyFilling[0], ...example })[side]), shown);
          }
        }
      });
    }),
  );
}

t.test('the findings of a check of rules', (t) =>
  forAll(t, 30, (dice) => {
    const { names, inputs, everyFilling } = randomInputs(dice);
    const { condition } = formulas(dice, names);
    const conditions = dice.some(2, 2, () => `${condition()} and ${condition()}`);
    const slots = names.map((name) => ({ name, ...inputs[name], required: !inputs[name].optional }));
    const ofFact = (text) => text.replace(new RegExp(`\\b(${names.join('|')})\\b`, 'g'), 'f.$1');
    const rules = ['allow', 'deny'].map((action, index) => ({
      name: `r${index}`,
      when: [{ template: 'form', alias: 'f', where: ofFact(conditions[index]) }],
      then: { action },
    }));
    const files = { 'a.yaml': { templates: [{ name: 'form', slots }], module: 'm', rules } };
    return describing(files, async () => {
      const ruleset = await compiled(files);
      const firedBy = (data) => ask(ruleset, { facts: [{ template: 'form', data }] }).rule_trace;
      const fired = everyFilling.map(firedBy);
      const { diagnostics } = check(runAt(), await load(files));
      const shown = JSON.stringify(diagnostics);
      const withCode = (code) => diagnostics.filter((diagnostic) => diagnostic.code === code);
      const proved = withCode('never_true').map(({ message }) => /m::r\d/.exec(message)[0]);
      const dead = ['m::r0', 'm::r1'].filter((name) => !fired.flat().includes(name));
      for (const name of proved) assert(dead.includes(name), shown);
      for (const { example } of withCode('conflict')) assert.equal(firedBy(example.facts[0].data).length, 2, shown);
      // The domain of a slot that holds a date is not reasoned about.
      if (names.includes('start')) return;
      assert.deepEqual(proved, dead, shown);
      assert.equal(withCode('conflict').length, Number(fired.some((trace) => trace.length === 2)), shown);
    });
  }),
);

const [NUMBER, INTEGER] = [{ type: 'number' }, { type: 'integer' }];
const within = (domain) => ({ type: 'number', domain });
const valued = (inputs, verdict) => ({ 'a.yaml': { inputs, values: { verdict }, outputs: ['verdict'] } });

/** What questions, a check, a diagnosis and a comparison each say of a claim: whether it is proved. */
async function proofsOf(inputs, claim, limits) {
  const [ruleset, truth] = await Promise.all([claim, 'true'].map((verdict) => compiled(valued(inputs, verdict))));
  const denial = await load(valued(inputs, `(${claim}) != true`));
  const { changes, exact } = diagnose(runAt(NOW, limits), denial.ruleset, { inputs: {}, expected: { verdict: true } });
  return [
    replyTo(ruleset, { inputs: {} }, limits).complete,
    check(runAt(NOW, limits), denial).diagnostics.some(({ code }) => code === 'never_true'),
    exact && changes === null,
    differenceOf(ruleset, truth, limits).status === 'none',
  ];
}

t.test('nothing is proved that rounding or a null breaks', async (t) => {
  for (const [inputs, claim, breaking] of [
    [{ x: NUMBER }, 'x + 1 > x', { x: 1e20 }],
    [{ x: NUMBER }, 'floor(x) + 1 > x', { x: 1e20 }],
    [{ x: INTEGER }, 'x + 1 + 1 > x + 1', { x: 2 ** 53 - 1 }],
    [{ a: NUMBER, b: NUMBER }, 'a + b - b = a', { a: 1, b: 1e20 }],
    [{ x: NUMBER }, 'x / x = 1', { x: 0 }],
    [{ x: within('(0..1]') }, 'x + 1 > 1', { x: 1e-20 }],
    [{ x: within('[1..2]') }, 'x + 100 - 100 = x', { x: 1.2345678901234567 }],
    [{ x: within('[1..2]') }, 'x / 3 * 3 = x', { x: 1.0000000000000002 }],
    [{ x: within('[0..1)'), y: within('[100..500]') }, 'x + y < y + 1', { x: 0.9999999999999999, y: 100 }],
  ]) {
    t.not(verdictOf(await compiled(valued(inputs, claim)), breaking), true, claim);
    t.strictSame(await proofsOf(inputs, claim), [false, false, false, false], claim);
  }
  const optional = { x: { ...INTEGER, optional: true }, y: INTEGER };
  t.strictSame((await proofsOf(optional, 'abs(x - y) >= 0')).slice(1), [false, false, false]);
  t.strictSame(await proofsOf({ x: within('> 0') }, 'x / x = 1'), [true, true, true, true]);
});

t.test('a known part of a formula is taken for the very fraction that it is', async (t) => {
  await forAll(t, 2000, (dice) => {
    const [cents, days, points] = [dice.int(-1e10, 1e10), dice.int(1, 366), dice.int(1, 2000)];
    const run = runAt();
    const [top, bottom] = rationalOf(run, times(run, over(run, cents / 100, days), points / 10_000));
    assert.equal(top * BigInt(days) * 1_000_000n, bottom * BigInt(cents) * BigInt(points), `${[cents, days, points]}`);
  });
  // The double nearest to this daily interest is also that of a decimal of 15 digits.
  const inputs = { sum: NUMBER, days: { ...INTEGER, domain: '[1..100000]' } };
  const ruleset = await compiled(valued(inputs, 'sum / 361 * 0.0475 * days = sum * 0.0475'));
  t.equal(verdictOf(ruleset, { sum: 32103.08, days: 361 }), true);
  t.match(replyTo(ruleset, { inputs: { sum: 32103.08 } }), { complete: false, missing: ['days'], exact: true });
});

t.test('with amounts of money, what holds at a single point is never proved not to', (t) =>
  forAll(t, 25, async (dice) => {
    const inputs = { a: within('[-1000000..1000000]'), b: within('>= 0'), c: { ...INTEGER, domain: '[1..10000]' } };
    const point = { a: dice.int(-1e8, 1e8) / 100, b: dice.int(0, 1e7) / 100, c: dice.int(1, 10_000) };
    const { amount, ratio } = formulas(dice, Object.keys(inputs));
    const formula = `${dice.chance(0.3) ? `decimal(${ratio(1)}, 4)` : amount(3)} / ${dice.pick([1, 12, 365])}`;
    const value = verdictOf(await compiled(valued(inputs, `decimal(${formula}, 8)`)), point);
    const files = valued(inputs, `decimal(${formula}, 8) = ${value?.toFixed(8) ?? null}`);
    const given = only(
      Object.keys(inputs).filter(() => dice.chance(0.5)),
      point,
    );
    await describing([files, point, given], async () => {
      const [ruleset, limits] = [await compiled(files), { proofSteps: 200_000 }];
      const reply = replyTo(ruleset, { inputs: given }, limits);
      if (reply.complete) assert.equal(reply.outputs.verdict, verdictOf(ruleset, point));
      const { status } = differenceOf(ruleset, await compiled(valued(inputs, 'false')), limits);
      assert(status !== 'none' || !verdictOf(ruleset, point));
    });
  }),
);

t.test('parts of a duration add up to the whole, in a proof and in an answer', async (t) => {
  const inputs = { start: { type: 'date' }, end: { type: 'date' } };
  const claim = '((end - start) / 7 + @"P1D") * 7 = end - start + @"P7D"';
  t.strictSame(await proofsOf(inputs, claim), [true, true, true, true]);
  const ruleset = await compiled(valued(inputs, claim));
  const ends = Array.from({ length: 400 }, (_, day) => new Date(Date.UTC(2024, 0, day)).toISOString().slice(0, 10));
  t.strictSame(
    ends.filter((end) => !verdictOf(ruleset, { start: '2024-01-01', end })),
    [],
  );
});

const SMALL = { a: { ...INTEGER, domain: '[0..1000]' }, b: { ...INTEGER, domain: '[0..1000]' } };
/** True, though bounds do not show it. */
const CLAIM = 'a + b > 10 or a - b < 11';

t.test('past the budget nothing is proved, and the budget runs out at the same place each time', async (t) => {
  const budgets = [0, 3000, 6000, 8000, 10_000, 15_000, 100_000];
  const proofs = async (order) => {
    const found = {};
    for (const proofSteps of order) found[proofSteps] = await proofsOf(SMALL, CLAIM, { proofSteps });
    return found;
  };
  const first = await proofs(budgets);
  t.strictSame([first[0], first[100_000]], [Array(4).fill(false), Array(4).fill(true)]);
  t.strictSame(await proofs(budgets.toReversed()), first);
  const limits = { proofSteps: 100 };
  t.match(replyTo(await compiled(valued(SMALL, CLAIM)), { inputs: {} }, limits), { exact: false, missing: ['a', 'b'] });
  t.match(check(runAt(NOW, limits), await load(valued(SMALL, `not(${CLAIM})`))).diagnostics, [{ code: 'unchecked' }]);
});

t.test('outside linear arithmetic, an answer is not called exact', async (t) => {
  const truth = await compiled(valued(SMALL, 'true'));
  for (const claim of ['a * b >= a * b - a', 'a ** 2 >= a', 'every i in [1, 2] satisfies a + i > a']) {
    const ruleset = await compiled(valued(SMALL, claim));
    t.match(replyTo(ruleset, { inputs: {} }), { complete: false, exact: false }, claim);
    t.strictSame(differenceOf(ruleset, truth), { status: 'unknown' }, claim);
  }
});

t.test('an input of a DMN model that is not fixed can be changed', async (t) => {
  const parts = [input('a', 'number'), input('b', 'number'), decision('verdict', 'a + b > 10', ['a', 'b'])];
  const request = { inputs: { a: 1, b: 2 }, expected: { verdict: true }, fixed: ['a'] };
  t.match(diagnose(runAt(), await compiled({ 'a.dmn': definitions(parts) }), request), {
    changes: [{ input: 'b', to: 9.01 }],
    exact: true,
  });
});

t.test('the library answers from bounds, and says so', async (t) => {
  const open = (verdict) => loadRuleset(folderWith(valued(SMALL, verdict)));
  t.match((await open('a + b <= 50')).evaluate({ inputs: { a: 90 } }), { complete: true, outputs: { verdict: false } });
  t.match((await open(CLAIM)).evaluate({ inputs: {} }), { complete: false, exact: false, warnings: [/bounds alone/] });
});

t.test('Z3 starts only when it is needed, and lets the process end', async (t) => {
  const script = `
    import { ask, compiled } from ${JSON.stringify(new URL('../support/rulesets.js', import.meta.url))};
    let threads = 0;
    process.on('worker', () => threads++);
    const ruleset = await compiled(${JSON.stringify(valued(SMALL, CLAIM))});
    for (const inputs of [{ a: 1, b: 2 }, { a: 20 }, {}]) {
      const { complete } = ask(ruleset, { inputs });
      await new Promise(setImmediate);
      console.log(complete, threads);
    }`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
  t.equal(stdout, 'true 0\ntrue 0\ntrue 1\n');
});

t.test('the service loads Z3 for the first question that needs it, and no sooner', async (t) => {
  // Node then names each CommonJS module that any thread loads.
  const env = { RULEWELL_RULESET_ROOT: folderWith(valued(SMALL, CLAIM)), NODE_DEBUG: 'module' };
  const service = await startService(t, env);
  const evaluate = (inputs) => service.ok('POST /v1/evaluate', { ruleset: 'a.yaml', inputs });
  const settled = { complete: true, outputs: { verdict: true } };
  t.match([await evaluate({ a: 1, b: 2 }), await evaluate({ a: 20 })], [settled, settled]);
  t.notOk(service.errors.includes('z3-solver'));
  t.match(await evaluate({}), settled);
  t.ok(await eventually(() => service.errors.includes('z3-solver')));
  t.equal(await service.stop(), 0);
});
