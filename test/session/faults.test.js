// No acknowledged write is lost or doubled, and no read is stale, whatever is killed or moved.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { bucketOf } from '../../dist/store/buckets.js';
import { needingControl, openCitus, sessionsByNode } from '../support/citus.js';
import { FAULT_RUN_MS, runWithFaults } from '../support/fault-run.js';
import { startPostgres } from '../support/postgres.js';

const timeout = FAULT_RUN_MS;
t.setTimeout(2 * timeout);

t.test('while replicas and Postgres are killed', { timeout }, async (t) => {
  const postgres = await startPostgres(t);
  let kills = 0;
  await runWithFaults(t, (await postgres.newDatabase()).url, ['a', 'b', 'c'], {
    async killPostgres({ untilAnswered }) {
      postgres.crash(kills++ % 2 === 0 ? 'SIGKILL' : 'SIGQUIT');
      await untilAnswered('GET /ready');
      await sleep(1000);
      await untilAnswered('GET /ready');
    },
  });
});

t.test('while the nodes of Citus are killed, and shards move', { ...needingControl, timeout }, async (t) => {
  const citus = await openCitus(t);
  const database = await citus.newDatabase();
  const [[moving, ...first], second] = await sessionsByNode(database, 2);
  const staying = [first, second];
  let kills = 0;
  await runWithFaults(t, database.url, [moving, ...first, ...second], {
    async killNode({ counts, untilAnswered }) {
      const node = kills++ % 2;
      const before = structuredClone(counts);
      await citus.control('kill', node);
      await sleep(3000);
      const change = (id, name) => counts[id][name] - before[id][name];
      for (const id of staying[node]) t.ok(change(id, 'retries') > 0, 'its sessions are refused');
      for (const id of staying[1 - node])
        t.ok(change(id, 'writes') > 0 && change(id, 'retries') === 0, "the other node's carry on, with no error");
      await citus.control('start', node);
      await untilAnswered('POST /v1/query', { session_id: staying[node][0], template: 'note' });
    },
    async moveShard() {
      const { node } = await database.shardOf(bucketOf(moving));
      await database.move(bucketOf(moving));
      t.equal((await database.shardOf(bucketOf(moving))).node, 1 - node, 'a busy shard has moved');
    },
  });
});
