// Starting, replacing and stopping workers, and watching them as one service.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { usableCores } from '../../dist/service/cores.js';
import { readSettings } from '../../dist/service/settings.js';
import { Totals } from '../../dist/service/workers/metrics.js';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { needing } from '../support/servers.js';
import { eventually, Service, startService } from '../support/service.js';
import { bearing } from '../support/teams.js';
import { isRunning, linesTo, newLine, pidsOf, replace } from '../support/workers.js';

const postgres = await startPostgres(t);
const database = await postgres.newDatabase();
const embedded = { RULEWELL_WORKERS: '2', RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }) };
const env = { ...embedded, DATABASE_URL: database.url };
/** A session that the first worker keeps, and one that the second does. */
const KEPT_BY = ['a', 'b'];
const question = { ruleset: '', facts: [note('hello')] };

t.test('the setting', async (t) => {
  const sizeOf = (RULEWELL_WORKERS, RULEWELL_DATABASE_CONNECTIONS) => {
    const { workers, poolSize } = readSettings({ RULEWELL_WORKERS, RULEWELL_DATABASE_CONNECTIONS });
    return [workers, poolSize];
  };
  t.strictSame(sizeOf(), [1, 10]);
  t.strictSame(sizeOf('8'), [8, 32]);
  t.strictSame(sizeOf('8', '20'), [8, 20]);
  t.strictSame(sizeOf('auto', '1000'), [Math.min(usableCores(), 64), 1000]);
  t.strictSame(sizeOf('auto', '7'), [1, 7]);
  for (const bad of ['0', '-1', '1.5', '65', 'all'])
    t.throws(() => sizeOf(bad), { message: /^RULEWELL_WORKERS must be auto or a whole number from 1 to 64/ });
  t.throws(() => sizeOf('4', '3'), { message: /^RULEWELL_DATABASE_CONNECTIONS must be at least 4/ });
});

t.test("auto keeps within a container's quota", async (t) => {
  const coresWith = (cgroup, files) => {
    const mounted = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, `${text}\n`]);
    return usableCores(folderWith({ 'proc/self/cgroup': `${cgroup}\n`, ...Object.fromEntries(mounted) }), 16);
  };
  const older = (quota) => ({ 'cpu/cpu.cfs_quota_us': quota, 'cpu/cpu.cfs_period_us': 100_000 });
  t.equal(usableCores(folderWith(), 16), 16);
  t.equal(coresWith('0::/', { 'cpu.max': 'max 100000' }), 16);
  t.equal(coresWith('0::/', { 'cpu.max': '250000 100000' }), 2);
  t.equal(coresWith('0::/', { 'cpu.max': '50000 100000' }), 1);
  t.equal(coresWith('0::/', { 'cpu.max': '3200000 100000' }), 16);
  t.equal(coresWith('0::/pod/own', { 'pod/cpu.max': '300000 100000', 'pod/own/cpu.max': 'max 100000' }), 3);
  t.equal(coresWith('5:cpuset:/docker/a\n4:cpu,cpuacct:/docker/a', older(400_000)), 4);
  t.equal(coresWith('4:cpu,cpuacct:/', older(-1)), 16);
});

