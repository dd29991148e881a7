// What each right, and each list of rulesets, lets a caller do.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parse } from 'yaml';
import { covers } from '../../dist/access/identity.js';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { PROJECT as CLUB } from '../support/club.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { forAll } from '../support/random.js';
import { note, notes } from '../support/rulesets.js';
import { startService, TOKEN } from '../support/service.js';
import { bearing, callerWith } from '../support/teams.js';

const root = folderWith({
  'open/notes/a.yaml': notes(),
  'door.yaml': entryAt(18)['door.yaml'],
  'secret/a.yaml': notes(),
  'salaries/pay.csv': 'age\n77\n',
  '..2025_01_31/mounted/a.yaml': notes(),
});
symlinkSync('../secret', join(root, 'open/link'));
symlinkSync('..2025_01_31/mounted', join(root, 'mounted'));
const service = await startService(t, {
  RULEWELL_RULESET_ROOT: root,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
});

const SESSIONS = 'assertFact query retract listTemplates listRules listModules getSession deleteSession';
const PROJECTS = `createProject listProjects getProject changeProject archiveProject putDraft generate publishProject
  discoverSections validateSections discoverFields validateFields addGuidance listGuidance`;
const ALLOWED = {
  nobody: 'health ready status keySet',
  anyone: 'publicKey getCaller',
  decide: `evaluate evaluateBatch ${SESSIONS} schema complete expression`,
  read: 'listRulesets explain check compile test diagnose simulate outline tryFiles schema complete expression',
  publish: `getFiles publish activate archive reload compare listVersions ${PROJECTS}`,
  audit: 'listDecisions metrics listVersions',
  admin: 'createToken listTokens revokeToken',
};
const allowedTo = (...rights) => new Set(rights.flatMap((right) => ALLOWED[right].split(/\s+/)));

t.test('every route in the API document, with every right', async (t) => {
  const { paths } = parse(readFileSync(join(PROJECT, 'openapi.yaml'), 'utf8'));
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { operationId }]) => [
      operationId,
      `${method.toUpperCase()} ${path.replace('{id}', 'x')}`,
    ]),
  );
  const everything = allowedTo(...Object.keys(ALLOWED));
  t.strictSame(routes.map(([name]) => name).sort(), [...everything].sort(), 'a new route must be listed here');
  const callers = [
    ['no token', { authorization: null }, allowedTo('nobody')],
    ['the API token', bearing(TOKEN), allowedTo('nobody', 'anyone', 'decide', 'read').add('metrics')],
    ['the admin token', asAdmin, everything],
    ['admin', await callerWith(service, { tenant: 'acme' }), everything],
  ];
  for (const right of ['decide', 'read', 'publish', 'audit'])
    callers.push([right, await callerWith(service, { can: [right] }), allowedTo('nobody', 'anyone', right)]);
  for (const [who, headers, allowed] of callers) {
    const admitted = [];
    for (const [name, route] of routes) {
      const { status } = await service.call(route, undefined, headers);
      if (status !== (who === 'no token' ? 401 : 403)) admitted.push(name);
    }
    t.strictSame(admitted.sort(), [...allowed].sort(), who);
  }
});

t.test('a pattern matches as the regular expression would', (t) =>
  forAll(t, 3000, ({ some, pick }) => {
    const [pattern, name] = ['ab*', 'ab'].map((letters) => some(0, 6, () => pick([...letters])).join(''));
    if (covers({ rulesets: [pattern] }, name) !== new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name))
      throw new Error(`${pattern} and ${name}`);
  }),
);

