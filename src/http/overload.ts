// Refuses requests when the process is too far behind to answer them in good time.
import type { FastifyInstance } from 'fastify';
import { type Limits, limitExceeded } from '../common/limits.js';

const TICK_MS = 100;

export function refuseOverload(scope: FastifyInstance, limits: Limits): void {
  // A request handled late in a long turn of the event loop has waited for most of that turn.
  let tickedAt = performance.now();
  const ticker = setInterval(() => {
    tickedAt = performance.now();
  }, TICK_MS).unref();
  scope.addHook('onClose', async () => clearInterval(ticker));

  let pending = 0;
  const settle = (): void => {
    pending--;
  };
  scope.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (request, reply): unknown {
      if (pending >= limits.pendingRequests) throw limitExceeded(limits, 'pendingRequests', 'unavailable');
      if (performance.now() - tickedAt > TICK_MS + limits.queueSeconds * 1000)
        throw limitExceeded(limits, 'queueSeconds', 'unavailable');
      const answer = handler.call(this, request, reply);
      if (answer instanceof Promise) {
        pending++;
        answer.then(settle, settle);
      }
      return answer;
    };
  });
}
