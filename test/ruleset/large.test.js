// A large ruleset loads in short stretches, so that other requests are answered meanwhile.
import { zipSync } from 'fflate';
import t from 'tap';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { finish } from '../../dist/common/steps.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { readDelimited } from '../../dist/formats/sheets/delimited.js';
import { processorMs } from '../support/costs.js';
import { load, runAt } from '../support/rulesets.js';

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const model = (v, more) => ({ 'a.yaml': { inputs: { x: { type: 'number' } }, values: { v }, ...more } });

function workbook(sheet) {
  const parts = {
    'xl/_rels/workbook.xml.rels': '<r Id="a" Target="s.xml"/>',
    'xl/workbook.xml': '<sheet r:id="a"/>',
    'xl/s.xml': `<row><c t="str"><v>out:a</v></c></row>${sheet}`,
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, Buffer.from(text)]))),
  );
}

/** With a clock by which a pause is always due, so that the count does not hang on the machine's speed. */
async function pausesIn(t, files) {
  let [now, pauses] = [0, 0];
  const clock = t.capture(performance, 'now', () => (now += 1000));
  const count = () => {
    pauses++;
    turn = setImmediate(count);
  };
  let turn = setImmediate(count);
  const { ruleset } = await load(files);
  clearImmediate(turn);
  clock.restore();
  return ruleset ? pauses : 0;
}

t.test('whatever a ruleset has many of, it can pause between', async (t) => {
  const many = (make) => times(200, make);
  const rules = (more) => ({ 'a.yaml': { module: 'm', rules: [], ...more } });
  const cases = {
    cases: model({ cases: many((n) => ({ when: `x > ${n}`, then: 'x' })) }),
    criteria: model({ criteria: many((n) => ({ id: `c${n}`, rule: `x > ${n}` })) }),
    alternatives: model({ first: many((n) => `x + ${n}`) }),
    branches: model({ tree: many((n) => ({ [`x > ${n}`]: { true: 'a' } })) }),
    inputs: model('1', { inputs: Object.fromEntries(many((n) => [`i${n}`, { type: 'number' }])) }),
    templates: rules({ templates: many((n) => ({ name: `t${n}`, slots: [] })) }),
    functions: rules({ functions: many((n) => ({ name: `f${n}`, type: 'raw', body: `(deffunction f${n} () 1)` })) }),
    files: Object.fromEntries(many((n) => [`f${n}.yaml`, { module: 'm', rules: [] }])),
    rows: { 'a.csv': `in:a,out:b\n${many((n) => `${n},1`).join('\n')}` },
    'merged rows': { 'a.xlsx': workbook('<row><c><v>1</v></c></row><mergeCell ref="A2:A201"/>') },
  };
  for (const [name, files] of Object.entries(cases)) t.ok((await pausesIn(t, files)) >= 200, name);
});

t.test('a row wider than a chunk is read in steps, and whole', async (t) => {
  const cells = times(50_000, (index) => ['', 'a\nb', `c,${index}`][index % 3]);
  const text = `x\n${cells.map((cell) => cell && `"${cell}"`)}\ny,z`;
  const read = () => readDelimited('a.csv', text, new Diagnostics());
  t.ok([...read()].length > 5);
  const rows = [
    { line: 1, cells: ['x'] },
    { line: 2, cells },
    { line: 16_670, cells: ['y', 'z'] },
  ];
  t.equal(JSON.stringify(finish(read()).rows), JSON.stringify(rows));
});

t.test('a workbook that lies about its size, or nests without end, is refused', async (t) => {
  const lying = workbook(' '.repeat(1e6));
  lying.writeUInt32LE(100, lying.lastIndexOf('PK\x01\x02', undefined, 'latin1') + 24);
  t.match((await load({ 'a.xlsx': lying })).diagnostics, [{ message: /larger than it claims/ }]);
  t.match((await load({ 'a.xlsx': workbook('<a>'.repeat(1000)) })).diagnostics, [{ message: /nested too deeply/ }]);
});

t.test('the longest expressions are read rightly, in time that follows their length', async (t) => {
  const evaluate = (text) => evaluateExpression(runAt(), text, { x: 1 }).result;
  t.equal(
    evaluate(
      `{net-pay: ${times(100, () => 'x = 1').join(' and ')}, ${times(300, (n) => `k${n}: x`)}, r: [net-pay, k7]}.r[1]`,
    ),
    true,
  );
  const msFor = (length, count) => {
    const start = processorMs();
    for (let left = count; left > 0; left--) evaluate(`[${times(length, () => 'x')}]`);
    return processorMs() - start;
  };
  t.ok(times(3, () => () => msFor(9900, 1) < 3 * msFor(330, 30)).some((attempt) => attempt()));
});
