// The quick reader of YAML either declines a text, or gives just what the full reader gives.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { stringify } from 'yaml';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { finish } from '../../dist/common/steps.js';
import { parseYaml } from '../../dist/formats/yaml/parse.js';
import { readQuickly } from '../../dist/formats/yaml/quick.js';
import { PROJECT } from '../support/folders.js';
import { forAll } from '../support/random.js';

/** Returns whether the quick reader took it. */
function compare(text, limits = DEFAULT_LIMITS) {
  const quick = finish(readQuickly('a.yaml', text, limits));
  if (quick === undefined) return false;
  const diagnostics = new Diagnostics();
  const full = parseYaml('a.yaml', text, limits, diagnostics);
  assert.deepEqual([quick, []], [full, diagnostics.sorted()], `the readers differ on ${JSON.stringify(text)}`);
  return true;
}

const SCALARS = [
  ...'a b c key é 😀 ?x -x a:b a#b x(1) << ~ null Null nULL true TRUE False yes .inf .NaN http://a/b'.split(' '),
  ...'0 -0 +1 007 1.10 1. .5 1e3 1E-2 1e999 0x1F 0xG 0o17 1_000 9007199254740993 9007199254740992 1.2.3'.split(' '),
  ...['a b', 'a  - b', "it's", 'a\u00a0', '""', "''", "'a''b'", "'a'''", '"a: #b"', "'[a, b]'", '"1"', '" a "'],
  ...['"a\\n"', '"\\\\"', '"\\""', '"\\u00e9\\/"', '"\\ud83d\\ude00"', '"\\b\\t"'],
];
const SLIPS = [
  ...' \n\n:-?,[]{}#&*!|>\'"%@`\\\t\r\ufeff\u2028\u0085',
  ...['  ', ': ', '- ', '? ', ' #', '\n#c\n', '\n  ', '\n \n', '\r\n', '---\n', '\n...\n', '&a ', '*a', '|+', '|2', ''],
];

function written(dice) {
  const pad = (count) => ' '.repeat(count);
  const aside = () => `${pad(dice.int(0, 6))}${dice.pick(['', '#', '# c: d'])}\n`;
  const end = () =>
    `${dice.pick(['', '', '', ' ', ' # c'])}\n${dice.chance(0.2) ? dice.some(1, 2, aside).join('') : ''}`;
  const scalar = () => dice.pick(SCALARS);
  const flow = (indent, depth) => {
    if (depth > 3 || dice.chance(0.5)) return scalar();
    const gap = () => (dice.chance(0.15) ? `${end()}${pad(indent + dice.int(0, 3))}` : dice.pick(['', ' ']));
    const isList = dice.chance(0.5);
    const item = () => `${gap()}${isList ? '' : `${scalar()}: ${gap()}`}${flow(indent, depth + 1)}${gap()}`;
    const inner = dice.some(0, 3, item).join(',') + (dice.chance(0.1) ? ',' : '');
    return isList ? `[${inner}]` : `{${inner}}`;
  };
  const text = (indent) => {
    const margin = pad(indent + dice.int(1, 2));
    const line = () => (dice.chance(0.2) ? aside() : `${margin}${dice.pick(['a', 'b: c ', '# d', ' e', '- f'])}\n`);
    return `${dice.pick(['|', '|-', '>', '>-'])}\n${dice.some(1, 4, line).join('')}`;
  };
  const value = (indent, depth, isItem) => {
    const inner = indent + dice.int(0, 3);
    if (dice.chance(0.1)) return dice.chance(0.5) ? end() : `${end()}${pad(inner)}${flow(indent, depth)}${end()}`;
    if (dice.chance(0.15)) return ` ${text(indent)}`;
    if (depth > 2 || dice.chance(0.5)) return ` ${flow(indent, depth)}${end()}`;
    if (isItem && dice.chance(0.7)) return ` ${block(indent + 2, depth + 1).trimStart()}`;
    return end() + block(inner, depth + 1);
  };
  const block = (indent, depth) => {
    const isList = dice.chance(0.4);
    return dice
      .some(1, 3, () => `${pad(indent)}${isList ? '-' : `${scalar()}:`}${value(indent, depth, isList)}`)
      .join('');
  };
  const whole =
    dice.pick(['', '', '---\n', '# c\n---\n', '\n']) + (dice.chance(0.1) ? flow(0, 0) : block(dice.int(0, 1), 0));
  return dice.pick([whole, whole, whole.trimEnd()]);
}

function mutated(dice, text) {
  const at = dice.int(0, text.length);
  const changed = text.slice(0, at) + dice.pick(SLIPS) + text.slice(at + dice.pick([0, 0, 1, 2]));
  return dice.chance(0.3) ? mutated(dice, changed) : changed;
}

const root = join(PROJECT, 'rulesets');
const shipped = readdirSync(root, { recursive: true })
  .filter((path) => /\.ya?ml$/.test(path))
  .map((path) => readFileSync(join(root, path), 'utf8'));

t.test('random documents, and slips in them', async (t) => {
  let [taken, all] = [0, 0];
  await forAll(t, 2000, (dice) => {
    const text = written(dice);
    all++;
    if (compare(text)) taken++;
    for (let count = 0; count < 4; count++) compare(mutated(dice, text));
  });
  t.ok(taken > all / 4, `it took ${taken} of ${all}`);
});

t.test('the shipped rulesets, and slips in them', async (t) => {
  t.ok(shipped.filter((text) => compare(text)).length > shipped.length / 2);
  await forAll(t, 200, (dice) => compare(mutated(dice, dice.pick(shipped).split('\n').slice(0, 40).join('\n'))));
});

t.test('what programs write', (t) =>
  forAll(t, 100, (dice) => {
    const json = (depth) => {
      if (depth > 2 || dice.chance(0.3)) return dice.pick([dice.pick(SCALARS), dice.pick(SLIPS), 1.5, null, true]);
      const parts = dice.some(0, 4, () => json(depth + 1));
      return dice.chance(0.5) ? parts : Object.fromEntries(parts.map((part) => [dice.pick(SCALARS), part]));
    };
    const data = { data: json(0) };
    for (const text of [JSON.stringify(data), JSON.stringify(data, null, 2), stringify(data)]) compare(text);
  }),
);

t.test('limits, long keys and a key repeated among many are left to the full reader', async (t) => {
  for (let depth = 1; depth < 12; depth++)
    for (const text of ['['.repeat(depth) + ']'.repeat(depth), `${'- '.repeat(depth)}a: b`])
      for (let yamlDepth = 0; yamlDepth < 10; yamlDepth++) compare(text, { ...DEFAULT_LIMITS, yamlDepth });
  t.notOk(compare(`${'k'.repeat(1030)}: a`));
  const many = Array.from({ length: 40 }, (_, index) => `k${index}: a\n`).join('');
  t.ok(compare(many));
  for (const key of ['k0', 'k16', '"k39"']) t.notOk(compare(`${many}${key}: b`));
});

t.test('a long line is read in steps', async (t) => {
  t.ok([...readQuickly('a.yaml', JSON.stringify(Array(10_000).fill(1)), DEFAULT_LIMITS)].length > 30);
});
