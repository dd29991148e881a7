// Changing a ruleset across two replicas.
import t from 'tap';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { notes } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';

const postgres = await startPostgres(t);
const database = await postgres.newDatabase();
const root = folderWith({ 'disk/a.yaml': notes() });
const env = {
  DATABASE_URL: database.url,
  RULEWELL_RULESET_ROOT: root,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
};
const [a, b] = await Promise.all([startService(t, env), startService(t, env)]);
const admin = (on, route, body) => on.ok(route, body, asAdmin);
const refusal = async (route, body) => (await a.call(route, body, asAdmin)).body;
const decide = (on, ruleset, age, more) => on.ok('POST /v1/evaluate', { ruleset, inputs: { age }, ...more });
const goesLive = (on, ruleset, version) =>
  eventually(async () => (await decide(on, ruleset, 1, { dry_run: true })).ruleset_version === version);

t.test('publish, decide, compare, publish, keep an old session, roll back', async (t) => {
  const first = await a.call('POST /v1/rulesets', { name: 'door', files: entryAt(18), label: 'first' }, asAdmin);
  t.match(first, { status: 201, body: { name: 'door', tests: { passed: 1, failed: 0 } } });
  const old = first.body.version;
  for (let age = 10; age < 30; age++) await decide(age % 2 ? a : b, 'door', age);
  t.match(await decide(b, 'door', 19, { session_id: 'old' }), { decision: 'in', ruleset_version: old });
  await eventually(async () => (await admin(a, 'GET /v1/decisions?ruleset=door')).count === 21);

  const { decisions, difference, tests } = await admin(a, 'POST /v1/compare', { ruleset: 'door', files: entryAt(21) });
  t.match(decisions, { total: 21, replayed: 21, changed: 4, transitions: [{ from: 'in', to: 'out', count: 4 }] });
  t.strictSame(decisions.examples.map(({ request }) => request.inputs.age).sort(), [18, 19, 19, 20]);
  t.match(tests, { passed: 1, failed: 0 });
  t.match(difference, { status: 'found', before: { decision: 'in' }, after: { decision: 'out' } });
  t.ok([18, 19, 20].includes(difference.inputs.age));

  const { version: strict } = await admin(a, 'POST /v1/rulesets', { name: 'door', files: entryAt(21) });
  t.match(await decide(a, 'door', 19), { decision: 'out', ruleset_version: strict });
  await goesLive(b, 'door', strict);
  for (const on of [a, b]) {
    t.match(await decide(on, 'door', 20, { session_id: 'old' }), { decision: 'in', ruleset_version: old });
    t.match(await decide(on, `door@${old}`, 20), { decision: 'in' });
  }

  t.strictSame(await admin(b, 'POST /v1/rulesets/activate', { name: 'door' }), { name: 'door', version: old });
  await goesLive(a, 'door', old);
  t.match(await admin(a, 'GET /v1/rulesets/versions?ruleset=door'), {
    items: [
      { version: strict, active: false, label: null },
      { version: old, active: true, label: 'first' },
    ],
    history: [{ action: 'rollback' }, { action: 'publish' }, { action: 'publish' }],
  });
});

t.test('an archived name takes no new requests, and keeps its sessions and data', async (t) => {
  const { version } = await admin(a, 'POST /v1/rulesets', { name: 'team/gone', files: entryAt(18) });
  await decide(a, 'team/gone', 20, { session_id: 'stays' });
  await admin(a, 'POST /v1/rulesets/archive', { name: 'team/gone' });
  for (const ruleset of ['team/gone', `team/gone@${version}`])
    t.match(await refusal('POST /v1/evaluate', { ruleset, inputs: {} }), { error: 'ruleset_not_found' });
  t.match(await decide(b, 'team/gone', 17, { session_id: 'stays' }), { decision: 'out' });
  await admin(b, 'POST /v1/rulesets/activate', { name: 'team/gone' });
  t.match(await decide(a, 'team/gone', 20), { ruleset_version: version });
});

