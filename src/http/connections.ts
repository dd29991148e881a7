// Closes the connections that would hold up a shutdown, with TLS or without.
import type { Socket } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import type { FastifyInstance } from 'fastify';

/** All that Node gives to tell which connection a TLS socket wraps. */
function endsOf({ localAddress, remoteAddress, remotePort }: Socket): string {
  return `${localAddress} ${remoteAddress} ${remotePort}`;
}

/** Returns what lists the connections on which no request has begun. To Node, those are not idle. */
function watchSilent(server: FastifyInstance['server']): () => Socket[] {
  const isTls = server instanceof TlsServer;
  const speaking = new Set<Socket>();
  const shakingHands = new Map<string, Socket>();
  server.on(isTls ? 'secureConnection' : 'connection', (socket: Socket) => {
    if (isTls) shakingHands.delete(endsOf(socket));
    speaking.add(socket);
    socket.once('close', () => speaking.delete(socket));
  });
  if (isTls)
    server.on('connection', (socket: Socket) => {
      const ends = endsOf(socket);
      shakingHands.set(ends, socket);
      socket.once('close', () => shakingHands.get(ends) === socket && shakingHands.delete(ends));
    });
  return () => [...shakingHands.values(), ...[...speaking].filter(({ bytesRead }) => bytesRead === 0)];
}

/** Node closes only the connections that are idle when it is asked, and stops enforcing its time-outs. */
export function closeConnectionsOnShutdown(server: FastifyInstance, graceMs: number): void {
  const silent = watchSilent(server.server);
  const closeIdle = (): void => {
    server.server.closeIdleConnections();
    for (const socket of silent()) socket.destroy();
  };
  server.addHook('preClose', (done) => {
    const idle = setInterval(closeIdle, 50).unref();
    const all = setTimeout(() => server.server.closeAllConnections(), graceMs).unref();
    server.server.once('close', () => {
      clearInterval(idle);
      clearTimeout(all);
    });
    done();
  });
}
