// Serves the console's files. They hold no secret, so they need no token.
import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';

const FOLDER = new URL('../console/', import.meta.url);
const TYPES: Record<string, string> = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "connect-src 'self'",
  'img-src data:',
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
];

const HEADERS = {
  'content-security-policy': POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

export async function serveConsole(server: FastifyInstance): Promise<void> {
  const hidden = { schema: { hide: true } };
  for (const file of await readdir(FOLDER)) {
    const type = `${TYPES[extname(file)]}; charset=utf-8`;
    server.get(file === 'index.html' ? '/console' : `/console/${file}`, hidden, async (_request, reply) =>
      reply
        .headers(HEADERS)
        .type(type)
        .send(await readFile(new URL(file, FOLDER))),
    );
  }
  // Relative, so that it also works behind a proxy's prefix.
  server.get('/console/', hidden, (_request, reply) => reply.redirect('../console'));
}