t.test('by default the service is one process', async (t) => {
  const service = await startService(t, { ...env, RULEWELL_WORKERS: '' });
  const { pid } = service.process;
  t.equal((await service.ok('GET /v1/status')).workers, 1);
  t.equal(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'), '');
});

t.test('a start that fails says why once, and leaves no worker', async (t) => {
  const taken = createServer().listen(0, '127.0.0.1');
  t.teardown(() => taken.close());
  await once(taken, 'listening');
  for (const [more, reason] of [
    [{ PORT: `${taken.address().port}` }, /^rulewell: HOST and PORT .*EADDRINUSE.*\n$/],
    [{ DATABASE_URL: database.url.replace(database.name, 'absent') }, /^rulewell: DATABASE_URL .*"absent".*\n$/],
  ]) {
    const service = new Service({ ...env, ...more });
    t.equal(await service.ended, 2);
    t.match(service.errors, reason);
    t.strictSame([...pidsOf(service, 1), ...pidsOf(service, 2)].map(isRunning), [false, false]);
  }
});

t.test('workers share one made token and one embedded Postgres, and all end with the primary', async (t) => {
  const service = await startService(t, { ...embedded, RULEWELL_API_TOKEN: '' });
  const inData = (path) => readFileSync(join(service.env.RULEWELL_DATA_DIR, path), 'utf8');
  const made = bearing(inData('token').trim());
  const [a, b] = await linesTo(t, service);
  await a.ok('POST /v1/evaluate', { ...question, session_id: 's' }, made);
  t.match(await b.ok('POST /v1/query', { session_id: 's', template: 'note' }, made), { facts: [{ text: 'hello' }] });
  t.equal((await b.call('GET /console')).status, 200);
  t.equal(service.errors.match(/Rulewell is listening/g).length, 1);

  const pids = [a.pid, b.pid, Number.parseInt(inData('postgres/postmaster.pid'), 10)];
  await service.stop('SIGKILL');
  await t.resolves(eventually(() => !pids.some(isRunning), 10));
});

t.test('a new worker has the certificate that the service started with', needing('openssl'), async (t) => {
  const folder = folderWith();
  const making = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=rules.test -keyout k -out c';
  execFileSync('openssl', making.split(' '), { cwd: folder, stdio: 'ignore' });
  const trust = { ca: readFileSync(join(folder, 'c')), servername: 'rules.test' };
  const files = { RULEWELL_TLS_CERT: join(folder, 'c'), RULEWELL_TLS_KEY: join(folder, 'k') };
  const service = await startService(t, { ...env, ...files });
  t.match(service.url, /^https:/);
  const [first] = await linesTo(t, service, 2, trust);
  rmSync(folder, { recursive: true });
  for (const line of await replace(t, service, first, trust))
    t.equal((await line.ok('POST /v1/evaluate', question)).decision, 'allow');
});

/** By series. */
async function metricsOf(line) {
  const samples = (await line.ok('GET /metrics')).matchAll(/^([^#].*) (\S+)$/gm);
  return new Map([...samples].map(([, series, value]) => [series, Number(value)]));
}

const evaluationsIn = (metrics) =>
  [...metrics].find(([series]) => /^rulewell_request_duration_seconds_count.*"evaluate"/.test(series))[1];

t.test('a worker that dies is replaced', async (t) => {
  const service = await startService(t, env);
  let [a, b] = await linesTo(t, service);
  for (const line of [a, a, a, b, b]) await line.ok('POST /v1/evaluate', question);
  await a.ok('GET /health');
  const [before, status] = [await metricsOf(b), await b.ok('GET /v1/status')];
  t.equal(evaluationsIn(before), 5);
  t.equal(before.get('rulewell_workers'), 2);
  t.equal(status.workers, 2);

  process.kill(a.pid, 'SIGKILL');
  await eventually(async () => (await b.ok('GET /v1/status')).workers === 1);
  [a, b] = await replace(t, service, b);
  t.strictSame(await a.ok('GET /v1/status'), status, 'on the same port, though for a moment there was no worker');
  await a.ok('POST /v1/evaluate', question);
  const after = await metricsOf(a);
  t.equal(evaluationsIn(after), 6);
  t.equal(after.get('rulewell_workers_replaced_total'), 2);
  const counts = [...before].filter(([series]) => /^(?!nodejs_active)\w+_(total|count|sum|bucket)\b/.test(series));
  t.ok(counts.length > 20);
  t.strictSame(
    counts.filter(([series, value]) => !(after.get(series) >= value)),
    [],
    'no counter fell',
  );

  for (let count = 2; count <= 4; count++)
    process.kill(await eventually(() => pidsOf(service, 1)[count - 1]), 'SIGKILL');
  await eventually(() => pidsOf(service, 1).length === 5);
  const pauses = service.log.filter((line) => line.worker === 1 && line.pause_ms).map((line) => line.pause_ms);
  t.strictSame(pauses, [100, 200, 400, 800], 'after a longer pause each time');
  t.equal(await service.stop(), 0, 'and one that is still starting does not hold up the end');
});

t.test('a total does not fall by rounding when a worker ends', async (t) => {
  const totals = new Totals();
  const readingsOf = (value) => [
    { name: 'seconds_total', help: 'Time', type: 'counter', aggregator: 'sum', values: [{ value, labels: {} }] },
  ];
  const totalOf = async (values) =>
    /^seconds_total (.*)/m.exec(await totals.text({ serving: 3, failing: 0 }, () => values.map(readingsOf)))[1];
  const before = await totalOf([0.1, 0.2, 0.3]);
  totals.retire(readingsOf(0.1));
  t.equal(await totalOf([0.2, 0.3]), before);
});

t.test('a worker that hangs', async (t) => {
  const more = { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_MAX_QUEUE_SECONDS: '1' };
  const service = await startService(t, { ...env, ...more });
  const [[a, b], [other]] = [await linesTo(t, service), await linesTo(t, service)];
  process.kill(b.pid, 'SIGSTOP');
  const offered = [1, 2].map(() =>
    newLine(t, service)
      .call('GET /health')
      .then(
        ({ status }) => status,
        ({ code }) => code,
      ),
  );
  t.equal((await metricsOf(a)).get('rulewell_workers'), 2, 'does not hold up the metrics');
  const write = (line) => line.call('POST /v1/evaluate', { ...question, session_id: KEPT_BY[1] });
  const handedOver = write(other);
  await a.ok('POST /v1/rulesets', { name: 'door', files: entryAt(18) }, asAdmin);
  t.notOk(isRunning(b.pid), 'is killed before a publish is acknowledged');
  t.strictSame((await Promise.all(offered)).sort(), [200, 'ECONNRESET'], 'and leaves no caller waiting');
  t.match(await handedOver, { status: 503, body: { detail: /worker that had this session has ended/ } });
  t.match(await write(a), { status: 200, body: { session_created: true } }, 'another takes its sessions meanwhile');
});

// Both writes come to one worker, and the other, which has no request of its own, keeps one of the sessions.
for (const [way, stop] of [
  ['SIGTERM', ({ pid }) => process.kill(pid, 'SIGTERM')],
  ['Ctrl-C, which reaches every worker too,', ({ pid }) => process.kill(-pid, 'SIGINT')],
])
  t.test(`${way} finishes what is in flight`, async (t) => {
    const own = await postgres.newDatabase();
    const more = { DATABASE_URL: own.url, RULEWELL_DECISION_LOG: '1', RULEWELL_MAX_DATABASE_SECONDS: '15' };
    const service = await startService(t, { ...env, ...more }, { detached: true });
    const lines = [(await linesTo(t, service))[0], (await linesTo(t, service))[0]];
    const write = (text) =>
      lines.map((line, n) =>
        line.ok('POST /v1/evaluate', { ruleset: '', session_id: KEPT_BY[n], facts: [note(text)] }),
      );
    await Promise.all(write('first'));
    for (const line of lines) await line.ok('POST /v1/evaluate', question);
    const release = await own.hold('SELECT FROM rulewell_sessions FOR UPDATE');
    const replies = Promise.all(write('last'));
    const waiting = "SELECT FROM pg_stat_activity WHERE wait_event = 'transactionid'";
    await eventually(async () => (await own.query(waiting)).length >= 2);
    stop(service.process);
    const isRefused = ({ code }) => code === 'ECONNREFUSED';
    await eventually(() =>
      newLine(t, service)
        .call('GET /health')
        .then(() => false, isRefused),
    );
    await release();
    t.match(await replies, [{ reason: 'last' }, { reason: 'last' }]);
    t.equal(await service.ended, 0);
    t.equal((await own.query('SELECT FROM rulewell_decisions')).length, 6);
    t.equal(service.log.filter(({ route }) => route === '/v1/evaluate').length, 6);
    t.strictSame(
      service.log.filter(({ level }) => level === 'error'),
      [],
    );
  });
