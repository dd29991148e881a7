// The service among its neighbours: a container, a load balancer, Prometheus and systemd.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import t from 'tap';
import { parse } from 'yaml';
import { readSettings } from '../../dist/service/settings.js';
import { wasNotSent } from '../../dist/store/connection/retry.js';
import { dataFolder } from '../support/data-folders.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { databasesOn } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';

t.test('every setting reaches the container', async (t) => {
  const names = new Set();
  const noting = (given, name) => names.add(name) && given[name];
  readSettings(new Proxy({ DATABASE_URL: 'postgres://localhost/any' }, { get: noting }));
  const { environment } = parse(readFileSync(join(PROJECT, 'docker-compose.yml'), 'utf8')).services.rulewell;
  const unpassed = [...names].filter((name) => !String(environment[name]).startsWith(`\${${name}:`));
  t.strictSame(unpassed.filter((name) => !name.startsWith('FATHOM_')).sort(), [
    'HOME',
    'HOST',
    'PORT',
    'RULEWELL_RULESET_ROOT',
  ]);
});

const env = { RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }), RULEWELL_DATA_DIR: dataFolder() };

function treeOf(pid) {
  const children = readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g) ?? [],
  );
  return [Number(pid), ...children.flatMap((child) => unlessGone(() => treeOf(child)) ?? [])];
}

function unlessGone(action) {
  try {
    return action();
  } catch (error) {
    if (!['ENOENT', 'ESRCH'].includes(error.code)) throw error;
  }
}

t.test('a connection that never sent a request does not hold up a shutdown', async (t) => {
  const service = await startService(t, { ...env, RULEWELL_MAX_REQUEST_SECONDS: '120' });
  const silent = connect(new URL(service.url).port, '127.0.0.1').resume();
  t.teardown(() => silent.destroy());
  await once(silent, 'connect');
  // Connections are accepted in order, so after this the service holds the silent one.
  await service.ok('GET /metrics');
  service.process.kill('SIGTERM');
  await eventually(() => silent.closed, 15);
  t.equal(await service.ended, 0);
});

t.test('SIGTERM to every process, the embedded Postgres included, finishes each write once', async (t) => {
  const first = await startService(t, env);
  const write = (session_id, text) => first.call('POST /v1/evaluate', { ruleset: '', session_id, facts: [note(text)] });
  const sessions = ['held', 'a', 'b', 'c'];
  for (const id of sessions) await write(id, 'first');
  t.equal((await write('a', 'first')).headers.get('keep-alive'), 'timeout=650');

  const host = readFileSync(join(env.RULEWELL_DATA_DIR, 'postgres/postmaster.pid'), 'utf8').split('\n')[4];
  const postgres = databasesOn({ host, port: 5432, user: 'rulewell' });
  const ended = new pg.Client({ host, port: 5432, user: 'rulewell', database: 'postgres', ssl: false });
  await ended.on('error', () => {}).connect();
  const lost = once(ended, 'error');
  await postgres.query('postgres', 'SELECT pg_terminate_backend($1)', [ended.processID]);
  await lost;
  t.ok(wasNotSent(await ended.query('SELECT').catch((error) => error)), 'what a dead client refuses is sent again');

  const isWaiting = async (event) =>
    (await postgres.query('postgres', 'SELECT FROM pg_stat_activity WHERE wait_event = $1', [event])).length;
  postgres
    .query('postgres', "SELECT FROM rulewell_sessions WHERE id = 'held' FOR UPDATE; SELECT pg_sleep(60)")
    .catch(() => {});
  await eventually(() => isWaiting('PgSleep'));
  const fired = { held: [], a: [], b: [], c: [] };
  const writers = sessions.map(async (id) => {
    for (let n = 0; ; n++) {
      const reply = await write(id, `${n}`).catch(() => undefined);
      if (reply === undefined) return;
      fired[id].push(reply.body.reason ?? reply.body);
    }
  });
  await eventually(() => isWaiting('transactionid'));
  for (const pid of treeOf(first.process.pid).reverse()) unlessGone(() => process.kill(pid, 'SIGTERM'));
  t.equal(await first.ended, 0);
  await Promise.all(writers);
  t.equal(fired.held[0], '0', 'the write that was waiting went through');

  const second = await startService(t, { ...env, RULEWELL_KEEP_ALIVE_SECONDS: '7' });
  for (const session_id of sessions) {
    const { body, headers } = await second.call('POST /v1/query', { session_id, template: 'note' });
    t.strictSame(
      body.facts.map(({ text }) => text),
      ['first', ...fired[session_id]],
    );
    t.equal(headers.get('keep-alive'), 'timeout=7');
  }

  await t.test('the lag of an idle event loop is small, and that of a stopped one is not', async (t) => {
    const lag = async (name) =>
      Number(new RegExp(`^nodejs_eventloop_lag_${name}_seconds (.*)`, 'm').exec(await second.ok('GET /metrics'))[1]);
    await sleep(300);
    t.ok((await lag('min')) < 0.005);
    await sleep(100);
    second.process.kill('SIGSTOP');
    await sleep(300);
    second.process.kill('SIGCONT');
    await sleep(50);
    t.ok((await lag('max')) > 0.2);
  });

  await t.test('SIGTERM ends it while nobody reads its output', async (t) => {
    second.process.stdout.pause();
    const headers = { 'x-request-id': 'x'.repeat(128) };
    for (let round = 0; round < 40; round++)
      await Promise.all(Array.from({ length: 50 }, () => second.call('POST /v1/query', {}, headers)));
    second.process.kill('SIGTERM');
    await eventually(() => second.process.exitCode === 0, 20);
    second.process.stdout.resume();
    await second.ended;
    t.notMatch(second.output, 'stopping', 'the pipe was full');
  });
});
