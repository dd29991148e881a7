// What one of several workers needs of the others, so that together they act as one process would.
import type { Registry } from 'prom-client';
import type { Meter } from '../access/rates.js';
import type { Audience } from '../access/tokens.js';
import type { OtherCatalogs } from '../ruleset/catalog.js';

/** A ruleset on disk. Times are in milliseconds since 1970. */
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

export interface Workers extends Audience, Meter, OtherCatalogs {
  /** Undefined, unless this worker has yet to read a change that was announced. Until it has, it must not answer. */
  catchUp(): Promise<void> | undefined;
  flushLogs(): Promise<void>;
  survey(): Promise<Survey>;
  offerMetrics(own: Registry): void;
  /** Of them all, as Prometheus text. */
  metrics(): Promise<string>;
}
