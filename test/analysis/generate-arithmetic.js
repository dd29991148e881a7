// Small random models with arithmetic in them, and every way to fill in their inputs.
import { decision, definitions, input, table } from '../support/dmn-files.js';

const DAYS = ['2024-02-27', '2024-02-28', '2024-02-29', '2024-03-01'];
const DATE = [{ type: 'date', domain: `[@"${DAYS[0]}"..@"${DAYS[3]}"]` }, DAYS];
const INPUTS = {
  a: [{ type: 'integer', domain: '[-3..3]' }, [-3, -2, -1, 0, 1, 2, 3]],
  b: [{ type: 'integer', domain: '[0..4]' }, [0, 1, 2, 3, 4]],
  c: [{ type: 'integer', domain: '[-2..0], 5' }, [-2, -1, 0, 5]],
  maybe: [{ type: 'integer', domain: '[-1..2]', optional: true }, [null, -1, 0, 1, 2]],
  rate: [{ type: 'number', domain: '-0.5, 0.1, 0.2, 0.35' }, [-0.5, 0.1, 0.2, 0.35]],
  // Only a sample of its values, so brute force can show a proof to be wrong but not to be lacking.
  real: [{ type: 'number', domain: '(-1..2]' }, [-0.99, -0.5, 0, 0.1, 0.3, 0.5, 1, 1.5, 2]],
  start: DATE,
  end: DATE,
};
const ROUNDINGS = ['floor', 'ceiling', 'decimal', 'round up', 'round down', 'round half up', 'round half down'];

/** Writes formulas over `names`. With `isHard`, some are not linear. */
export function formulas(dice, names, isHard = false) {
  const numbers = names.filter((name) => INPUTS[name] !== DATE);
  const hasDates = numbers.length < names.length;
  const constant = () => dice.pick([0, 1, 1, 2, 3, -1, -2, 0.5, 1.5, -0.5, 0.3]);
  const factor = () => dice.pick([2, 3, -1, -2, 0.5, 0.1, 1.5]);
  const operator = () => dice.pick(['<', '<=', '=', '!=', '>', '>=']);
  const oneOf = (...makers) => dice.pick(makers)();
  const wrapped = (inner, other) =>
    oneOf(
      () => `(${inner} ${dice.pick(['+', '-'])} ${other()})`,
      () => `(${other()} ${dice.pick(['+', '-'])} ${inner})`,
      () => `(${factor()} * ${inner})`,
      () => `(${inner} / ${factor()})`,
      () => `${dice.pick(['min', 'max'])}(${inner}, ${other()})`,
      () => `abs(${inner})`,
      () => `${dice.pick(ROUNDINGS)}(${inner} / ${dice.pick([1, 2, 4, 3])}, ${dice.pick([0, 0, 0, 1, -1])})`,
    );
  const days = () =>
    dice.pick([
      '(end - start).days',
      '((start - end) / @"P1D")',
      `(end - @"${DAYS[1]}").days`,
      `(((end - start) / 7 + @"P1D") * 7).days`,
      `(start - (end - start) * ${factor()} - end).days`,
    ]);
  const amount = (depth) => {
    if (depth === 0) return hasDates && dice.chance(0.6) ? days() : dice.pick(numbers);
    const inner = () => amount(dice.int(0, depth - 1));
    if (isHard && dice.chance(0.4))
      return oneOf(
        () => `(${inner()} * ${inner()})`,
        () => `(${inner()} ** 2)`,
        () => `sum(for i in 1..2 return i * ${inner()})`,
      );
    if (dice.chance(0.1)) return `(if ${comparison(0)} then ${inner()} else ${inner()})`;
    if (dice.chance(0.3)) return `(${inner()} ${dice.pick(['+', '-'])} ${inner()})`;
    return wrapped(inner(), () => (dice.chance(0.7) ? inner() : constant()));
  };
  const ratio = (depth) =>
    depth === 0 ? `(${amount(dice.int(0, 1))} / ${amount(dice.int(0, 1))})` : wrapped(ratio(depth - 1), constant);
  const comparison = (depth) => {
    if (hasDates && dice.chance(0.2)) return `start + @"P${dice.int(0, 2)}D" ${operator()} end`;
    return oneOf(
      () => `${amount(depth)} ${operator()} ${constant()}`,
      () => `${amount(depth)} ${operator()} ${amount(dice.int(0, 1))}`,
      () => `${ratio(dice.int(0, depth))} ${operator()} ${constant()}`,
    );
  };
  const condition = () =>
    dice.chance(0.55)
      ? comparison(2)
      : oneOf(
          () => `(${comparison(1)} and ${comparison(1)})`,
          () => `(${comparison(1)} or ${comparison(1)})`,
          () => `not(${comparison(2)})`,
        );
  return { amount, ratio, condition, cell: () => `${dice.pick(['<', '<=', '>', '>='])} ${constant()}` };
}

