// Small random models of every kind, and every way to fill in their inputs.

const DAYS = ['2024-01-01', '2024-01-02', '2024-01-03'];
const INPUTS = {
  a: [{ type: 'boolean' }, [false, true]],
  b: [{ type: 'boolean' }, [false, true]],
  e: [{ type: 'enum', values: ['x', 'y', 'z'] }, ['x', 'y', 'z']],
  n: [{ type: 'integer', domain: '[0..2], 4' }, [0, 1, 2, 4]],
  // Conditions name only 1 and 2, so these stand for every number.
  r: [{ type: 'number', domain: '[1..3)' }, [1, 1.5, 2, 2.5]],
  d: [{ type: 'date', domain: `[@"${DAYS[0]}"..@"${DAYS[2]}"]` }, DAYS],
};

function condition(dice, names, depth, isHard) {
  const operator = dice.pick(['<', '<=', '=', '!=', '>', '>=']);
  const inner = () => condition(dice, names, depth - 1, isHard);
  if (depth > 0 && dice.chance(0.7))
    return dice.pick([
      () => `(${inner()} and ${inner()})`,
      () => `(${inner()} or ${inner()})`,
      () => `not(${inner()})`,
    ])();
  if (isHard && dice.chance(0.4))
    return dice.pick(
      [`n + r ${operator} 3`, `4 / n ${operator} 2`, 'n < r', 'some i in [1, 2] satisfies i = n'].map(
        (text) => `(${text})`,
      ),
    );
  const tests = {
    e: dice.pick(['e = "x"', 'e != "y"', 'e in ("y", "z")']),
    n: dice.pick([`n ${operator} ${dice.int(0, 4)}`, `${dice.int(0, 4)}.5 ${operator} n`, 'n in [1..3]']),
    r: `r ${operator} ${dice.int(1, 2)}`,
    d: `d ${operator} date("${dice.pick(DAYS)}")`,
    level: `level + 1 ${operator} 2`,
  };
  const name = dice.pick(names);
  return tests[name] ?? name;
}

function randomTable(dice, names) {
  const cells = {
    a: ['true', 'false'],
    b: ['true'],
    e: ['x', '!= y', '=~ y|z'],
    n: ['1', '> 0', '1..2', '!= 4'],
    r: ['< 2', '1...2'],
    d: [`>= ${DAYS[1]}`],
    level: ['1', '< 2'],
  };
  const rows = dice.some(1, 5, () => [
    ...names.map((name) => (dice.chance(0.5) ? '' : dice.pick(cells[name]))),
    dice.pick(['low', 'high']),
  ]);
  return [[...names.map((name) => `in:${name}`), 'out:band'], ...rows].join('\n');
}

/** With `isHard`, some conditions are beyond what the solver is exact for. */
export function randomModel(dice, isHard = false) {
  const used = isHard ? ['a', 'e', 'n', 'r'] : dice.shuffled(Object.keys(INPUTS)).slice(0, 4);
  const names = [...used, 'level'];
  const test = (from = names) => condition(dice, from, 2, isHard);
  const word = () => dice.pick(['low', 'mid', 'high']);
  const tree = (depth) =>
    dice.some(1, 2, () => ({
      [test()]: Object.fromEntries(
        dice
          .shuffled(['true', 'false', '='])
          .slice(0, dice.int(1, 2))
          .map((key) => [key, depth > 0 && dice.chance(0.4) ? tree(depth - 1) : word()]),
      ),
    }));
  const verdict = dice.pick([
    { cases: dice.some(1, 4, () => ({ when: test(), then: `"${word()}"` })) },
    { tree: tree(2) },
    { criteria: dice.some(1, 4, (index) => ({ id: `c${index}`, group: dice.pick(['g', 'h']), rule: test() })) },
    { first: [`if ${test()} then "low" else null`, 'row.band', '"mid"'] },
    'row.band',
  ]);
  const inputs = Object.fromEntries(used.map((name) => [name, { ...INPUTS[name][0], cost: dice.int(1, 4) }]));
  const values = {
    verdict,
    level: `if ${test(used)} then 1 else if ${test(used)} then 2 else 0`,
    row: { table: 't.csv' },
  };
  const everyFilling = used.reduce(
    (all, name) => all.flatMap((filling) => INPUTS[name][1].map((value) => ({ ...filling, [name]: value }))),
    [{}],
  );
  return {
    files: {
      'a.yaml': JSON.stringify({ inputs, values, decision: 'verdict' }, null, 1),
      't.csv': randomTable(dice, dice.shuffled(names).slice(0, 3)),
    },
    inputs,
    everyFilling,
  };
}

/** A random model whose verdict also hangs on inputs that constraints write. `settled` are those that may be left out. */
export function randomConstrainedModel(dice, isHard) {
  const { files, inputs, everyFilling } = randomModel(dice, isHard);
  const model = JSON.parse(files['a.yaml']);
  const free = Object.keys(inputs);
  const test = () => condition(dice, [...free, 'level', 'flag', 'count(tags) > 0', 'note = "x"'], 1, isHard);
  const effect = (depth) =>
    dice.pick([
      () => ({ input: 'flag', set: dice.pick(['true', 'false', `(${test()}) = true`]) }),
      () => ({ input: 'note', set: `if ${test()} then "x" else "y"` }),
      () => ({ input: 'tags', append: 'level' }),
      () => ({ input: 'note', require: true }),
      () => ({ check: test() }),
      () => ({ each: `if ${test()} then [1, 2] else []`, input: 'tags', append: 'item' }),
      () => (free.includes('e') ? { input: 'e', set: '"y"' } : { input: 'flag', set: 'not(flag)' }),
      () => (depth > 0 ? { constraints: constraints(depth - 1) } : { input: 'flag', set: 'true' }),
    ])();
  const constraints = (depth) =>
    dice.some(1, 3, () => ({ ...(dice.chance(0.8) && { when: test() }), ...effect(depth) }));
  model.inputs.flag = { type: 'boolean', default: false };
  model.inputs.note = { type: 'string', optional: true };
  model.inputs.tags = { type: 'list', default: [] };
  model.constraints = constraints(1);
  model.values.outcome = `if ${test()} then "held" else if flag then "flagged" else verdict`;
  model.decision = 'outcome';
  const settled = { ...(dice.chance(0.3) && { flag: true }), ...(dice.chance(0.3) && { note: 'x' }) };
  return { files: { ...files, 'a.yaml': JSON.stringify(model) }, everyFilling, settled };
}
