// Whichever worker answers, the answer is the one that a single process would give.
import { generateKeyPairSync } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';
import { bearing, callerWith } from '../support/teams.js';
import { linesTo, replace } from '../support/workers.js';

const database = await (await startPostgres(t)).newDatabase();
const root = folderWith({ 'notes/a.yaml': notes() });
const keys = folderWith({ key: generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }) });
const service = await startService(t, {
  RULEWELL_WORKERS: '2',
  DATABASE_URL: database.url,
  RULEWELL_DATABASE_CONNECTIONS: '6',
  RULEWELL_RULESET_ROOT: root,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
  RULEWELL_SIGNING_KEY: join(keys, 'key'),
});
let [a, b] = await linesTo(t, service);

const atTwenty = async (line, ruleset) => (await line.call('POST /v1/evaluate', { ruleset, inputs: { age: 20 } })).body;
const question = { ruleset: 'notes', facts: [note('hello')] };

// Each is repeated, since a worker's own polling could hide a fault once.
t.test('a publish, a rollback and an archiving hold everywhere by their reply', async (t) => {
  const seen = [];
  for (let round = 0; round < 3; round++)
    for (const [deed, more] of [
      ['', { files: entryAt(18) }],
      ['', { files: entryAt(21) }],
      ['/activate', {}],
      ['/archive', {}],
    ]) {
      await a.ok(`POST /v1/rulesets${deed}`, { name: `door${round}`, ...more }, asAdmin);
      const { decision, error } = await atTwenty(b, `door${round}`);
      seen.push(decision ?? error);
    }
  t.strictSame(seen, Array(3).fill(['in', 'out', 'in', 'ruleset_not_found']).flat());
});

t.test('so does a revocation', async (t) => {
  for (let round = 0; round < 3; round++) {
    const { id, token } = await a.ok('POST /v1/tokens', { name: 'till', can: ['decide'] }, asAdmin);
    const use = async () => (await b.call('POST /v1/evaluate', question, bearing(token))).status;
    t.equal(await use(), 200);
    await a.ok(`DELETE /v1/tokens/${id}`, undefined, asAdmin);
    t.equal(await use(), 401);
  }
});

t.test('a worker that cannot read a change does not answer from before it', async (t) => {
  await a.ok('POST /v1/rulesets', { name: 'gate', files: entryAt(18) }, asAdmin);
  t.equal((await atTwenty(b, 'gate')).decision, 'in');
  const release = await database.hold('LOCK rulewell_tokens');
  await a.call('POST /v1/rulesets', { name: 'gate', files: entryAt(21) }, asAdmin);
  const { decision, error } = await atTwenty(b, 'gate');
  await release();
  t.equal(decision ?? error, 'unavailable');
  t.equal((await atTwenty(b, 'gate')).decision, 'out');
});

t.test('a decision can be found at once', async (t) => {
  for (const text of ['one', 'two', 'three']) {
    await a.ok('POST /v1/evaluate', { ruleset: 'notes', facts: [note(text)] });
    const { items } = await b.ok('GET /v1/decisions?ruleset=notes', undefined, asAdmin);
    t.ok(items.some(({ reply }) => reply.reason === text));
  }
});

t.test("a token's rate is for all the workers together", async (t) => {
  const slow = await callerWith(a, { rate: 0.01 });
  t.equal((await a.call('POST /v1/evaluate', question, slow)).status, 200);
  const refused = await b.call('POST /v1/evaluate', question, slow);
  t.match(refused, { status: 429, body: { error: 'rate_limited' }, headers: { 'retry-after': /^(9\d|100)$/ } });

  const batcher = await callerWith(a, { rate: 2 });
  await a.ok('POST /v1/evaluate/batch', { ruleset: 'notes', requests: Array(200).fill({ facts: [] }) }, batcher);
  t.equal((await b.call('POST /v1/evaluate', question, batcher)).status, 429, 'and so is the debt of a batch');
  const reader = await callerWith(a, { can: ['read'], rate: 100 });
  t.equal((await b.call('POST /v1/evaluate', question, reader)).status, 403, 'a rate gives no right');
});

t.test('a session is the same on each', async (t) => {
  const write = (line, text, headers) =>
    line.ok('POST /v1/evaluate', { ruleset: 'notes', session_id: 's', facts: [note(text)] }, headers);
  const query = (line, who) => line.call('POST /v1/query', { session_id: 's', template: 'note' }, who);
  const texts = Array.from({ length: 40 }, (_, n) => `note ${n}`);
  const replies = await Promise.all(texts.map((text, n) => write([a, b][n % 2], text)));
  t.strictSame(
    replies.map(({ reason }) => reason),
    texts,
  );
  t.equal(replies.filter(({ session_created }) => session_created).length, 1);
  const key = { 'idempotency-key': 'k' };
  t.strictSame(await write(a, 'once', key), await write(b, 'once', key));
  for (const line of [a, b])
    t.strictSame((await query(line)).body.facts.map(({ text }) => text).sort(), [...texts, 'once'].sort());
  t.match(await b.ok('GET /metrics'), /^rulewell_sessions_cached 1$/m, 'one of them keeps it');
  for (const line of [a, b]) {
    const facts = Array.from({ length: 15_000 }, (_, n) => note(`${line.pid} ${n}`));
    const bulky = await line.ok('POST /v1/evaluate', { ruleset: 'notes', session_id: 's', facts, dry_run: true });
    t.match(bulky, { reason: new RegExp(`^${line.pid} `), session_created: false });
    const refused = await line.call('POST /v1/facts', { session_id: 's', template: 'note', data: {} });
    t.match(refused, { status: 422, body: { detail: /"text"/ } });
    t.equal((await query(line, await callerWith(a, { tenant: 'other' }))).status, 404);
    t.equal((await query(line, await callerWith(a, { rulesets: ['other'] }))).status, 403);
  }
  await a.ok('DELETE /v1/session', undefined, { 'x-session-id': 's' });
  for (const line of [a, b]) t.equal((await query(line)).status, 404);
});

