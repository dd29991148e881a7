// Who asks for an operation, as far as the operation needs to know.
import type { Identity } from '../access/identity.js';
import type { Receipt } from '../store/session-writes.js';
import type { Outcome } from './outcome.js';

export type { Identity, Receipt };

export interface Caller {
  readonly identity: Identity;
  /** Set by the operation, for the log. */
  rulesetName: string | undefined;
  /** For the operation to fill in, if the request is traced. */
  readonly outcome?: Outcome | undefined;
  /** If the request has an idempotency key. */
  receipt(): Receipt | undefined;
  /** Aborts when nobody waits for the answer any more. */
  abandoned(): AbortSignal;
}

const NEVER = new AbortController().signal;

/** Stands for one whose request another thread or process has taken. */
export function distantCaller(sent: Pick<Caller, 'identity' | 'outcome'> & { receipt: Receipt | undefined }): Caller {
  const { identity, outcome, receipt } = sent;
  return { identity, rulesetName: undefined, outcome, receipt: () => receipt, abandoned: () => NEVER };
}
