// What one of several workers needs of the others, so that together they act as one process would.
import type { Registry } from 'prom-client';
import type { Meter } from '../access/rates.js';
import type { Audience } from '../access/tokens.js';
import type { OtherCatalogs } from '../ruleset/catalog.js';
import type { Bulk } from '../wire/bulk.js';
import type { Evaluated, EvaluationJob } from './evaluators.js';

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

/** A call on a session, on its way to the worker that keeps that session in memory. */
export interface Handover extends Pick<EvaluationJob, 'identity' | 'name' | 'request' | 'receipt' | 'outcome'> {
  readonly bulk: Bulk | undefined;
}

export type Handback = Pick<Evaluated, 'reply' | 'rulesetName' | 'outcome'>;

export interface Workers extends Audience, Meter, OtherCatalogs {
  /** Undefined, unless this worker has yet to read a change that was announced. Until it has, it must not answer. */
  catchUp(): Promise<void> | undefined;
  /** The number of the worker that keeps this session, unless that is this one. */
  keeperOf(sessionId: string): number | undefined;
  /** Undefined if that worker does not serve just now, and so has done nothing. */
  handOver(keeper: number, call: Handover): Promise<Handback | undefined>;
  flushLogs(): Promise<void>;
  survey(): Promise<Survey>;
  offerMetrics(own: Registry): void;
  /** Of them all, as Prometheus text. */
  metrics(): Promise<string>;
}