t.test('the workers divide the connections', async (t) => {
  const release = await database.hold('LOCK rulewell_sessions');
  const deletions = Array.from({ length: 20 }, (_, n) =>
    service.call('DELETE /v1/session', undefined, { 'x-session-id': `absent${n}` }),
  );
  const count = async (which) =>
    (await database.query(`SELECT FROM pg_stat_activity WHERE datname = current_database() AND ${which}`)).length;
  await eventually(async () => (await count("wait_event = 'relation'")) >= 4, 3);
  const held = await count("pid <> pg_backend_pid() AND query NOT LIKE '%LOCK rulewell_sessions'");
  await release();
  await Promise.all(deletions);
  t.equal(held, 6);
});

t.test('once one worker has answered from edited files, none answers from the old', async (t) => {
  const edit = (age) => writeFiles(join(root, 'disk'), entryAt(age));
  const reload = (line) => line.ok('POST /v1/rules/reload', { ruleset_path: 'disk' }, asAdmin);
  edit(18);
  let { hash_after: version } = await reload(a);
  for (const [age, decision] of [
    [21, 'out'],
    [19, 'in'],
    [22, 'out'],
  ]) {
    await atTwenty(b, 'disk');
    edit(age);
    version = (await reload(a)).hash_after;
    t.equal((await atTwenty(b, 'disk')).decision, decision);
  }
  edit(17);
  const second = await reload(a);
  t.equal(second.hash_before, version);
  t.equal((await reload(b)).hash_before, second.hash_after);
});

t.test('the last good version of broken files serves on every worker', async (t) => {
  const folder = join(root, 'fragile');
  const look = (line) => line.call('POST /v1/rules/reload', { ruleset_path: 'fragile' }, asAdmin);
  const failing = async () => /^rulewell_rulesets_failing (.*)/m.exec(await b.ok('GET /metrics'))[1];
  const stale = { decision: 'out', warnings: [/an earlier version answered/] };
  writeFiles(folder, entryAt(18));
  t.equal((await atTwenty(b, 'fragile')).decision, 'in');
  writeFiles(folder, entryAt(21));
  await look(a);
  writeFiles(folder, entryAt('no such thing'));
  await look(a);
  t.match(await atTwenty(a, 'fragile'), stale);
  t.match(await atTwenty(b, 'fragile'), stale, 'on one that never saw it');
  t.equal(await failing(), '1');

  rmSync(keys, { recursive: true });
  [a, b] = await replace(t, service, b);
  t.match(await atTwenty(b, 'fragile'), stale, 'on one that started afterwards');
  t.strictSame(await b.ok('GET /.well-known/jwks.json'), await a.ok('GET /.well-known/jwks.json'), 'with the same key');

  writeFiles(folder, entryAt(18));
  await look(a);
  t.equal(await failing(), '0', 'one worker is enough to see it mended');
  rmSync(folder, { recursive: true });
  await look(a);
  t.equal((await atTwenty(b, 'fragile')).error, 'ruleset_not_found');
});

t.test('no write is lost or doubled when a worker is killed under load', async (t) => {
  const ids = Array.from({ length: 8 }, (_, n) => `busy ${n}`);
  let [isOver, total] = [false, 0];
  const writers = ids.map(async (session_id) => {
    const fired = [];
    while (!isOver) {
      const text = `${fired.length}`;
      const body = { ruleset: 'notes', session_id, facts: [note(text)] };
      const reply = await eventually(async () => {
        const tried = await service.call('POST /v1/evaluate', body, { 'idempotency-key': text }).catch(() => undefined);
        return tried?.status !== 503 && tried;
      });
      // A rule fires once for a fact, so a write that was applied twice would give another reason.
      fired.push(reply.body.reason);
      total++;
    }
    return fired;
  });
  await eventually(() => total > 50);
  [a, b] = await replace(t, service, a);
  const sofar = total;
  await eventually(() => total > sofar + 50);
  isOver = true;
  for (const [n, fired] of (await Promise.all(writers)).entries()) {
    const { facts } = await b.ok('POST /v1/query', { session_id: ids[n], template: 'note' });
    const texts = fired.map((_, count) => `${count}`);
    t.strictSame([fired, facts.map(({ text }) => text)], [texts, texts]);
  }
});
