// Hands tasks to threads, within the limits on time and on waiting.
import { RulewellError, systemCode } from '../../common/errors.js';
import { type Limits, limitExceeded } from '../../common/limits.js';
import { ThreadPool } from '../../common/threads.js';
import type { RulesetFiles } from '../load.js';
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
  async run<Name extends keyof Tasks>(
    task: Name,
    { entry, files }: RulesetFiles,
    request: Parameters<Tasks[Name]>[2],
    abandoned?: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const { limits, threads } = this;
    if (threads.load >= limits.pendingJobs) throw limitExceeded(limits, 'pendingJobs', 'unavailable');
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(limitExceeded(limits, 'jobSeconds')), limits.jobSeconds * 1000);
    const abandon = (): void => stop.abort(new RulewellError('invalid_request', 'the client went away'));
    if (abandoned?.aborted) abandon();
    abandoned?.addEventListener('abort', abandon);
    try {
      const job = { task, source: { entry, files }, request, now: Date.now() / 1000, limits };
      return (await threads.run(job, stop.signal)) as Awaited<ReturnType<Tasks[Name]>>;
    } catch (error) {
      if (systemCode(error) === 'ERR_WORKER_OUT_OF_MEMORY')
        throw new RulewellError('limit_exceeded', 'the task ran out of memory');
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearTimeout(timer);
    }
  }
}
