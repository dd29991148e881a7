// A request with too many values to parse on the event loop. There it is only an outline, and its bytes go to a thread.
import { isObject } from '../common/json.js';
import { type Limits, limitExceeded, NO_LIMITS } from '../common/limits.js';
import { parseJson } from './json.js';

export interface Bulk {
  /** They have passed the route's schema. */
  readonly bytes: Uint8Array;
  /** For an idempotency key. */
  readonly requestHash: string | undefined;
}

/** A key that no JSON can have, that a spread copies, and that does not cross to a thread. */
const BULK = Symbol('bulk');
const MOST_OUTLINED_KEYS = 10_000;

export function bulkOf(request: unknown): Bulk | undefined {
  return (request as { [BULK]?: Bulk } | undefined)?.[BULK];
}

export function isBulky(request: unknown): boolean {
  return bulkOf(request) !== undefined;
}

export function withBulk(outline: object, bulk: Bulk): object {
  return { ...outline, [BULK]: bulk };
}

/** The request again, on a thread. */
export function filledIn<Request>(outline: Request, bytes: Uint8Array | undefined): Request {
  return bytes ? { ...outline, ...(parseJson(bytes, NO_LIMITS) as object) } : outline;
}

/** What the event loop may read of it: the `known` keys, with its files whole, and nothing in its lists. */
export function outlineOf(request: Record<string, unknown>, known: readonly string[], limits: Limits): object {
  let room = MOST_OUTLINED_KEYS;
  const outlined = (json: unknown): unknown => {
    if (!isObject(json)) return Array.isArray(json) ? [] : json;
    const keys = Object.keys(json).slice(0, Math.max(room, 0));
    room -= keys.length;
    return Object.fromEntries(keys.map((key) => [key, outlined(json[key])]));
  };
  const files = known.includes('files') ? request.files : undefined;
  if (isObject(files) && Object.keys(files).length > limits.rulesetFiles) throw limitExceeded(limits, 'rulesetFiles');
  // A simulation's distributions name files that the event loop must fetch, so they get the room first.
  const first = known.includes('distributions') ? { distributions: outlined(request.distributions) } : {};
  const members = known.map((key) => [key, key === 'files' ? files : outlined(request[key])]);
  // A batch is charged by its length.
  const batch = known.includes('requests')
    ? { requests: new Array(Math.min((request.requests as unknown[]).length, limits.batchRequests + 1)) }
    : {};
  return { ...Object.fromEntries(members), ...first, ...batch };
}
