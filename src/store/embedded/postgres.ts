// A real Postgres that starts and stops with the service, reached through a private Unix socket.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type pg from 'pg';
import type { Logger } from 'pino';
import { messageOf, RulewellError } from '../../common/errors.js';
import { type Account, postgresAccount, usableBinaries } from './binaries.js';

// Stops Postgres when our end of its input closes, which also happens if this process is killed.
// After a SIGTERM Postgres would wait for every client to leave, so the keeper makes that a fast shutdown.
const KEEPER = `
scratch=$1; shift
exec 3<&0
"$@" </dev/null &
postgres=$!
trap 'kill -INT $postgres' TERM INT
(trap '' TERM; read -r word <&3; [ "$word" = stop ] || : > "$scratch/orphaned"; kill -INT $postgres) >/dev/null 2>&1 &
watcher=$!
until wait $postgres || ! kill -0 $postgres 2>/dev/null; do :; done
kill -KILL $watcher 2>/dev/null
if [ -e "$scratch/orphaned" ]; then rm -rf "$scratch"; fi
`;

/** A Postgres left by a killed service needs a moment to stop. */
const LOCK_WAIT_MS = 8000;
const RESTART_MS = 500;
/** Postgres's own default. */
const USUAL_CONNECTIONS = 100;
const SPARE_CONNECTIONS = 20;
/** A socket's path may have about a hundred bytes. */
const LONGEST_SOCKET_FOLDER = 60;

export class EmbeddedPostgres {
  private keeper: ChildProcess | undefined = undefined;
  private isStopping = false;
  private output = '';

  private constructor(
    private readonly data: string,
    private readonly scratch: string,
    private readonly binaries: string,
    private readonly account: Account,
    private readonly log: Pick<Logger, 'error'>,
    private readonly connections: number,
  ) {}

  /** `connections` is how many the service may open. */
  static async start(dataFolder: string, log: Pick<Logger, 'error'>, connections = 0): Promise<EmbeddedPostgres> {
    const account = postgresAccount();
    const scratch = ownedFolder(
      join(tmpdir().length > LONGEST_SOCKET_FOLDER ? '/tmp' : tmpdir(), 'rulewell-'),
      account,
    );
    try {
      const server = new EmbeddedPostgres(
        join(dataFolder, 'postgres'),
        scratch,
        await usableBinaries(scratch, account),
        account,
        log,
        connections,
      );
      mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
      await server.initialise();
      await server.launchOnceFree();
      return server;
    } catch (error) {
      rmSync(scratch, { recursive: true, force: true });
      if (error instanceof RulewellError) throw error;
      throw new RulewellError(
        'invalid_setting',
        `RULEWELL_DATA_DIR: the embedded Postgres did not start: ${messageOf(error)}`,
      );
    }
  }

  get connection(): pg.ClientConfig {
    return {
      host: this.scratch,
      port: 5432,
      user: 'rulewell',
      database: 'postgres',
      ssl: false,
      sslnegotiation: 'postgres',
    };
  }

  /** Run from inside its folder, another account needs no right to the folders above it. */
  private spawning(folder: string): { path: string; options: Account & { cwd: string; env: NodeJS.ProcessEnv } } {
    const path = this.account.uid !== undefined && existsSync('/proc/self/cwd') ? '/proc/self/cwd' : folder;
    return { path, options: { ...this.account, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } } };
  }

  /** Builds the cluster aside, so that a start that is cut short leaves no half of one. */
  private async initialise(): Promise<void> {
    if (existsSync(this.data)) {
      // A folder that another account made stays that account's.
      const { uid, gid } = statSync(this.data);
      if (this.account.uid === undefined || uid === this.account.uid) return;
      const owner = uid === 0 ? `${this.account.uid}:${this.account.gid}` : `${uid}:${gid}`;
      await promisify(execFile)('chown', ['-R', owner, this.data, this.scratch]);
      if (uid !== 0) Object.assign(this.account, { uid, gid });
      return;
    }
    const fresh = ownedFolder(`${this.data}-new-`, this.account);
    const { path, options } = this.spawning(fresh);
    const args = ['-D', path, '-U', 'rulewell', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-instructions'];
    try {
      await promisify(execFile)(join(this.binaries, 'initdb'), args, options);
      if (!existsSync(this.data)) renameSync(fresh, this.data);
    } finally {
      rmSync(fresh, { recursive: true, force: true });
    }
  }

  private async launchOnceFree(): Promise<void> {
    for (const giveUpAt = Date.now() + LOCK_WAIT_MS; !(await this.launch()); await sleep(100)) {
      if (!/lock file|shared memory block/.test(this.output)) throw new Error(this.output.trim());
      if (Date.now() > giveUpAt) throw new Error('another Rulewell is using this folder; replicas need DATABASE_URL');
    }
  }

  /** Resolves once Postgres takes connections, or has ended. */
  private async launch(): Promise<boolean> {
    const { path, options } = this.spawning(this.data);
    const settings = [
      'listen_addresses=',
      `unix_socket_directories=${this.scratch}`,
      'port=5432',
      'log_min_error_statement=panic',
      'jit=off',
    ];
    const wanted = this.connections + SPARE_CONNECTIONS;
    if (wanted > USUAL_CONNECTIONS) settings.push(`max_connections=${wanted}`);
    const command = [join(this.binaries, 'postgres'), '-D', path, ...settings.flatMap((setting) => ['-c', setting])];
    // Detached, so that Ctrl-C reaches only the service, which first finishes its requests.
    const keeper = spawn('/bin/sh', ['-c', KEEPER, 'rulewell-keeper', this.scratch, ...command], {
      ...options,
      detached: true,
      stdio: ['pipe', 'ignore', 'pipe'],
    });
    this.keeper = keeper;
    this.output = '';
    keeper.stdin.on('error', () => undefined);
    keeper.stderr.on('data', (chunk) => {
      this.output = (this.output + chunk).slice(-2000);
    });
    await once(keeper, 'spawn');
    while (!this.isReady()) {
      const hasEnded = !isRunning(keeper);
      await sleep(20);
      if (hasEnded) return false;
    }
    keeper.once('exit', () => void this.restart());
    return true;
  }

  private isReady(): boolean {
    try {
      const lines = readFileSync(join(this.data, 'postmaster.pid'), 'utf8').split('\n');
      return lines[4] === this.scratch && lines[7]?.trim() === 'ready' && /ready to accept/.test(this.output);
    } catch {
      return false;
    }
  }

  private async restart(): Promise<void> {
    while (!this.isStopping) {
      this.log.error({ output: this.output.slice(-500) }, 'the embedded Postgres has stopped; starting it again');
      await sleep(RESTART_MS);
      if (this.isStopping || (await this.launch().catch(() => false))) return;
    }
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    const { keeper } = this;
    if (keeper && isRunning(keeper)) {
      keeper.stdin?.end('stop\n');
      await once(keeper, 'exit');
    }
    rmSync(this.scratch, { recursive: true, force: true });
  }
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

function ownedFolder(prefix: string, { uid, gid }: Account): string {
  const folder = mkdtempSync(prefix);
  if (uid !== undefined && gid !== undefined) chownSync(folder, uid, gid);
  return folder;
}
