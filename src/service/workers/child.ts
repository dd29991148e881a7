// One worker process, as the primary sees it.
import cluster, { type Worker } from 'node:cluster';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../common/errors.js';
import { Link, type PrimaryCalls, type WorkerCalls } from './link.js';
import type { Readings } from './metrics.js';
import { closeForgottenOffers } from './offers.js';

const SCRIPT = fileURLToPath(new URL('./main.js', import.meta.url));
const PING_MS = 250;

export interface Ending {
  /** An exit code, a signal, or why it never ran. */
  readonly cause: number | string;
  readonly wasStuck: boolean;
}

/** Whole lines only, since workers that wrote to one pipe themselves would cut into each other's. */
function relayLog({ process: { stdout } }: Worker, write: (lines: string) => void): void {
  let rest = '';
  stdout?.setEncoding('utf8').on('data', (chunk: string) => {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end > 0) write(rest + chunk.slice(0, end));
    rest = end > 0 ? chunk.slice(end) : rest + chunk;
  });
}

export class Child {
  stage: 'born' | 'joined' | 'ready' | 'listening' | 'left' = 'born';
  /** Its metrics, when they were last asked for. */
  readings: Readings = [];
  readonly link: Link<PrimaryCalls, WorkerCalls>;
  readonly ended: Promise<Ending>;
  private readonly worker: Worker;
  private wasStuck = false;

  constructor(
    /** Its place, from 1. A replacement has the same. */
    readonly number: number,
    callsOf: (child: Child) => PrimaryCalls,
    write: (lines: string) => void,
    private readonly stuckMs: number,
  ) {
    cluster.setupPrimary({
      exec: SCRIPT,
      args: [],
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    });
    const worker = cluster.fork();
    this.worker = worker;
    this.link = new Link(worker, callsOf(this));
    this.ended = new Promise<Ending['cause']>((resolve) => {
      worker.process.once('close', (code, signal) => resolve(signal ?? code ?? 0));
      worker.on('error', (error) => worker.process.pid === undefined && resolve(messageOf(error)));
    }).then((cause) => {
      this.link.close();
      return { cause, wasStuck: this.wasStuck };
    });
    if (worker.process.pid === undefined) return;
    relayLog(worker, write);
    closeForgottenOffers(worker.process);
  }

  get pid(): number | undefined {
    return this.worker.process.pid;
  }

  /** Waits for as long as the worker shows life. One that does not is killed, which settles whatever waits for it. */
  async insistOn<T>(work: Promise<T>): Promise<T> {
    // Counted in beats, so that a pause of the whole machine is not held against it.
    let missed = 0;
    const beat = (): void => {
      if (missed++ === 0)
        this.link.call('ping').then(
          () => {
            missed = 0;
          },
          () => undefined,
        );
      if (missed * PING_MS <= this.stuckMs) return;
      this.wasStuck = true;
      this.worker.process.kill('SIGKILL');
    };
    const beats = setInterval(beat, PING_MS);
    return work.finally(() => clearInterval(beats));
  }

  async stop(): Promise<void> {
    this.worker.process.kill('SIGTERM');
    await this.insistOn(this.ended);
  }
}
