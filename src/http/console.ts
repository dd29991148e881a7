// Serves the console's three files. They hold no secret, so they need no token.
import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';

const FILES = [
  ['/console', 'index.html', 'text/html'],
  ['/console/main.js', 'main.js', 'text/javascript'],
  ['/console/style.css', 'style.css', 'text/css'],
] as const;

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
  for (const [path, file, type] of FILES) {
    const content = await readFile(new URL(`../console/${file}`, import.meta.url));
    server.get(path, hidden, (_request, reply) => reply.headers(HEADERS).type(`${type}; charset=utf-8`).send(content));
  }
  // Relative, so that it also works behind a proxy's prefix.
  server.get('/console/', hidden, (_request, reply) => reply.redirect('../console'));
}
