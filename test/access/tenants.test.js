// Two tenants with the same ids, names and keys each see what they would see alone.
import assert from 'node:assert/strict';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { PROJECT } from '../support/club.js';
import { folderWith } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { forAll } from '../support/random.js';
import { note, notes } from '../support/rulesets.js';
import { startService } from '../support/service.js';
import { callerWith } from '../support/teams.js';

const postgres = await startPostgres(t);
const env = {
  RULEWELL_RULESET_ROOT: folderWith({ 'disk/a.yaml': notes() }),
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
};
const [together, ...alone] = await Promise.all(
  [1, 2, 3].map(async () => startService(t, { ...env, DATABASE_URL: (await postgres.newDatabase()).url })),
);
// One has no prefix in the store, and must not be able to spell the other's.
const tenants = [asAdmin, await callerWith(together, { tenant: 'b', name: 'admin' })];
const lone = [asAdmin, await callerWith(alone[1], { tenant: 'b', name: 'admin' })];

function callFrom({ pick, chance }) {
  const [session_id, name, text] = [pick(['s', 'b\x02s', '\0']), pick(['p', 'q']), pick(['x', 'y', 'z'])];
  const ruleset = pick(['disk', name, name, 'b\x02p']);
  const inSession = { 'x-session-id-json': JSON.stringify(session_id) };
  const [route, body, headers] = pick([
    ['POST /v1/evaluate', { ruleset, facts: [note(text)] }],
    ['POST /v1/evaluate', { ruleset, session_id, facts: [note(text)], upgrade: chance(0.3) }],
    ['POST /v1/evaluate', { ruleset: 'disk', session_id, facts: [note(text)] }],
    ['POST /v1/facts', { session_id, template: 'note', data: { text } }],
    ['DELETE /v1/facts', { session_id, template: 'note', filter: { text } }],
    ['POST /v1/query', { session_id, template: 'note' }],
    [pick(['GET /v1/session', 'DELETE /v1/session']), undefined, inSession],
    ['POST /v1/rulesets', { name, files: { 'a.yaml': JSON.stringify(notes(pick(['allow', 'deny']))) } }],
    [pick(['POST /v1/rulesets/activate', 'POST /v1/rulesets/archive']), { name }],
    [pick(['GET /v1/rulesets', `GET /v1/rulesets/versions?ruleset=${name}`])],
    [pick(['GET /v1/decisions?session_id=s', 'GET /v1/decisions?decision=deny'])],
    ['POST /v1/compare', { ruleset, files: { 'a.yaml': JSON.stringify(notes('escalate')) }, examples: 0 }],
    ['POST /v1/projects', { ...PROJECT, name, domain: text }],
    ['POST /v1/guidance', { domain: name, text }],
    [pick(['GET /v1/projects', `GET /v1/guidance?domain=${name}`])],
  ]);
  return [route, body, { ...headers, ...(chance(0.4) && { 'idempotency-key': pick(['k', 'l', 'm', 'n']) }) }];
}

/** Times and made-up ids differ between any two services, and so does the order in which the log is written. */
function comparable({ status, body }, route) {
  const isChance = (key) => /^(id|at|next_cursor|duration_us|\w+_at)$/.test(key);
  const plain = JSON.parse(JSON.stringify(body, (key, value) => (isChance(key) ? undefined : value)));
  return [status, route.includes('decisions') ? plain.items.map((item) => JSON.stringify(item)).sort() : plain];
}

t.test('random calls', (t) =>
  forAll(t, 400, async (dice) => {
    const [tenant, [route, body, headers]] = [dice.int(0, 1), callFrom(dice)];
    const replies = await Promise.all([
      together.call(route, body, { ...headers, ...tenants[tenant] }),
      alone[tenant].call(route, body, { ...headers, ...lone[tenant] }),
    ]);
    assert.ok(replies[0].status < 500);
    assert.deepEqual(...replies.map((reply) => comparable(reply, route)));
  }),
);

t.test("a project's id, and a version, are no way in", async (t) => {
  const { id } = await together.ok('POST /v1/projects', PROJECT, tenants[1]);
  const { version } = await together.ok(
    'POST /v1/rulesets',
    { name: 'own', files: { 'a.yaml': JSON.stringify(notes('escalate')) } },
    tenants[1],
  );
  for (const [route, body] of [
    [`GET /v1/projects/${id}`],
    [`POST /v1/projects/${id}/archive`],
    [`PATCH /v1/projects/${id}`, { domain: 'mine' }],
    ['POST /v1/guidance', { project: id, text: 'Mine.' }],
    ['POST /v1/evaluate', { ruleset: `own@${version}` }],
    ['POST /v1/compare', { ruleset: 'disk', against: version }],
  ])
    t.equal((await together.call(route, body, tenants[0])).status, 404, route);
  t.match(await together.ok(`GET /v1/projects/${id}`, undefined, tenants[1]), { archived: false, domain: null });
});
