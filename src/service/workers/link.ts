// What the primary process and a worker ask of each other, and the line on which they do.
import type { Serializable } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import type { Spender } from '../../access/rates.js';
import type { ErrorBody } from '../../common/errors.js';
import { Channel, type Port } from '../../common/threads.js';
import type { Handback, Handover, Survey } from '../../operations/workers.js';
import type { Finding } from '../../ruleset/catalog.js';
import type { Shared } from '../backend.js';
import type { Settings } from '../settings.js';
import type { Readings } from './metrics.js';

/** What a worker must not find out for itself: a file may have changed by the time that one is replaced. */
export interface Charter {
  readonly number: number;
  readonly settings: Pick<
    Settings,
    'tokens' | 'adminTokens' | 'decisionLog' | 'hasConsole' | 'root' | 'certificate' | 'workers' | 'poolSize'
  >;
  /** In PEM. */
  readonly signingKey: string | undefined;
  readonly embedded: Shared['embedded'];
}

/** What every worker must have done before the one that asked goes on. */
export type Errand = { readonly kind: 'catchUp' | 'flushLog' } | { readonly kind: 'doubt'; readonly name: string };

export interface WorkerCalls {
  ping(): void;
  run(errand: Errand): Promise<void>;
  /** Undefined once the worker is stopping. */
  takeOver(call: Handover): Promise<Handback | undefined>;
  readings(): Promise<Readings>;
}

export interface PrimaryCalls {
  /** From then on the worker gets errands. */
  join(): Charter;
  /** Gives the port. */
  ready(): Promise<number>;
  listening(url: string): void;
  leave(last: Readings, failure: ErrorBody | undefined): void;
  everywhere(errand: Errand): Promise<void>;
  handOver(keeper: number, call: Handover): Promise<Handback | undefined>;
  spend(who: Spender, count: number, paid: number | undefined): void;
  /** Gives the last good version, if these files fail. */
  tell(finding: Finding): Promise<Finding['good']>;
  survey(): Survey;
  metrics(): Promise<string>;
}

type Calls<Set> = Record<keyof Set, (...args: never[]) => unknown>;

interface OtherProcess extends EventEmitter {
  send(message: Serializable, callback: () => void): boolean;
}

/** Sends the messages of one turn together, since a write costs more than all else that the primary does for one. */
function portTo(other: OtherProcess): Port {
  let waiting: object[] = [];
  const send = (): void => {
    // A message that cannot be sent means that the process has gone, which is heard of anyway.
    other.send(waiting, () => undefined);
    waiting = [];
  };
  return {
    on: (event, listener) =>
      other.on(event, (messages) => {
        // Node and monitoring agents may use the same channel.
        if (Array.isArray(messages)) for (const message of messages) listener(message);
      }),
    postMessage(message) {
      if (waiting.push(message) === 1) setImmediate(send);
    },
  };
}

export class Link<Own extends Calls<Own>, Theirs extends Calls<Theirs>> extends Channel {
  constructor(other: OtherProcess, own: Own) {
    super(portTo(other), ([name, ...args]: [keyof Own, ...never[]]) => own[name](...args));
  }

  call<Name extends keyof Theirs>(
    name: Name,
    ...args: Parameters<Theirs[Name]>
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    return this.ask([name, ...args]);
  }

  close(): void {
    this.fail(new Error('the process has ended'));
  }
}
