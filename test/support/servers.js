// The system's own Postgres and PgBouncer, for what the embedded Postgres cannot do: TCP, TLS and standbys.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { postgresAccount } from '../../dist/store/embedded/binaries.js';
import { writeFiles } from './folders.js';
import { databasesOn } from './postgres.js';
import { eventually } from './service.js';

const DEBIAN = '/usr/lib/postgresql';
const FOLDERS = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []).reverse(),
  ...process.env.PATH.split(':'),
  '/usr/sbin',
];
const account = postgresAccount();
const asServer = { ...account, cwd: '/', env: { PATH: FOLDERS.join(':'), LC_ALL: 'C' } };

/** Options for a test that is skipped without these programs, except in CI. */
export function needing(...programs) {
  const missing = programs.find((program) => !FOLDERS.some((folder) => existsSync(join(folder, program))));
  return { skip: missing && !process.env.CI ? `needs ${missing}` : false };
}

export const runProgram = (program, ...args) => promisify(execFile)(program, args, asServer);

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

async function giveToServer(folder, files) {
  writeFiles(folder, files);
  if (account.uid) await promisify(execFile)('chown', ['-R', `${account.uid}:${account.gid}`, folder]);
  await runProgram('chmod', '-R', 'go=', folder);
}

/** `prepare` fills a folder, and gives the command that serves from it. */
async function startDaemon(t, signal, prepare) {
  const folder = mkdtempSync(join(tmpdir(), 'rulewell-server-'));
  await giveToServer(folder, {});
  const port = await freePort();
  const [program, ...args] = await prepare(folder, port);
  const child = spawn(program, args, { ...asServer, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const stop = () => {
    child.kill(signal);
    return ended;
  };
  t.teardown(() => stop().then(() => rmSync(folder, { recursive: true })));
  await eventually(() => {
    const socket = connect(port, '127.0.0.1');
    return once(socket, 'connect').then(
      () => socket.destroy(),
      () => false,
    );
  });
  return { folder, port, stop, child, urlOf: ({ name }) => `postgres://rulewell@127.0.0.1:${port}/${name}` };
}

/** `files` go in its data folder. With `primary`, it is that server's standby. */
export async function startCluster(t, { files = {}, settings = [], primary } = {}) {
  const daemon = await startDaemon(t, 'SIGQUIT', async (folder, port) => {
    const common = ['-D', folder, '-U', 'rulewell', '--no-sync'];
    if (primary)
      await runProgram('pg_basebackup', ...common, '-h', primary.host, '-p', primary.port, '-R', '-c', 'fast');
    else await runProgram('initdb', ...common, '-A', 'trust', '-E', 'UTF8');
    await giveToServer(folder, files);
    const own = ['listen_addresses=127.0.0.1', `unix_socket_directories=${folder}`, 'fsync=off', ...settings];
    return ['postgres', '-D', folder, '-p', port, ...own.flatMap((setting) => ['-c', setting])];
  });
  const cluster = { ...daemon, ...databasesOn({ host: daemon.folder, port: daemon.port, user: 'rulewell' }) };
  await eventually(() => cluster.query('postgres', 'SELECT').catch(() => false));
  return cluster;
}

/** In transaction mode. `pointAt` moves it to another server, and its clients stay connected. */
export async function startBouncer(t, server, more = 'auth_type=any') {
  const filesFor = ({ host, port }, folder, listening) => ({
    'users.txt': '"rulewell" "right"\n',
    'bouncer.ini': `[databases]\n*=host=${host} port=${port} user=rulewell\n[pgbouncer]\nlisten_addr=127.0.0.1
listen_port=${listening}\nunix_socket_dir=\npool_mode=transaction\nserver_login_retry=1\nauth_file=${folder}/users.txt\n${more}\n`,
  });
  const bouncer = await startDaemon(t, 'SIGKILL', async (folder, port) => {
    await giveToServer(folder, filesFor(server, folder, port));
    return ['pgbouncer', join(folder, 'bouncer.ini')];
  });
  const pointAt = (other) => {
    writeFiles(bouncer.folder, filesFor(other, bouncer.folder, bouncer.port));
    bouncer.child.kill('SIGHUP');
  };
  return { ...bouncer, pointAt };
}
