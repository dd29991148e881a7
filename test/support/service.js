// The built service as a real process on a real socket.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { dataFolder } from './data-folders.js';
import { folderWith, PROJECT } from './folders.js';

export const TOKEN = 'test-token-0123456789';
export const CLI = join(PROJECT, 'dist/cli.js');

/** Node without the loaders that tap puts into every child process, which make a start several times slower. */
export const NODE = ['env', '-u', 'NODE_OPTIONS', process.execPath];

/** Polls until `probe` gives something truthy. */
export async function eventually(probe, seconds = 30) {
  for (const giveUpAt = Date.now() + seconds * 1000; Date.now() < giveUpAt; await sleep(25)) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`never came true: ${probe}`);
}

export class Service {
  output = '';
  errors = '';

  constructor(env, { command = [...NODE, CLI, 'serve'], ...options } = {}) {
    this.env = {
      PATH: process.env.PATH,
      PORT: '0',
      RULEWELL_API_TOKEN: TOKEN,
      RULEWELL_DATA_DIR:
        'DATABASE_URL' in env || 'RULEWELL_DATA_DIR' in env ? join(folderWith(), 'data') : dataFolder(),
      ...env,
    };
    this.process = spawn(command[0], command.slice(1), { env: this.env, cwd: PROJECT, ...options });
    this.process.stdout?.on('data', (chunk) => {
      this.output += chunk;
    });
    this.process.stderr.on('data', (chunk) => {
      this.errors += chunk;
    });
    this.ended = once(this.process, 'close').then(([code]) => code);
  }

  get log() {
    return this.output
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  }

  async listening() {
    this.url = await eventually(() => {
      if (this.process.exitCode !== null) throw new Error(`the service ended: ${this.errors}`);
      return /"url":"([^"]+)"/.exec(this.output)?.[1];
    });
    return this;
  }

  /** A text or a buffer is sent as it is. A header set to null is left out. */
  async call(route, body, headers = {}) {
    const [method, path] = route.split(' ');
    const response = await fetch(this.url + path, {
      method,
      headers: Object.entries({ authorization: `Bearer ${TOKEN}`, ...headers }).filter(([, value]) => value !== null),
      body: typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  /** The body of a call that must succeed. */
  async ok(route, body, headers) {
    const reply = await this.call(route, body, headers);
    if (reply.status >= 300) throw new Error(`${route} gave ${reply.status}: ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  stop(signal = 'SIGTERM') {
    this.process.kill(signal);
    return this.ended;
  }
}

/** Stops with the test `t`. */
export function startService(t, env = {}, options = {}) {
  const service = new Service(env, options);
  t.teardown(() => service.stop());
  return service.listening();
}
