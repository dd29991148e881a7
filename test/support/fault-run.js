// Clients share sessions across two replicas while faults come in turn. FAULT_SECONDS lengthens the run.
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith } from './folders.js';
import { note, notes } from './rulesets.js';
import { Service } from './service.js';

const SECONDS = Number(process.env.FAULT_SECONDS ?? 12);
export const FAULT_RUN_MS = (SECONDS + 240) * 1000;

/** Each fault is given `untilAnswered`, and the counts of writes and retries by session. It lasts until it resolves. */
export async function runWithFaults(t, DATABASE_URL, sessions, faults) {
  const env = { RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }), DATABASE_URL };
  const replicas = await Promise.all([0, 1].map(() => new Service(env).listening()));
  t.teardown(() => Promise.all(replicas.map((replica) => replica.stop())));
  const counts = Object.fromEntries(sessions.map((id) => [id, { writes: 0, retries: 0 }]));
  const caused = {};
  const violations = [];
  let isOver = false;
  let turn = 0;

  async function untilAnswered(route, body, key) {
    for (;;) {
      const reply = await replicas[turn++ % 2]
        .call(route, body, key && { 'idempotency-key': key })
        .catch(() => undefined);
      if (reply?.status === 200) return reply.body;
      if (reply && reply.status !== 503) throw new Error(`${route}: ${JSON.stringify(reply.body)}`);
      if (body) counts[body.session_id].retries++;
      await sleep(20);
    }
  }

  /** Returns the notes that must be there at the end. */
  async function client(name, session_id) {
    const kept = [];
    const expect = (what, actual, expected) => actual === expected || violations.push({ what, name, actual, expected });
    for (let n = 0; !isOver; n++) {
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
      counts[session_id].writes += 1 + (n % 2);
    }
    return kept;
  }

  async function killReplica() {
    const index = (caused.killReplica ?? 0) % 2;
    await replicas[index].stop('SIGKILL');
    replicas[index] = await new Service(env).listening();
  }

  /** Every fault comes at least once, however slow the machine. */
  async function causeFaults() {
    const round = Object.entries(faults).flatMap((fault) => [['killReplica', killReplica], fault]);
    const endAt = Date.now() + SECONDS * 1000;
    try {
      for (let n = 0; await sleep(1500, n < round.length || Date.now() < endAt - 1500); n++) {
        const [name, cause] = round[n % round.length];
        await cause({ untilAnswered, counts });
        caused[name] = (caused[name] ?? 0) + 1;
      }
    } finally {
      isOver = true;
    }
  }

  const clients = sessions.map((id) => Promise.all([1, 2, 3].map((n) => client(`${id}-${n}`, id))));
  const [, ...kept] = await Promise.all([causeFaults(), ...clients]);
  t.strictSame(violations, [], 'no write was doubled and no read was stale');
  for (const [index, session_id] of sessions.entries()) {
    const { facts } = await untilAnswered('POST /v1/query', { session_id, template: 'note' });
    const texts = facts.map(({ text }) => text);
    t.equal(texts.sort().join(), kept[index].flat().sort().join(), 'exactly the acknowledged facts are there');
  }
  const total = (name) => Object.values(counts).reduce((sum, count) => sum + count[name], 0);
  const tally = { writes: total('writes'), retries: total('retries'), ...caused };
  t.ok(tally.retries > 0 && tally.writes > 50, JSON.stringify(tally));
}
