// Threads for long jobs, so that the event loop stays free. Either end of one can ask the other.

import { getPriority, setPriority } from 'node:os';
import { type MessagePort, parentPort, Worker } from 'node:worker_threads';
import { type ErrorBody, messageOf, present, RulewellError, systemCode } from './errors.js';
import type { Limits } from './limits.js';
import { admitNext, type Line, waitIn } from './waiting.js';

type Handler = (request: never) => unknown;
type Message = { readonly id: number } & (
  | { readonly request: unknown }
  | { readonly result: unknown }
  | { readonly refusal: ErrorBody; readonly cause: string | undefined }
  | { readonly failure: Error }
);

const IDLE_MS = 30_000;
const HEAP_MEGABYTES = 2048;
const BACKGROUND_PRIORITY = 15;

/** A thread, or a process. */
export interface Port {
  on(event: 'message', listener: (message: Message) => void): unknown;
  postMessage(message: Message): void;
}

export class Channel {
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>();
  private lastId = 0;
  private failure: unknown = undefined;

  constructor(
    private readonly port: Port,
    private readonly handle: Handler | undefined,
  ) {
    port.on('message', (message: Message) => void this.receive(message));
  }

  get isUsable(): boolean {
    return this.failure === undefined;
  }

  /** Requests that have had no answer yet. */
  get load(): number {
    return this.waiting.size;
  }

  ask<Result>(request: unknown): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) throw this.failure;
      this.port.postMessage({ id: ++this.lastId, request });
      this.waiting.set(this.lastId, { resolve, reject });
    });
  }

  protected fail(error: unknown): void {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }

  private async answerTo(id: number, request: unknown): Promise<Message> {
    try {
      return { id, result: await present(this.handle)(request as never) };
    } catch (error) {
      if (!(error instanceof RulewellError))
        return { id, failure: error instanceof Error ? error : new Error(messageOf(error)) };
      return { id, refusal: error.toJSON(), cause: error.cause === undefined ? undefined : messageOf(error.cause) };
    }
  }

  private async receive(message: Message): Promise<void> {
    if ('request' in message) return this.port.postMessage(await this.answerTo(message.id, message.request));
    const asker = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if ('result' in message) return asker?.resolve(message.result);
    if ('failure' in message) return asker?.reject(message.failure);
    const { error, detail, ...extras } = message.refusal;
    return asker?.reject(new RulewellError(error, detail, extras, { cause: message.cause }));
  }
}

/** The worker's side. Returns its way to ask the main thread. */
export function serveJob<Job, Result>(perform: (job: Job) => Result | Promise<Result>): Channel {
  return new Channel(parentPort as MessagePort, perform);
}

/** On Linux a priority is a thread's own, so the event loop comes first when the cores are busy. */
export function yieldToEventLoop(): void {
  if (process.platform === 'linux') setPriority(Math.max(BACKGROUND_PRIORITY, getPriority()));
}

export interface ThreadOptions {
  /** Its `workerData`. */
  readonly data?: unknown;
  /** Answers what the thread asks. */
  readonly handle?: Handler;
}

/** It keeps the process alive only while it has a job. */
export class Thread extends Channel {
  readonly ended: Promise<void>;
  private readonly worker: Worker;

  constructor(script: URL, { data, handle }: ThreadOptions = {}) {
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MEGABYTES };
    const worker = new Worker(script, { execArgv: [], resourceLimits, workerData: data });
    super(worker, handle);
    this.worker = worker;
    worker.on('error', (error) => {
      const isFull = systemCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      this.fail(isFull ? new RulewellError('limit_exceeded', 'the work ran out of memory') : error);
    });
    this.ended = new Promise((resolve) => worker.once('exit', () => resolve(this.fail(new Error('a thread ended')))));
  }

  async run<Result>(job: unknown): Promise<Result> {
    this.worker.ref();
    try {
      return await this.ask<Result>(job);
    } finally {
      if (this.load === 0) this.worker.unref();
    }
  }

  /** Whoever waits for it gets `reason`. */
  end(reason: unknown = new RulewellError('unavailable', 'its thread was stopped')): Promise<void> {
    this.fail(reason);
    this.worker.ref();
    void this.worker.terminate();
    return this.ended;
  }
}

/** Gives each job a thread to itself. */
export class ThreadPool<Job, Result> {
  /** Each with the timer that ends it. */
  private readonly idle = new Map<Thread, NodeJS.Timeout>();
  private readonly waiting: Line = new Set();
  private busy = 0;

  constructor(
    private readonly script: URL,
    private readonly size: number,
    private readonly options?: ThreadOptions,
  ) {}

  /** Jobs running or waiting. */
  get load(): number {
    return this.busy + this.waiting.size;
  }

  /** Aborting `signal` ends the job's thread at once. With `limits`, the wait for one is limited. */
  async run(job: Job, signal?: AbortSignal, limits?: Limits): Promise<Result> {
    if (this.busy < this.size) this.busy++;
    else await waitIn(this.waiting, limits);
    try {
      signal?.throwIfAborted();
      return await this.runOn(this.take(), job, signal);
    } finally {
      if (!admitNext(this.waiting)) this.busy--;
    }
  }

  private take(): Thread {
    for (const [thread, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(thread);
      if (thread.isUsable) return thread;
    }
    return new Thread(this.script, this.options);
  }

  private async runOn(thread: Thread, job: Job, signal: AbortSignal | undefined): Promise<Result> {
    const abort = (): void => void thread.end(signal?.reason);
    signal?.addEventListener('abort', abort);
    try {
      return await thread.run<Result>(job);
    } finally {
      signal?.removeEventListener('abort', abort);
      const retire = (): void => {
        this.idle.delete(thread);
        void thread.end();
      };
      this.idle.set(thread, setTimeout(retire, IDLE_MS).unref());
    }
  }
}
