// Runs long jobs on a bounded set of threads, so that the event loop stays free.
import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';
import { type ErrorBody, RulewellError } from './errors.js';

type Answer<Result> = { result: Result } | { refusal: ErrorBody };

const IDLE_MS = 30_000;
const HEAP_MEGABYTES = 2048;

/** The worker's side. */
export function serveJob<Job, Result>(perform: (job: Job) => Result | Promise<Result>): void {
  parentPort?.on('message', async (job: Job) => {
    try {
      parentPort?.postMessage({ result: await perform(job) });
    } catch (error) {
      if (!(error instanceof RulewellError)) throw error;
      parentPort?.postMessage({ refusal: error.toJSON() });
    }
  });
}

export class ThreadPool<Job, Result> {
  /** Each with the timer that ends it. */
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    private readonly script: URL,
    private readonly size: number,
  ) {}

  /** Jobs running or waiting. */
  get load(): number {
    return this.busy + this.waiting.length;
  }

  /** Aborting `signal` ends the job's thread at once. */
  async run(job: Job, signal?: AbortSignal): Promise<Result> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      signal?.throwIfAborted();
      const answer = await this.ask(this.take(), job, signal);
      if ('result' in answer) return answer.result;
      const { error, detail, ...extras } = answer.refusal;
      throw new RulewellError(error, detail, extras);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  private take(): Worker {
    for (const [worker, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(worker);
      worker.ref();
      return worker;
    }
    return new Worker(this.script, { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES } });
  }

  private async ask(worker: Worker, job: Job, signal: AbortSignal | undefined): Promise<Answer<Result>> {
    try {
      worker.postMessage(job);
      const [answer] = await once(worker, 'message', { signal });
      worker.unref();
      const retire = (): void => {
        this.idle.delete(worker);
        void worker.terminate();
      };
      this.idle.set(worker, setTimeout(retire, IDLE_MS).unref());
      return answer;
    } catch (error) {
      await worker.terminate();
      throw error;
    }
  }
}
