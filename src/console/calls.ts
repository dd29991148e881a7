// Calls to the service, as state for a view.
import { useEffect, useRef, useState } from 'preact/hooks';

export const SERVICE_URL = location.href.replace(/\/console(?:[?#].*)?$/, '');

export type Outcome<T> =
  | { readonly state: 'idle' | 'waiting' }
  | { readonly state: 'done'; readonly value: T }
  | { readonly state: 'failed'; readonly error: unknown };

export type Caller<T> = (work: (signal: AbortSignal) => Promise<T>) => void;

/** A new call abandons the one before, so that a late reply never stands beside newer inputs. */
export function useCall<T>(): [Outcome<T>, Caller<T>] {
  const [outcome, setOutcome] = useState<Outcome<T>>({ state: 'idle' });
  const latest = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => latest.current?.abort(), []);
  const call: Caller<T> = (work) => {
    latest.current?.abort();
    latest.current = new AbortController();
    const { signal } = latest.current;
    setOutcome({ state: 'waiting' });
    Promise.resolve(signal)
      .then(work)
      .then(
        (value) => signal.aborted || setOutcome({ state: 'done', value }),
        (error: unknown) => signal.aborted || setOutcome({ state: 'failed', error }),
      );
  };
  return [outcome, call];
}

/** Calls at once, and again when `key` changes. */
export function useLoaded<T>(work: (signal: AbortSignal) => Promise<T>, key?: unknown): Outcome<T> {
  const [outcome, call] = useCall<T>();
  useEffect(() => call(work), [key]);
  return outcome;
}

export interface Followed<T> {
  /** The last that came, which stays while the next is on its way. */
  readonly outcome: Outcome<T>;
  /** Whether it is for the present key. */
  readonly isCurrent: boolean;
  /** Only if it is current. */
  readonly value: T | undefined;
}

/**
 * Calls again whenever `key` has changed and then rested for `pauseMs`; never while it is undefined. One call is out at
 * a time, since abandoning one costs the service a thread.
 */
export function useFollowed<T>(work: (signal: AbortSignal) => Promise<T>, key: unknown, pauseMs = 0): Followed<T> {
  const [last, setLast] = useState<{ key: unknown; outcome: Outcome<T> }>({
    key: undefined,
    outcome: { state: 'waiting' },
  });
  const [{ line, leaving }] = useState({ line: { end: Promise.resolve() }, leaving: new AbortController() });
  useEffect(() => () => leaving.abort(), []);
  useEffect(() => {
    if (key === undefined) return undefined;
    let isWanted = true;
    const call = async (): Promise<void> => {
      if (!isWanted) return;
      const outcome = await work(leaving.signal).then(
        (value): Outcome<T> => ({ state: 'done', value }),
        (error: unknown): Outcome<T> => ({ state: 'failed', error }),
      );
      if (isWanted) setLast({ key, outcome });
    };
    const timer = setTimeout(
      () => {
        line.end = line.end.then(call);
      },
      last.key === undefined ? 0 : pauseMs,
    );
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key]);
  const { outcome } = last;
  const isCurrent = key !== undefined && last.key === key;
  return { outcome, isCurrent, value: isCurrent && outcome.state === 'done' ? outcome.value : undefined };
}

/** Its value, if it has one. */
export function valueIn<T>(outcome: Outcome<T>): T | undefined {
  return outcome.state === 'done' ? outcome.value : undefined;
}
