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
