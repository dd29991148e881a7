// Starting and stopping: settings, the made token, the embedded Postgres, and SIGKILL.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dataFolder } from '../support/data-folders.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { eventually, Service, startService } from '../support/service.js';

t.test('a bad setting stops the start, by name', async (t) => {
  const cases = [
    [{ PORT: '80a' }, /PORT must be/],
    [{ RULEWELL_MAX_WORK: '0' }, /RULEWELL_MAX_WORK must be/],
    [{ FATHOM_RULESET_ROOT: '/no/such/folder' }, /FATHOM_RULESET_ROOT must be/],
    [{ DATABASE_URL: 'mysql://u:secret@h/d' }, /^rulewell: DATABASE_URL must be [^@]*$/],
    [{ HOST: '0.0.0.0', RULEWELL_API_TOKEN: '' }, /RULEWELL_API_TOKEN must be set/],
  ];
  for (const [env, message] of cases) {
    const service = new Service(env);
    t.match([await service.ended, service.errors], [2, message]);
  }
});

t.test('with no settings it makes a token and a database, and prints a command that works', async (t) => {
  const data = join(folderWith(), 'data');
  const service = await startService(t, { RULEWELL_API_TOKEN: '', RULEWELL_DATA_DIR: data });
  const [command] = await eventually(() => /^curl .*/m.exec(service.errors));
  t.match(JSON.parse(execSync(command, { stdio: 'pipe' })), { decision: 'allow' });
  t.equal(statSync(join(data, 'token')).mode & 0o777, 0o600);
  t.notMatch(service.output + service.errors, readFileSync(join(data, 'token'), 'utf8').trim());
  t.equal(await service.stop(), 0);
  t.notOk(existsSync(join(data, 'postgres/postmaster.pid')), 'Postgres stopped with it');
});

t.test('after SIGKILL under writes, every acknowledged fact is there and no rule fires twice', async (t) => {
  const env = { RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }), RULEWELL_DATA_DIR: dataFolder() };
  const sessions = ['a', 'b', 'c', 'd'].map((id) => ({ id, acknowledged: [], fired: [] }));
  let count = 0;
  const evaluate = async (service, session, facts) => {
    const { trace } = await service.ok('POST /v1/evaluate', {
      ruleset: '',
      session_id: session.id,
      facts,
      explain: true,
    });
    session.fired.push(...trace.map(({ reason }) => reason));
  };
  const write = async (service, session) => {
    await evaluate(service, session, []);
    for (;;) {
      // Long enough that snapshots happen too.
      const text = `${++count} `.padEnd(400, '.');
      if (count % 3 === 0) await evaluate(service, session, [note(text)]);
      else await service.ok('POST /v1/facts', { session_id: session.id, ...note(text) });
      session.acknowledged.push(text);
    }
  };
  for (let round = 1; round <= 3; round++) {
    const service = await startService(t, env);
    const writers = Promise.allSettled([...sessions, ...sessions].map((session) => write(service, session)));
    await eventually(() => count > round * 300);
    await service.stop('SIGKILL');
    t.strictSame(
      [...new Set((await writers).map(({ reason }) => reason.name))],
      ['TypeError'],
      'only the connection failed',
    );
  }
  await eventually(() => !existsSync(join(env.RULEWELL_DATA_DIR, 'postgres/postmaster.pid')));
  const service = await startService(t, env);
  for (const session of sessions) {
    await evaluate(service, session, []);
    const { facts } = await service.ok('POST /v1/query', { session_id: session.id, template: 'note' });
    const stored = new Set(facts.map(({ text }) => text));
    t.strictSame(
      session.acknowledged.filter((text) => !stored.has(text)),
      [],
      `none of ${session.acknowledged.length} lost`,
    );
    t.equal(new Set(session.fired).size, session.fired.length, 'none fired twice');
  }
});
