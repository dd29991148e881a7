// What one of several workers needs of the others, so that together they act as one process would.
import type { Registry } from 'prom-client';
import type { Meter } from '../access/rates.js';
import type { Audience } from '../access/tokens.js';

/** A ruleset on disk, as one worker has it. Times are in milliseconds since 1970. */
export interface Loaded {
  readonly name: string;
  readonly version: string | undefined;
  readonly at: number;
}

export interface Survey {
  readonly workers: number;
  readonly startedAt: number;
  readonly loaded: readonly Loaded[];
}

export interface Workers extends Audience, Meter {
  /** Undefined, unless this worker has yet to read a change that was announced. Until it has, it must not answer. */
  catchUp(): Promise<void> | undefined;
  reload(name: string): Promise<void>;
  flushLogs(): Promise<void>;
  survey(): Promise<Survey>;
  offerMetrics(own: Registry): void;
  /** Of them all, as Prometheus text. */
  metrics(): Promise<string>;
}