function fillingsOf(names, more = []) {
  return names.reduce(
    (all, name) =>
      all.flatMap((filling) => [...INPUTS[name][1], ...more].map((value) => ({ ...filling, [name]: value }))),
    [{}],
  );
}

export function randomInputs(dice, { hasReals = false } = {}) {
  const numbers = dice.shuffled(['a', 'b', 'c', 'maybe', 'rate']);
  const others = dice.chance(0.2) ? ['start', 'end'] : numbers.slice(1, 3);
  const names = [hasReals ? 'real' : numbers[0], ...others];
  const everyFilling = fillingsOf(names);
  return { names, inputs: Object.fromEntries(names.map((name) => [name, INPUTS[name][0]])), everyFilling };
}

function inDmn(names, [first, second], [one, other], cells) {
  const types = names.map(
    (name) =>
      `<itemDefinition name="t${name}"><typeRef>number</typeRef><allowedValues><text>${INPUTS[name][1].join(', ')}</text></allowedValues></itemDefinition>`,
  );
  const rows = [
    [cells[0], cells[1], '"low"'],
    [cells[2], '-', '"mid"'],
    ['-', '-', '"high"'],
  ];
  return definitions([
    ...types,
    ...names.map((name) => input(name, `t${name}`)),
    decision('level', `if ${first} and ${second} then ${one} else 0`, names),
    decision('verdict', table('FIRST', ['level', other], rows), ['level', ...names]),
  ]);
}

/** Its output is `verdict`. `varied` is the same model with one part written anew. */
export function randomArithmeticModel(dice, options = {}) {
  const { names, inputs, everyFilling } = randomInputs(dice, options);
  const { amount, ratio, condition, cell } = formulas(dice, names, options.isHard);
  const suitsDmn = names.every((name) => ['a', 'b', 'c', 'rate'].includes(name));
  const kind = suitsDmn && dice.chance(0.4) ? 'dmn' : dice.pick(['value', 'amount', 'cases', 'criteria', 'table']);
  const isConstrained = kind !== 'dmn' && dice.chance(0.2);
  const constraints = isConstrained ? [{ check: `${condition()} or ${names[0]} = ${everyFilling[0][names[0]]}` }] : [];
  const makers = [condition, condition, condition, () => amount(2), () => ratio(1), cell, cell, cell];
  const filesOf = ([p, q, r, sum, share, ...cells]) => {
    if (kind === 'dmn') return { 'a.dmn': inDmn(names, [p, q], [sum, share], cells) };
    const values = {
      value: { p, verdict: `if p and ${q} then "low" else "high"` },
      amount: { verdict: `if ${p} then ${sum} else 1` },
      cases: { verdict: { cases: [p, q, r].map((when, index) => ({ when, then: `"case ${index % 2}"` })) } },
      criteria: { verdict: { criteria: [p, q, r].map((rule, n) => ({ id: `c${n}`, group: `g${n >> 1}`, rule })) } },
      table: { total: sum, share, row: { table: 't.csv' }, verdict: 'row.band' },
    }[kind];
    const rows = `in:total,in:share,out:band\n${cells[0]},${cells[1]},low\n${cells[2]},,mid\n,,high\n`;
    return {
      'a.yaml': { inputs, values, outputs: ['verdict'], ...(isConstrained && { constraints }) },
      ...(kind === 'table' && { 't.csv': rows }),
    };
  };
  const parts = makers.map((make) => make());
  const changed = dice.pick({ dmn: [0, 3, 4, 5], table: [3, 4, 5, 6], amount: [0, 3] }[kind] ?? [0, 1]);
  const nudged = parts[changed].replace(/[<>]=?/, (sign) => (sign.length > 1 ? sign[0] : `${sign}=`));
  const varied = filesOf(parts.with(changed, dice.chance(0.5) ? nudged : makers[changed]()));
  // Any input of a DMN model may be null.
  return {
    files: filesOf(parts),
    varied,
    names,
    everyFilling: fillingsOf(names, kind === 'dmn' ? [null] : []),
    isConstrained,
  };
}
