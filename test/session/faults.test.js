// Clients share sessions across two replicas while replicas and Postgres are killed. FAULT_SECONDS lengthens the run.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { folderWith } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { Service } from '../support/service.js';

const SECONDS = Number(process.env.FAULT_SECONDS ?? 12);
t.setTimeout((SECONDS + 120) * 1000);

const postgres = await startPostgres(t);
const env = {
  RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }),
  DATABASE_URL: (await postgres.newDatabase()).url,
};
const replicas = await Promise.all([0, 1].map(() => new Service(env).listening()));
t.teardown(() => Promise.all(replicas.map((replica) => replica.stop())));

const tally = { writes: 0, reads: 0, retries: 0, replicaKills: 0, postgresKills: 0 };
const violations = [];
const endAt = Date.now() + SECONDS * 1000;
let turn = 0;

async function untilAnswered(route, body, key) {
  for (;;) {
    const reply = await replicas[turn++ % 2]
      .call(route, body, key && { 'idempotency-key': key })
      .catch(() => undefined);
    if (reply?.status === 200) return reply.body;
    if (reply && reply.status !== 503) throw new Error(`${route}: ${JSON.stringify(reply.body)}`);
    tally.retries++;
    await sleep(20);
  }
}

/** Returns the notes that must be there at the end. */
async function client(name, session_id) {
  const kept = [];
  const expect = (what, actual, expected) => actual === expected || violations.push({ what, name, actual, expected });
  for (let n = 0; Date.now() < endAt; n++) {
    const text = `${name}-${n}`.padEnd(200, '.');
    const selection = { session_id, template: 'note', filter: { text } };
    const read = async () => (await untilAnswered('POST /v1/query', selection)).facts.length;
    // A write that ran twice would answer for its second run: nothing fired, or nothing retracted.
    const { reason, rule_trace } = await untilAnswered(
      'POST /v1/evaluate',
      { ruleset: '', session_id, facts: [note(text)] },
      `+${text}`,
    );
    expect('fired once', `${rule_trace.length} ${reason}`, `1 ${text}`);
    expect('read after assert', await read(), 1);
    if (n % 2 === 0) kept.push(text);
    else {
      expect('retracted once', (await untilAnswered('DELETE /v1/facts', selection, `-${text}`)).retracted_count, 1);
      expect('read after retract', await read(), 0);
    }
    tally.writes += 1 + (n % 2);
    tally.reads += 1 + (n % 2);
  }
  return kept;
}

async function causeFaults() {
  for (let round = 0; await sleep(1500, Date.now() < endAt - 1500); round++) {
    if (round % 3 === 1) {
      postgres.crash(tally.postgresKills++ % 2 === 0 ? 'SIGKILL' : 'SIGQUIT');
      await untilAnswered('GET /ready');
      await sleep(1000);
      await untilAnswered('GET /ready');
    } else {
      const index = tally.replicaKills++ % 2;
      await replicas[index].stop('SIGKILL');
      replicas[index] = await new Service(env).listening();
    }
  }
}

t.test('no acknowledged write is lost or doubled, and no read is stale', async (t) => {
  t.setTimeout((SECONDS + 120) * 1000);
  const sessions = ['a', 'b', 'c'];
  const clients = sessions.map((id) => Promise.all([1, 2, 3].map((n) => client(`${id}${n}`, id))));
  const [, ...kept] = await Promise.all([causeFaults(), ...clients]);

  t.strictSame(violations, [], 'no write was doubled and no read was stale');
  for (const [index, session_id] of sessions.entries()) {
    const { facts } = await untilAnswered('POST /v1/query', { session_id, template: 'note' });
    t.equal(
      facts
        .map(({ text }) => text)
        .sort()
        .join(),
      kept[index].flat().sort().join(),
      'exactly the acknowledged facts are there',
    );
  }
  t.ok(
    tally.replicaKills > 0 && tally.postgresKills > 0 && tally.retries > 0 && tally.writes > 50,
    JSON.stringify(tally),
  );
});
