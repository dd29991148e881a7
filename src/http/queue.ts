// Runs the handlers of requests that arrive together back to back, and refuses those that have waited too long.
//
// Reading them all, deciding them all and then writing them all keeps each step's code in the processor's cache.
import { performance } from 'node:perf_hooks';
import type { FastifyInstance } from 'fastify';
import { type Limits, limitExceeded } from '../common/limits.js';

/** Replies that are ready wait no longer than this, and one handler, for the others. */
const SLICE_MS = 2;

/** Node accepts one connection in a turn, so after a long slice this share of its time is left for turns. */
const REST_SHARE = 0.05;

interface Job {
  readonly handle: () => unknown;
  readonly resolve: (answer: unknown) => void;
  readonly reject: (error: unknown) => void;
  readonly queuedAt: number;
}

class Queue {
  private readonly jobs: Job[] = [];
  /** Handlers that have started, and wait for something. */
  private pending = 0;
  private restUntil = 0;

  constructor(private readonly limits: Limits) {}

  add(handle: Job['handle']): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const queuedAt = performance.now();
      if (this.jobs.push({ handle, resolve, reject, queuedAt }) === 1) this.schedule(queuedAt);
    });
  }

  private schedule(now: number): void {
    if (this.restUntil - now >= 1) setTimeout(this.drain, this.restUntil - now);
    else setImmediate(this.drain);
  }

  private readonly settle = (): void => {
    this.pending--;
  };

  private start({ handle, queuedAt }: Job, now: number): unknown {
    const { limits } = this;
    if (this.pending >= limits.pendingRequests) throw limitExceeded(limits, 'pendingRequests', 'unavailable');
    if (now - queuedAt > limits.queueSeconds * 1000) throw limitExceeded(limits, 'queueSeconds', 'unavailable');
    const answer = handle();
    if (answer instanceof Promise) {
      this.pending++;
      answer.then(this.settle, this.settle);
    }
    return answer;
  }

  private readonly drain = (): void => {
    const { jobs } = this;
    const startedAt = performance.now();
    let count = 0;
    let now = startedAt;
    for (; count < jobs.length && now - startedAt < SLICE_MS; now = performance.now()) {
      const job = jobs[count++] as Job;
      try {
        job.resolve(this.start(job, now));
      } catch (error) {
        job.reject(error);
      }
    }
    jobs.splice(0, count);
    this.restUntil = now + (now - startedAt) * REST_SHARE;
    if (jobs.length > 0) this.schedule(now);
  };
}

export function queueHandlers(scope: FastifyInstance, limits: Limits): void {
  const queue = new Queue(limits);
  scope.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (request, reply): Promise<unknown> {
      return queue.add(() => handler.call(this, request, reply));
    };
  });
}
