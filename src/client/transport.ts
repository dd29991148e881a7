// Sends one call, with a time-out and retries.
import { errorFor, RateLimitedError, type RulewellApiError, UnavailableError } from './errors.js';
import { whyUnreached } from './unreached.js';

export interface ClientOptions {
  /** With any prefix that the API is mounted under. */
  readonly url: string;
  readonly token: string;
  /** For each try: 10 seconds by default, and 5 minutes for the calls that reason or simulate. */
  readonly timeoutMs?: number | undefined;
  /** After the first try; 3 by default. */
  readonly retries?: number | undefined;
  /** How long one call may wait in all for the caller's rate, which uses up no retries. A minute by default, or none with no retries. */
  readonly rateWaitMs?: number | undefined;
  /** For the calls that ask a language model, in the place of the service's own key. */
  readonly modelKey?: string | undefined;
  readonly fetch?: typeof fetch | undefined;
}

export interface CallOptions {
  /** For a write. One is made up if this is left out, which covers this client's own retries. */
  readonly idempotencyKey?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface Call extends CallOptions {
  readonly body?: object;
  readonly query?: object;
  readonly sessionId?: string;
  readonly isWrite?: boolean;
  readonly isSlow?: boolean;
  /** To repeat it would cost money or make a second, so it is tried again only if it was turned away. */
  readonly isOnce?: boolean;
  readonly asksModel?: boolean;
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

/** Past this a rate limit is the caller's to deal with. */
const LONGEST_TOLD_PAUSE_MS = 60_000;

function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal?.addEventListener('abort', wake);
  });
}

function randomKey(): string {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

const LONE_SURROGATE = /\p{Cs}/u;
const LOST_IN_A_HEADER = /^ | $|[\p{Cc}\p{Cs}]/u;

function asciiJson(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A header carries bytes, which the service reads as UTF-8. Text that would not arrive whole goes as JSON. */
function headerFor(name: string, text: string): Record<string, string> {
  if (LOST_IN_A_HEADER.test(text)) return { [`${name}-json`]: asciiJson(text) };
  return { [name]: String.fromCharCode(...new TextEncoder().encode(text)) };
}

/** A URL would turn half of a surrogate pair into another character, and so name something else. */
function parameterFor(name: string, text: string): [string, string] {
  if (!LONE_SURROGATE.test(text)) return [name, text];
  if (name === 'session_id') return ['session_id_json', asciiJson(text)];
  throw errorFor(400, { error: 'invalid_request', detail: `"${name}" holds a character that no URL can`, field: name });
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

type Tried = [reply: unknown, error?: RulewellApiError, retryAfterMs?: number];

async function tryOnce(
  options: ClientOptions,
  url: string,
  init: RequestInit,
  { signal, isSlow }: Call,
): Promise<Tried> {
  const timeout = AbortSignal.timeout(options.timeoutMs ?? (isSlow ? 300_000 : 10_000));
  try {
    const response = await (options.fetch ?? fetch)(url, {
      ...init,
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
    });
    const body = parsed(await response.text());
    if (response.ok && body !== undefined) return [body];
    const isOurs = typeof body === 'object' && body !== null && 'detail' in body;
    const foreign = {
      error: 'unavailable',
      detail: `something other than Rulewell answered, with status ${response.status}`,
    };
    return [
      undefined,
      errorFor(response.status, (isOurs ? body : foreign) as RulewellApiError['body']),
      Number(response.headers.get('retry-after')) * 1000,
    ];
  } catch (cause) {
    signal?.throwIfAborted();
    const detail = `${options.url} ${timeout.aborted ? 'did not answer in time' : `could not be reached${whyUnreached(cause)}`}`;
    return [undefined, new UnavailableError(0, { error: 'unavailable', detail }, { cause })];
  }
}

/** So that callers who were turned away together do not come back together. */
const spread = (ms: number): number => ms * (1 + Math.random() / 2);

async function retried(options: ClientOptions, call: Call, attempt: () => Promise<Tried>): Promise<unknown> {
  const { retries = 3, rateWaitMs = retries === 0 ? 0 : LONGEST_TOLD_PAUSE_MS } = options;
  let [failures, waitedMs] = [0, 0];
  let doubt: UnavailableError | undefined;
  for (;;) {
    const [reply, error, retryAfterMs = 0] = await attempt();
    if (error === undefined) return reply;
    if (error instanceof RateLimitedError) {
      // It must not say that nothing was done, if an earlier try may have been carried out.
      if (waitedMs + error.retryAfterMs > rateWaitMs) throw doubt ?? error;
      const pause = Math.min(spread(error.retryAfterMs), rateWaitMs - waitedMs);
      waitedMs += pause;
      await sleep(pause, call.signal);
      continue;
    }
    const isTurnedAway = error.status === 429;
    if (!(error instanceof UnavailableError) || (call.isOnce && !isTurnedAway) || failures >= retries) throw error;
    if (isTurnedAway && retryAfterMs > LONGEST_TOLD_PAUSE_MS) throw error;
    if (!isTurnedAway) doubt = error;
    const pause = spread(Math.max(retryAfterMs || 0, FIRST_PAUSE_MS * 2 ** failures++));
    await sleep(Math.min(pause, Math.max(LONGEST_PAUSE_MS, (isTurnedAway && retryAfterMs) || 0)), call.signal);
  }
}

export async function send<Reply>(options: ClientOptions, route: string, call: Call): Promise<Reply> {
  const [method, path] = route.split(' ');
  const query = new URLSearchParams(
    Object.entries(call.query ?? {})
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => parameterFor(name, String(value))),
  ).toString();
  const headers = {
    authorization: `Bearer ${options.token}`,
    ...(call.asksModel && { prefer: 'respond-async', ...(options.modelKey && { 'x-model-key': options.modelKey }) }),
    ...(call.body && { 'content-type': 'application/json' }),
    ...(call.sessionId !== undefined && headerFor('x-session-id', call.sessionId)),
    // A key that the service cannot honour is sent too, so that it can say so.
    ...((call.isWrite || (call.isOnce && call.idempotencyKey !== undefined)) &&
      headerFor('idempotency-key', call.idempotencyKey ?? randomKey())),
  };
  const url = `${options.url.replace(/\/$/, '')}${path}${query && `?${query}`}`;
  const init = { method, headers, body: call.body && JSON.stringify(call.body) };
  return retried(options, call, () => tryOnce(options, url, init, call)) as Promise<Reply>;
}
