// Hands tasks to threads, within the limits on time and on waiting.

import { type Limits, limitExceeded } from '../common/limits.js';
import { ThreadPool } from '../common/threads.js';
import type { RulesetFiles } from '../ruleset/load.js';
import { bulkOf } from '../wire/bulk.js';
import type { Job, Tasks } from './worker.js';

export class TaskPool {
  private readonly threads: ThreadPool<Job, unknown>;

  constructor(
    size: number,
    private readonly limits: Limits,
  ) {
    this.threads = new ThreadPool(new URL('./worker.js', import.meta.url), size);
  }

  get load(): number {
    return this.threads.load;
  }

  /** `abandoned` says that nobody waits for the answer any more. */
  run<Name extends keyof Tasks>(
    task: Name,
    source: RulesetFiles,
    request: Parameters<Tasks[Name]>[2],
    abandoned?: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    return this.send({ task, source, request, asText: false }, abandoned);
  }

  /** For a reply that is only to be passed on. */
  runToText<Name extends keyof Tasks>(
    task: Name,
    source: RulesetFiles,
    request: Parameters<Tasks[Name]>[2],
    abandoned?: AbortSignal,
  ): Promise<string> {
    return this.send({ task, source, request, asText: true }, abandoned);
  }

  private async send<Reply>(
    { source: { entry, files }, ...order }: Pick<Job, 'task' | 'source' | 'request' | 'asText'>,
    abandoned: AbortSignal | undefined,
  ): Promise<Reply> {
    const { limits, threads } = this;
    if (threads.load >= limits.pendingJobs) throw limitExceeded(limits, 'pendingJobs', 'unavailable');
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(limitExceeded(limits, 'jobSeconds')), limits.jobSeconds * 1000);
    const abandon = (): void => stop.abort(abandoned?.reason);
    if (abandoned?.aborted) abandon();
    abandoned?.addEventListener('abort', abandon);
    try {
      const job = {
        ...order,
        source: { entry, files },
        bytes: bulkOf(order.request)?.bytes,
        now: Date.now() / 1000,
        limits,
      };
      return (await threads.run(job, stop.signal)) as Reply;
    } finally {
      clearTimeout(timer);
    }
  }
}