t.test('the gate', async (t) => {
  const failing = { name: 'gated', files: entryAt(40) };
  t.match(await refusal('POST /v1/rulesets', failing), {
    error: 'tests_failed',
    tests: { results: [{ passed: false, diagnosis: { is_failure: true } }] },
  });
  const broken = { name: 'gated', files: { 'a.yaml': 'values: {x: "1 +"}' }, force: true };
  t.match(await refusal('POST /v1/rulesets', broken), { error: 'invalid_ruleset', diagnostics: [{ line: 1 }] });
  t.match(await refusal('POST /v1/evaluate', { ruleset: 'gated', inputs: {} }), { error: 'ruleset_not_found' });
  t.match(await admin(a, 'POST /v1/rulesets', { ...failing, force: true }), { tests: { failed: 1 } });
  t.match(await refusal('POST /v1/rulesets', { name: 'disk', files: entryAt(18) }), { error: 'conflict' });
  t.match(await refusal('POST /v1/rulesets/activate', { name: 'gated' }), { error: 'conflict' });
});

t.test('names and files stay inside their ruleset', async (t) => {
  const text = entryAt(18)['door.yaml'];
  for (const path of ['../a.yaml', '/a.yaml', 'x/../../a.yaml', '..\\a.yaml'])
    t.match(await refusal('POST /v1/rulesets', { name: 'x', files: { [path]: text } }), { error: /^invalid_/ }, path);
  for (const name of ['..', 'a/../b', 'a@b', ''])
    t.match(await refusal('POST /v1/rulesets', { name, files: entryAt(18) }), { error: 'validation_error' }, name);
});

t.test('only the admin token publishes or reads the log', async (t) => {
  const posts = ['rulesets', 'rulesets/activate', 'rulesets/archive', 'rules/reload', 'compare'];
  const routes = [...posts.map((path) => `POST /v1/${path}`), 'GET /v1/decisions', 'GET /v1/rulesets/versions'];
  for (const route of routes) {
    const body = route.startsWith('POST') ? {} : undefined;
    t.match(await a.call(route, body), { status: 403, body: { error: 'forbidden' } }, route);
    t.equal((await a.call(route, body, { authorization: 'Bearer wrong' })).status, 401);
  }
});

t.test('a repeated rollback goes back once', async (t) => {
  const versions = [];
  for (const age of [1, 2, 3])
    versions.push((await admin(a, 'POST /v1/rulesets', { name: 'steps', files: entryAt(age) })).version);
  const headers = { ...asAdmin, 'idempotency-key': 'back' };
  const replies = await Promise.all(
    [a, b].map((on) => on.ok('POST /v1/rulesets/activate', { name: 'steps' }, headers)),
  );
  t.strictSame(
    replies.map(({ version }) => version),
    [versions[1], versions[1]],
  );
  t.equal((await admin(b, 'POST /v1/rulesets/activate', { name: 'steps' })).version, versions[0]);
});

t.test('versions that only read differently are proved the same', async (t) => {
  await admin(a, 'POST /v1/rulesets', { name: 'same', files: entryAt(18) });
  t.match(await admin(a, 'POST /v1/compare', { ruleset: 'same', files: entryAt(17.5) }), {
    difference: { status: 'none' },
  });
});

t.test('reload reads the disk at once', async (t) => {
  const before = (await a.ok('POST /v1/evaluate', { ruleset: 'disk', facts: [] })).ruleset_version;
  writeFiles(root, { 'disk/a.yaml': notes('deny') });
  const { hash_after } = await admin(a, 'POST /v1/rules/reload', { ruleset_path: 'disk' });
  t.not(hash_after, before);
  t.equal((await a.ok('POST /v1/evaluate', { ruleset: 'disk', facts: [] })).ruleset_version, hash_after);
});

t.test('a rollback undoes what was done last', async (t) => {
  const publish = async (age) => (await admin(a, 'POST /v1/rulesets', { name: 'undo', files: entryAt(age) })).version;
  const activate = async (version) => (await admin(a, 'POST /v1/rulesets/activate', { name: 'undo', version })).version;
  const [one, two] = [await publish(1), await publish(2)];
  await activate();
  const three = await publish(3);
  await activate(two);
  t.strictSame([await activate(), await activate()], [three, one]);
});

t.test('a replica that lags does not upgrade a session backwards', async (t) => {
  for (let age = 1; age < 9; age++) {
    const { version } = await admin(a, 'POST /v1/rulesets', { name: 'forward', files: entryAt(age) });
    for (const on of [a, b])
      t.equal((await decide(on, 'forward', 1, { session_id: 'f', upgrade: true })).ruleset_version, version);
  }
});
