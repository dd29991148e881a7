// A DMN file through every operation and front end.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { decision, definitions, input, knowledge, table } from '../support/dmn-files.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { CLI, eventually, NODE, startService } from '../support/service.js';

const [lending, tests] = ['lending.dmn', 'lending.test.yaml'].map((name) =>
  readFileSync(join(PROJECT, 'rulesets/lending', name), 'utf8'),
);
const root = folderWith({
  'lending.dmn': lending,
  'lending.test.yaml': tests,
  'days.dmn': definitions([input('day'), decision('next', 'day + duration("P1D")')]),
  'caller.yaml': { uses: { days: 'days.dmn' }, values: { next: 'days({day: date("2024-02-28")}).next' } },
  'escape.dmn': definitions(['<import name="o" namespace="urn:o" locationURI="../o.dmn"/>', decision('a', '1')]),
});
const service = await startService(t, {
  DATABASE_URL: (await (await startPostgres(t)).newDatabase()).url,
  RULEWELL_RULESET_ROOT: root,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
});
const ruleset = 'lending.dmn';
const Applicant = {
  Age: 41,
  Employment: 'employed',
  'Years in work': 9,
  'Monthly income': 4200,
  'Monthly debts': 600,
  'Credit score': 760,
};
const inputs = { Applicant, Loan: { Amount: 10_000, Months: 36 } };
const evaluate = (more) => service.ok('POST /v1/evaluate', { ruleset, ...more });

t.test('evaluate, trace, batch, sessions and uses', async (t) => {
  const { outputs, trace } = await evaluate({ inputs, explain: true });
  t.match(outputs, { Outcome: 'offer', Instalment: 311.4 });
  t.match(trace['Credit band'], { value: 'good', taken: ['Credit band/3'], text: /rule 3 .*Credit score is >= 720/ });
  const requests = [
    { inputs, outputs: ['risk'] },
    { service: 'Pricing', inputs: { Risk: 'high', Loan: inputs.Loan } },
  ];
  t.match(await service.ok('POST /v1/evaluate/batch', { ruleset, requests }), {
    items: [{ outputs: { risk: 'low' } }, { outputs: { 'Annual rate': 0.189 } }],
  });
  const interview = (given) => evaluate({ inputs: given, session_id: 's', ask: true, outputs: ['Outcome'] });
  t.match(await interview({ Applicant: { Age: 30 } }), { next_question: { input: 'Applicant.Credit score' } });
  t.match(await interview({ 'Applicant.Credit score': 400 }), { complete: true, outputs: { Outcome: 'decline' } });
  t.match(await evaluate({ ruleset: 'caller.yaml' }), { outputs: { next: '2024-02-29' } });
  t.match(await evaluate({ inputs, task: 1 }), { warnings: [/"task" is unknown/] });
});

t.test('schema, explain, diagnose, and tests with coverage', async (t) => {
  t.match(await service.ok(`GET /v1/schema?ruleset=${ruleset}`), {
    inputs: [{ name: 'Applicant.Age', type: 'number', domain: '[0..120]' }, { type: 'enum' }],
    services: [{ name: 'Pricing', outputs: ['Annual rate', 'Instalment'] }],
  });
  const { items } = await service.ok(`GET /v1/explain?ruleset=${ruleset}`);
  t.match(
    items.find(({ id }) => id === 'Highest ratio/2'),
    { kind: 'row', rule_text: 'when Risk is "medium": 0.38' },
  );
  const poor = { ...inputs, Applicant: { ...Applicant, 'Credit score': 500 } };
  t.match(await service.ok('POST /v1/diagnose', { ruleset, inputs: poor, expected: { Risk: 'low' } }), {
    changes: [{ input: 'Applicant.Credit score', from: 500, to: 720 }],
  });
  t.match(await service.ok('POST /v1/test', { ruleset }), { passed: 8, coverage: { total: 26, reached: 26 } });
});

t.test('check finds gaps and overlaps, in a knowledge model too', async (t) => {
  const file = definitions([
    input('n', 'number'),
    knowledge(
      'band',
      ['x'],
      table(
        'UNIQUE',
        ['x'],
        [
          ['< 1', 1],
          ['> 1', 2],
        ],
      ),
    ),
    decision('gap', 'band(n)', ['band']),
    decision(
      'agreeing',
      table(
        'ANY',
        ['n'],
        [
          ['-', 1],
          ['> 5', 1],
        ],
      ),
    ),
    decision(
      'differing',
      table(
        'ANY',
        ['n'],
        [
          ['-', 1],
          ['> 5', 2],
        ],
      ),
    ),
    decision('defaulted', table('FIRST', ['n'], [['> 5', 2]], [{ fallback: 0 }])),
    decision('mistyped', 'n + "a"'),
  ]);
  const { diagnostics } = await service.ok('POST /v1/check', { files: { 'a.dmn': file } });
  t.strictSame(
    diagnostics.map(({ line, code }) => `${line} ${code}`),
    ['3 gap', '6 overlap', '8 type_mismatch'],
  );
  t.strictSame(diagnostics[0].example, { n: 1 });
  t.match(await service.ok('POST /v1/check', { ruleset: 'escape.dmn' }), {
    diagnostics: [{ line: 2, message: /not inside the ruleset root/ }],
  });
});

t.test('publish, and compare with logged decisions', async (t) => {
  const files = (text) => ({ 'lending.dmn': text, 'lending.test.yaml': tests });
  await service.ok('POST /v1/rulesets', { name: 'loans', files: files(lending) }, asAdmin);
  await evaluate({ ruleset: 'loans', service: 'Pricing', inputs: { Risk: 'high', Loan: inputs.Loan } });
  await eventually(async () => (await service.ok('GET /v1/decisions?ruleset=loans', undefined, asAdmin)).count === 1);
  const compared = (text) => service.ok('POST /v1/compare', { ruleset: 'loans', files: files(text) }, asAdmin);
  t.match(await compared(lending.replace('0.189', '0.199')), {
    decisions: { replayed: 1, changed: 1 },
    difference: { status: 'found' },
  });
  t.match(await compared(lending.replace('Prices a', 'It prices a')), {
    decisions: { changed: 0 },
    difference: { status: 'none' },
  });
  const reordered = lending.replace('<outputDecision href="#annual-rate"/>', '');
  t.match((await compared(reordered)).difference, { status: 'found', service: 'Pricing' });
});

t.test('the command line and MCP', async (t) => {
  const rulewell = (args, more) =>
    execFileSync(NODE[0], [...NODE.slice(1), CLI, ...args], { cwd: root, encoding: 'utf8', stdio: 'pipe', ...more });
  t.match(
    rulewell(['evaluate', ruleset, '--service', 'Pricing', 'Risk=low', 'Loan.Amount=1000', 'Loan.Months=48']),
    /Annual rate = 0.079/,
  );
  t.match(rulewell(['ask', ruleset, '--output', 'Credit band'], { input: '600\n' }), /Credit band = "fair"/);

  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport({ command: NODE[0], args: [...NODE.slice(1), CLI, 'mcp', root] }));
  t.teardown(() => client.close());
  const call = async (name, args) =>
    JSON.parse((await client.callTool({ name, arguments: { ruleset, ...args } })).content[0].text);
  t.match(await call('decide', { inputs }), { outputs: { Outcome: 'offer' } });
  t.match(await call('next_question', { inputs: {}, outputs: ['Fee'] }), { missing: ['Loan.Amount'] });
});