t.test('another ruleset is out of reach, however it is reached', async (t) => {
  const limited = await callerWith(service, { rulesets: ['open/*', 'door.yaml', 'mounted'] });
  const call = (route, body, more) => service.call(route, body, { ...limited, ...more });
  const { version } = await service.ok('POST /v1/rulesets', { name: 'hidden', files: entryAt(18) }, asAdmin);
  for (const ruleset of ['open/notes', './open//notes/', 'mounted'])
    t.equal((await call('POST /v1/evaluate', { ruleset, facts: [] })).status, 200, ruleset);
  const names = [
    'secret',
    'open/../secret',
    'secret/a.yaml',
    'open/link',
    'open/link/a.yaml',
    '',
    'hidden',
    `hidden@${version}`,
    'absent',
  ];
  for (const ruleset of names) {
    await service.call('POST /v1/evaluate', { ruleset, facts: [] });
    const query = `?ruleset=${encodeURIComponent(ruleset)}`;
    const replies = await Promise.all([
      ...['evaluate', 'check', 'test', 'complete', 'simulate', 'outline'].map((path) =>
        call(`POST /v1/${path}`, { ruleset }),
      ),
      call('POST /v1/evaluate', { ruleset, session_id: 'new' }),
      call('POST /v1/evaluate/batch', { ruleset, requests: [{}] }),
      call('POST /v1/diagnose', { ruleset, expected: 'in' }),
      call('POST /v1/compare', { ruleset, against: 'door.yaml' }),
      call('POST /v1/compare', { ruleset: 'door.yaml', against: ruleset }),
      call('POST /v1/rules/reload', { ruleset_path: ruleset }),
      ...['schema', 'explain', 'files'].map((path) => call(`GET /v1/${path}${query}`)),
    ]);
    t.strictSame([...new Set(replies.map(({ status }) => status))], [403], JSON.stringify(ruleset));
  }
  const { id } = await service.ok('POST /v1/projects', CLUB, asAdmin);
  const own = await service.ok('POST /v1/projects', { ...CLUB, name: 'open/club' }, limited);
  for (const [route, body] of [
    ['POST /v1/rulesets', { name: 'hidden', files: entryAt(1) }],
    ['POST /v1/rulesets/activate', { name: 'hidden', version }],
    ['POST /v1/rulesets/archive', { name: 'hidden' }],
    ['GET /v1/rulesets/versions?ruleset=hidden'],
    ['GET /v1/decisions?ruleset=secret'],
    ['POST /v1/projects', CLUB],
    [`GET /v1/projects/${id}`],
    [`POST /v1/projects/${id}/archive`],
    [`GET /v1/guidance?project=${id}`],
    [`PATCH /v1/projects/${own.id}`, { name: 'hidden' }],
  ])
    t.equal((await call(route, body)).status, 403, route);
  const listed = async (route, key) => [...new Set((await call(route)).body.items.map((item) => item[key]))].sort();
  t.strictSame(await listed('GET /v1/rulesets', 'name'), ['door.yaml', 'mounted', 'open/notes']);
  t.strictSame(await listed('GET /v1/decisions', 'ruleset'), ['mounted', 'open/notes']);
  t.strictSame(await listed('GET /v1/projects', 'name'), ['open/club']);
  const drawn = {
    ruleset: 'door.yaml',
    distributions: { age: { file: 'salaries/pay.csv', column: 'age' } },
    samples: 1,
  };
  t.strictSame(
    [(await service.call('POST /v1/simulate', drawn)).status, (await call('POST /v1/simulate', drawn)).status],
    [200, 422],
  );

  for (const [ruleset, count] of [
    ['secret', 1],
    ['open/link', 1],
    ['secret', 30_000],
  ])
    await t.test(`a session of ${count} on ${ruleset}`, async (t) => {
      const session_id = `${ruleset} ${count}`;
      await service.ok('POST /v1/evaluate', {
        ruleset,
        session_id,
        facts: Array.from({ length: count }, (_, n) => note(`${n}`)),
      });
      const [facts, key] = [{ session_id, template: 'note' }, { 'idempotency-key': 'k' }];
      await service.ok('DELETE /v1/facts', { ...facts, filter: { text: 'x' } }, key);
      for (const [route, body, more] of [
        ['POST /v1/query', facts],
        ['POST /v1/facts', { ...facts, data: { text: 'x' } }],
        ['DELETE /v1/facts', { ...facts, filter: { text: 'x' } }, key],
        ['POST /v1/evaluate', { ruleset: 'open/notes', session_id, upgrade: true }],
        ...['GET /v1/session', 'GET /v1/rules', 'DELETE /v1/session'].map((each) => [
          each,
          undefined,
          { 'x-session-id': session_id },
        ]),
      ])
        t.match(await call(route, body, more), { status: 403, body: { detail: /this session's ruleset/ } }, route);
      t.equal((await service.ok('POST /v1/query', facts)).facts.length, count);
    });
});

t.test('the history, the decision log and the request log name the caller', async (t) => {
  const headers = await callerWith(service, { name: 'the "pricing" team', tenant: 'acme' });
  const caller = 'the "pricing" team';
  await service.ok('POST /v1/rulesets', { name: 'gate', files: entryAt(18) }, headers);
  for (const session_id of [undefined, 's'])
    await service.ok('POST /v1/evaluate', { ruleset: 'gate', session_id, inputs: {} }, headers);
  t.match(await service.ok('GET /v1/rulesets/versions?ruleset=gate', undefined, headers), {
    items: [{ caller }],
    history: [{ caller }],
  });
  t.match(await service.ok('GET /v1/decisions', undefined, headers), { count: 2, items: [{ caller }, { caller }] });
  await service.stop();
  t.match(
    service.log.findLast(({ route }) => route === '/v1/evaluate'),
    { caller, tenant: 'acme' },
  );
  t.notMatch(service.output, headers.authorization.slice(-20));
});
