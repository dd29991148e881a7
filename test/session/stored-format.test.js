// Every later version must open what earlier ones stored. Add a fixture for each new format, and never edit one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { folderWith, PROJECT } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note } from '../support/rulesets.js';
import { startService } from '../support/service.js';

const postgres = await startPostgres(t);

/** The root is empty, so the sessions must bring their own rulesets. */
async function serviceOver(t, fixture) {
  const database = await postgres.newDatabase();
  await database.query(readFileSync(join(PROJECT, 'test/fixtures', fixture), 'utf8'));
  return startService(t, { DATABASE_URL: database.url, RULEWELL_RULESET_ROOT: folderWith() });
}

t.test('rules: a snapshot, a journal, waiting matches and a kept reply', async (t) => {
  const service = await serviceOver(t, 'stored-rules.sql');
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
