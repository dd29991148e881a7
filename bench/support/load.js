// Servers under load from wrk, on loopback.
import { execFile } from 'node:child_process';
import { openSync, readFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { folderWith } from '../../test/support/folders.js';
import { eventually, Service, TOKEN } from '../../test/support/service.js';

import { millisecondsOf } from './measure.js';

// Sends the bodies in turn. "%d" in one becomes a number that no other request has.
const SCRIPT = `
local bodies, count = {}, 0
function init(args)
  count = tonumber(args[2])
  for line in io.lines(args[1]) do
    bodies[#bodies + 1] = line:find("%d", 1, true) and { line } or wrk.format("POST", nil, nil, line)
  end
end
function request()
  count = count + 1
  -- wrk's first call is a trial. Before the second, the server gets time to accept every connection.
  if count % 1e7 == 2 then os.execute("sleep 0.05") end
  local body = bodies[count % #bodies + 1]
  return type(body) == "table" and wrk.format("POST", nil, nil, body[1]:format(count)) or body
end
function done(summary, latency)
  local errors = summary.errors
  io.write(string.format('{"rate":%f,"p99":%f,"failed":%d}', summary.requests / (summary.duration / 1e6 - 0.05),
    latency:percentile(99) / 1000, errors.status + errors.timeout + errors.connect + errors.read))
end`;

let runs = 0;

/** Returns a function that loads `path` once and gives `{rate, p99}`. */
export function loader(server, path, bodies, { connections = 64, token = TOKEN } = {}) {
  const folder = folderWith({ 'load.lua': SCRIPT, bodies: bodies.map((body) => JSON.stringify(body)).join('\n') });
  return async (seconds = 2) => {
    const headers = ['-H', `Authorization: Bearer ${token}`, '-H', 'Content-Type: application/json'];
    const options = [
      '-t1',
      `-c${connections}`,
      `-d${seconds}s`,
      '--timeout',
      '10s',
      '-s',
      join(folder, 'load.lua'),
      ...headers,
    ];
    const { stdout } = await promisify(execFile)('wrk', [
      ...options,
      server.url + path,
      '--',
      join(folder, 'bodies'),
      `${++runs * 1e7}`,
    ]);
    const result = JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
    if (result.failed > 0) throw new Error(`${result.failed} requests to ${path} failed`);
    return result;
  };
}

/** Logs to a file, so that reading the log takes no core from the measurement. */
export async function startServer(t, env, script) {
  const file = join(folderWith(), 'log');
  const command = script && [process.execPath, join(import.meta.dirname, script)];
  const server = new Service(env, { stdio: ['ignore', openSync(file, 'w'), 'pipe'], command });
  t.teardown(() => server.stop());
  server.output = await eventually(
    () => /.*"url".*/.exec(readFileSync(file, 'utf8'))?.[0] ?? (server.process.exitCode !== null && ' '),
  );
  return server.listening();
}

export function peakMegabytes(server) {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.process.pid}/status`, 'utf8'))[1]) / 1024;
}

const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];

/** Of the server and its workers. Pages that they share count once. */
export function residentMegabytes({ process: { pid } }) {
  const kilobytesOf = (one) => Number(/Pss:\s+(\d+)/.exec(readFileSync(`/proc/${one}/smaps_rollup`, 'utf8'))[1]);
  return [pid, ...childrenOf(pid)].reduce((sum, one) => sum + kilobytesOf(one), 0) / 1024;
}

/** The processor time of Postgres's processes so far, with those that have ended, in microseconds. */
export async function databaseTime(database) {
  const statOf = (pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const [{ pid }] = await database.query("SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'");
  const postmaster = statOf(pid)[1];
  try {
    const ticks = [postmaster, ...childrenOf(postmaster)].flatMap((one) => statOf(one).slice(11, 15));
    return ticks.reduce((sum, count) => sum + count * 10_000, 0);
  } catch (error) {
    // A backend has just ended, and its time has passed to the postmaster.
    if (!['ENOENT', 'ESRCH'].includes(error.code)) throw error;
    return databaseTime(database);
  }
}

/** Makes `total` calls, `width` at a time. */
export async function inParallel(total, width, call) {
  let next = 0;
  const worker = async () => {
    while (next < total) await call(next++);
  };
  await Promise.all(Array.from({ length: width }, worker));
}

/** Times `work`, and meanwhile evaluates `body` again and again. Gives `{ms, wait}`. */
export async function longestWaitDuring(server, body, work) {
  const ask = () => millisecondsOf(() => server.ok('POST /v1/evaluate', body));
  await ask();
  let [wait, isOver] = [0, false];
  const asking = (async () => {
    for (; !isOver; await sleep(5)) wait = Math.max(wait, await ask());
  })();
  const ms = await millisecondsOf(work).finally(() => {
    isOver = true;
  });
  await asking;
  return { ms, wait };
}

/** For calls that depend on each other. It takes far less of the machine than fetch does. */
export function sender(t, server) {
  const agent = new Agent({ keepAlive: true });
  t.teardown(() => agent.destroy());
  return (method, path, body) =>
    new Promise((resolve, reject) => {
      const text = JSON.stringify(body);
      const headers = { authorization: `Bearer ${TOKEN}`, 'content-length': Buffer.byteLength(text) };
      request(server.url + path, { method, agent, headers }, (reply) =>
        reply
          .resume()
          .on('end', reply.statusCode === 200 ? resolve : () => reject(new Error(`${path} gave ${reply.statusCode}`))),
      )
        .on('error', reject)
        .end(text);
    });
}
