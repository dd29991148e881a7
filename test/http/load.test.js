// Work that is too long for the event loop, and more of it than can be done.
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import t from 'tap';
import { folderWith } from '../support/folders.js';
import { ask, compiled } from '../support/rulesets.js';
import { startService, TOKEN } from '../support/service.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const criteria = times(12, (n) => ({ id: `c${n}`, rule: `x${n} or not(x${(n + 5) % 12})` }));
const wide = {
  inputs: Object.fromEntries(times(12, (n) => [`x${n}`, { type: 'boolean' }])),
  values: { verdict: { criteria } },
  decision: 'verdict',
};
const slow = { values: { x: 'count(for a in 1..1000, b in 1..1000 return a)' } };
const STEPS = 12_000;
const service = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith({ 'wide/a.yaml': wide, 'slow/a.yaml': slow }),
  RULEWELL_MAX_SOLVER_STEPS: STEPS,
  RULEWELL_MAX_QUEUE_SECONDS: 1,
});

t.test('a search that is too long for the event loop is finished on a thread', async (t) => {
  const question = { inputs: { x3: true } };
  const within = async (solverSteps) => ask(await compiled({ 'a.yaml': wide }), question, { solverSteps });
  t.equal((await within(STEPS / 16)).exact, false);
  const { exact, missing, shortest_path } = await within(STEPS);
  t.equal(exact, true);
  await service.ok('POST /v1/evaluate', { ruleset: 'wide', session_id: 's', ...question });
  const replies = [
    await service.ok('POST /v1/evaluate', { ruleset: 'wide', ...question }),
    await service.ok('POST /v1/evaluate', { ruleset: 'wide', session_id: 's', inputs: {} }),
    (await service.ok('POST /v1/evaluate/batch', { ruleset: 'wide', requests: [question] })).items[0],
  ];
  for (const reply of replies) t.hasStrict(reply, { exact, missing, shortest_path });
  t.equal(replies[1].session_created, false);
});

t.test('requests that wait too long for the processor get 503, and then all is well', async (t) => {
  const body = '{"ruleset": "slow", "inputs": {}}';
  const head = `POST /v1/evaluate HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${TOKEN}\r\nContent-Length: ${body.length}\r\n`;
  await service.ok('POST /v1/evaluate', body);
  // On one connection they all arrive at once.
  const socket = connect(new URL(service.url).port, '127.0.0.1');
  socket.write(`${`${head}\r\n${body}`.repeat(299)}${head}Connection: close\r\n\r\n${body}`);
  const replies = (await text(socket)).split('HTTP/1.1 ').slice(1);
  t.equal(replies.length, 300);
  t.match(replies[0], /^200 /);
  t.match(replies.at(-1), /^503 .*RULEWELL_MAX_QUEUE_SECONDS/s);
  t.match(await service.ok('POST /v1/evaluate', body), { outputs: { x: 1e6 } });
});
