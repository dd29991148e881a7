// Our matcher finds what RE2's own does, in linear time, and compiling is paid for.
import assert from 'node:assert/strict';
import { RE2JS } from 're2js';
import t from 'tap';
import { characterCount, indexOfText, sliceCharacters } from '../../dist/common/text.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { scan } from '../../dist/expression/patterns/automaton.js';
import { Program } from '../../dist/expression/patterns/program.js';
import { Search } from '../../dist/expression/patterns/search.js';
import { forAll } from '../support/random.js';
import { runAt } from '../support/rulesets.js';

const evaluate = (text, inputs) => evaluateExpression(runAt(), text, inputs).result;

function patternOf(dice, depth) {
  const atom = () =>
    depth > 0 && dice.chance(0.4)
      ? `${dice.pick(['(', '(', '(?:', '(?i:', '(?m:', '(?s:', '(?U:'])}${patternOf(dice, depth - 1)})`
      : dice.pick(['a', 'a', 'b', 'B', ' ', '.', '[ab]', '[^a]', '\\n', '\\w', '😀', '^', '$', '\\b', '\\B', '\\z']);
  const repeat = () => dice.pick(['', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,}?']);
  return dice.some(1, 2, () => dice.some(0, 3, () => atom() + repeat()).join('')).join('|');
}

t.test('matches and their groups are those of RE2', (t) =>
  forAll(t, 1000, (dice) => {
    const pattern = patternOf(dice, 2);
    const text = dice.some(0, 10, () => dice.pick(['a', 'a', 'b', 'A', ' ', '\n', '😀', '\ud83d'])).join('');
    const [theirs, ours] = [RE2JS.compile(pattern), new Program(pattern)];
    const groups = [...Array(Math.min(theirs.groupCount() + 1, 10)).keys()];
    const [wanted, found] = [[], []];
    for (const matcher = theirs.matcher(text); matcher.find(); )
      wanted.push([matcher.start(), ...groups.map((index) => matcher.group(index) ?? '')]);
    for (const search = new Search(runAt(), ours, text); search.find(); )
      found.push([search.start, ...groups.map((index) => search.group(index))]);
    const label = JSON.stringify([pattern, text]);
    assert.deepEqual(found, wanted, label);
    assert(wanted.length === 0 || !ours.rulesOut(runAt(), text), label);
    assert.equal(scan(runAt(), ours, text, false), wanted.length > 0, label);
    assert.equal(scan(runAt(), ours, text, true), theirs.testExact(text), label);
    assert.equal(new Search(runAt(), ours, text).matchesWhole(), theirs.testExact(text), label);
  }),
);

t.test('a branch that runs on past each match is tried once', async (t) => {
  const s = ' '.repeat(220_000);
  t.equal(evaluate('count(split(s, " *, *| "))', { s }), 220_001);
  t.equal(evaluate('replace(s, " *, *| ", "")', { s }), '');
});

t.test('a long text is answered under a large pattern, and under one whose states never repeat', async (t) => {
  t.equal(evaluate('matches(s, ".{0,100}end")', { s: `${'a'.repeat(700_000)}end` }), true);
  const s = Array.from({ length: 8000 }, (_, index) => (index * 7919).toString(2)).join('');
  t.equal(evaluate('matches(s, "1[01]{20}x")', { s: `x${s}` }), false);
  t.equal(evaluate('matches(s, "1[01]{20}x")', { s: `${s}1${'0'.repeat(20)}x` }), true);
  t.equal(evaluate('count(split(s, "\\b \\b"))', { s: 'été '.repeat(200_000) }), 200_000);
});

t.test('a pattern that costs too much to compile is refused first', async (t) => {
  for (const p of [`(${'a?'.repeat(2000)}){1000}`, `(?i)${'[B-\\x{1e900}]'.repeat(500)}`, '\\w'.repeat(4000)])
    t.throws(() => evaluate('matches("é", p)', { p }), { code: 'limit_exceeded' }, p.slice(0, 20));
  t.equal(evaluate('count((for i in 1..10000 return matches("a7b", "^a" + string(i) + "b$"))[item])', {}), 1);
});

t.test('text is searched and cut as by the plain means', (t) =>
  forAll(t, 300, (dice) => {
    const unit = dice.some(1, 3, () => dice.pick(['a', 'b', '😀', '\ud83d'])).join('');
    const stretch = () => unit.repeat(dice.int(100, 300)) + dice.pick(['a', 'b']);
    const text = dice.some(2, 4, stretch).join('');
    const needle = dice.chance(0.5) ? stretch() : text.slice(dice.int(0, 200)).slice(0, 400);
    assert.equal(indexOfText(text, needle), text.indexOf(needle));
    assert.equal(characterCount(text), [...text].length);
    const [start, end] = [dice.int(-5, 900), dice.pick([undefined, dice.int(0, 900)])];
    assert.equal(sliceCharacters(text, start, end), [...text].slice(start, end).join(''));
  }),
);
