// A real Postgres for a test file, and a relay in front of it that can misbehave.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { EmbeddedPostgres } from '../../dist/store/embedded/postgres.js';
import { dataFolder } from './data-folders.js';

export function databasesOn(connection) {
  const { host, port } = connection;
  const clientOf = async (database) => {
    const client = new pg.Client({ ...connection, database }).on('error', () => {});
    await client.connect();
    return client;
  };
  const query = async (database, sql, values) => {
    const client = await clientOf(database);
    try {
      return (await client.query(sql, values)).rows;
    } finally {
      await client.end();
    }
  };
  let count = 0;
  return {
    host,
    port,
    query,
    async newDatabase(script) {
      const name = `test_${++count}`;
      await query('postgres', `CREATE DATABASE ${name}`);
      if (script) await query(name, script);
      return {
        name,
        url: `postgres://rulewell@localhost:${port}/${name}?host=${host}`,
        query: (sql, values) => query(name, sql, values),
        /** Runs `sql` in a transaction that stays open, and gives what ends it. */
        async hold(sql) {
          const client = await clientOf(name);
          await client.query(`BEGIN; ${sql}`);
          return () => client.end();
        },
      };
    },
  };
}

export async function startPostgres(t) {
  const folder = dataFolder();
  const server = await EmbeddedPostgres.start(folder, { error() {} });
  t.teardown(() => server.stop());
  return {
    ...databasesOn(server.connection),
    /** Ends the server with no checkpoint and no goodbyes. The launcher starts it again. */
    crash(signal) {
      process.kill(Number.parseInt(readFileSync(join(folder, 'postgres/postmaster.pid'), 'utf8'), 10), signal);
    },
  };
}

/** `mode` is "pass", "refuse", "hang", or a pattern: the answer to the next statement that matches it is lost. */
export async function startRelay(t, postgres) {
  const sockets = new Set();
  const relay = {
    mode: 'pass',
    /** How often the server has said that it is ready for more. */
    roundTrips: 0,
    urlOf: ({ name }) => `postgres://rulewell@127.0.0.1:${server.address().port}/${name}`,
    cut() {
      for (const socket of sockets) socket.destroy();
    },
  };
  const server = createServer((client) => {
    if (relay.mode === 'refuse') return client.destroy();
    const upstream = connect(join(postgres.host, '.s.PGSQL.5432'));
    let losesAnswer = false;
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(socket);
      socket.on('error', () => {});
      socket.on('close', () => sockets.delete(socket) && other.destroy());
    }
    client.on('data', (chunk) => {
      if (relay.mode instanceof RegExp && relay.mode.test(chunk.toString())) [losesAnswer, relay.mode] = [true, 'pass'];
      if (relay.mode !== 'hang') upstream.write(chunk);
    });
    upstream.on('data', (chunk) => {
      // "Z" is the message that says the statement is over, and so committed.
      if (chunk.at(-6) === 0x5a) relay.roundTrips++;
      if (losesAnswer && chunk.at(-6) === 0x5a) client.destroy();
      else if (!losesAnswer && relay.mode !== 'hang') client.write(chunk);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => {
    relay.cut();
    server.close();
  });
  return relay;
}
