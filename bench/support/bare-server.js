// The peer: Fastify with a bearer token and the same log line, which echoes a body or inserts it.
import bearerAuth from '@fastify/bearer-auth';
import pg from 'pg';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { createServer } from '../../dist/http/server.js';
import { createLog } from '../../dist/service/log.js';

const log = createLog('info');
const server = createServer(log, DEFAULT_LIMITS);
await server.register(bearerAuth, { keys: [process.env.RULEWELL_API_TOKEN] });
server.post('/echo', (request) => request.body);

if (process.env.DATABASE_URL) {
  const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 32 });
  await pool.query('CREATE TABLE facts (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, session text, data text)');
  server.post('/insert', async ({ body }) => {
    await pool.query({
      name: 'insert',
      text: 'INSERT INTO facts (session, data) VALUES ($1, $2)',
      values: [body.session_id, JSON.stringify(body.data)],
    });
    return { success: true };
  });
}
log.info({ url: await server.listen({ host: '127.0.0.1', port: 0 }) }, 'listening');
