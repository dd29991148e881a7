// Every later version must open what earlier ones stored. Add a fixture for each new format, and never edit one.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { onEachStore } from '../support/citus.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { note } from '../support/rulesets.js';
import { startService } from '../support/service.js';
import { callerWith } from '../support/teams.js';

/** The root is empty, so the sessions must bring their own rulesets. */
async function serviceOver(t, store, fixture) {
  const database = await store.newDatabase(readFileSync(join(PROJECT, 'test/fixtures', fixture), 'utf8'));
  return startService(t, {
    DATABASE_URL: database.url,
    RULEWELL_RULESET_ROOT: folderWith(),
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  });
}

onEachStore(t, async (t, store) => {
  t.test('rules: a snapshot, a journal, waiting matches and a kept reply', async (t) => {
    const service = await serviceOver(t, store, 'stored-rules.sql');
    const request = { ruleset: 'notes', session_id: 'kept' };
    const { facts } = await service.ok('POST /v1/query', { session_id: 'kept', template: 'note' });
    t.strictSame(
      facts.map(({ text }) => text),
      ['first', 'waiting in the snapshot', 'odd \0 \ud83d 🙂', 'waiting in the journal'],
    );
    const repeat = await service.ok(
      'POST /v1/evaluate',
      { ...request, facts: [note('first')] },
      { 'idempotency-key': 'k' },
    );
    t.match(repeat, { reason: 'first', session_created: true });
    const { trace } = await service.ok('POST /v1/evaluate', { ...request, facts: [], explain: true });
    t.strictSame(
      trace.map(({ reason }) => reason),
      ['waiting in the journal', 'odd \0 \ud83d 🙂', 'waiting in the snapshot'],
    );
  });

  t.test("versions, the decision log, a model's inputs and derived facts", async (t) => {
    const service = await serviceOver(t, store, 'stored-publishing.sql');
    const decide = (more) => service.ok('POST /v1/evaluate', { ruleset: 'door', inputs: {}, ...more });
    t.match(await decide({ session_id: 'kept' }), { decision: 'in' });
    t.match(await decide({ inputs: { age: 19 } }), { decision: 'out' });
    t.match(await service.ok('GET /v1/rulesets/versions?ruleset=door', undefined, asAdmin), {
      items: [{ active: true }, { label: 'first' }],
    });
    t.match(await service.ok('GET /v1/decisions?ruleset=door', undefined, asAdmin), {
      items: [{ request: { inputs: { name: 'Kim', age: 19 } }, reply: { decision: 'in' } }, {}],
    });
    t.match(await service.ok('GET /v1/decisions?session_id=room', undefined, asAdmin), { items: [{ caller: null }] });
    const stranger = await callerWith(service, { tenant: 'new' });
    for (const route of ['GET /v1/rulesets', 'GET /v1/decisions'])
      t.equal((await service.ok(route, undefined, stranger)).count, 0);
    const session_id = 'room';
    await service.ok('DELETE /v1/facts', { session_id, template: 'switch', filter: { id: 'a' } });
    t.match(await service.ok('POST /v1/evaluate', { ruleset: 'room', session_id, facts: [] }), { reason: '0.6' });
    t.strictSame((await service.ok('POST /v1/query', { session_id, template: 'lit' })).facts, [
      { id: 'b' },
      { id: 'c' },
    ]);
  });

  t.test("a tenant's token, and its session in a bucket", async (t) => {
    const service = await serviceOver(t, store, 'stored-teams.sql');
    const clerk = { authorization: 'Bearer rw_e379e5c550ef92c8_KWZHO9tCb7TKsLmnLS2ibTsZp2Lc7ozeFI5Zbt9lEAc' };
    const query = { session_id: 'kept', template: 'note' };
    const { facts } = await service.ok('POST /v1/query', query, clerk);
    t.strictSame(
      facts.map(({ text }) => text),
      ['first', 'second', 'third'],
    );
    t.equal((await service.call('POST /v1/query', query)).status, 404, 'which no other tenant has');
    const first = { ruleset: 'notes', session_id: 'kept', facts: [note('first')] };
    t.match(await service.ok('POST /v1/evaluate', first, { ...clerk, 'idempotency-key': 'k' }), {
      session_created: true,
    });
    t.match(await service.ok('GET /v1/decisions', undefined, clerk), { items: [{ caller: 'clerk' }] });
  });

  t.test('a project, with its draft and guidance', async (t) => {
    const service = await serviceOver(t, store, 'stored-projects.sql');
    const [{ id }] = (await service.ok('GET /v1/projects', undefined, asAdmin)).items;
    t.match(await service.ok(`GET /v1/projects/${id}`, undefined, asAdmin), {
      name: 'club',
      sources: [{ content: /18 or over/ }],
      drafts: [{ report: { ok: true } }],
      progress: { state: 'done' },
    });
    t.match(await service.ok(`GET /v1/guidance?project=${id}`, undefined, asAdmin), { items: [{ notes: 'From May' }] });
    t.match(await service.ok(`POST /v1/projects/${id}/publish`, {}, asAdmin), { name: 'club' });
  });
});
