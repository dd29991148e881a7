// The workers of a service, one by one.
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { json, text } from 'node:stream/consumers';
import { eventually, Service, TOKEN } from './service.js';

/** One connection, and so one worker. */
class Line {
  ok = Service.prototype.ok;

  constructor(url, options) {
    this.url = url;
    this.protocol = url.startsWith('https') ? https : http;
    this.agent = new this.protocol.Agent({ keepAlive: true, maxSockets: 1, ...options });
  }

  async call(route, body, given = {}) {
    const [method, path] = route.split(' ');
    const sent = JSON.stringify(body) ?? '';
    const headers = { authorization: `Bearer ${TOKEN}`, 'content-length': Buffer.byteLength(sent), ...given };
    const reply = await new Promise((resolve, reject) => {
      this.protocol
        .request(this.url + path, { method, headers, agent: this.agent }, resolve)
        .on('error', reject)
        .end(sent);
    });
    const read = reply.headers['content-type']?.includes('json') ? json : text;
    return { status: reply.statusCode, headers: reply.headers, body: await read(reply) };
  }
}

export function newLine(t, service, options) {
  const line = new Line(service.url, options);
  t.teardown(() => line.agent.destroy());
  return line;
}

/** Every process that has had this place, the oldest first. */
export const pidsOf = (service, worker) =>
  service.log.filter((line) => line.msg === 'started a worker' && line.worker === worker).map(({ pid }) => pid);

/** A connection to each worker, in the order of their numbers, with its `pid`. */
export async function linesTo(t, service, count = 2, options = {}) {
  const lines = [];
  await eventually(async () => {
    const line = newLine(t, service, options);
    const reply = await line.call('GET /health').catch(() => undefined);
    if (reply === undefined) return false;
    const { worker } = await eventually(() => service.log.find(({ id }) => id === reply.headers['x-request-id']));
    lines[worker - 1] = Object.assign(line, { pid: pidsOf(service, worker).at(-1) });
    return lines.filter(Boolean).length === count;
  });
  return lines;
}

export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Kills the worker at the end of `line`, and gives connections to them all once it has been replaced. */
export async function replace(t, service, { pid }, options) {
  process.kill(pid, 'SIGKILL');
  await eventually(() => !isRunning(pid));
  return linesTo(t, service, 2, options);
}
