// The offsets of named zones. Asking for one takes some 50 microseconds, so answers are kept, and asking is paid for.
import { LRUCache } from 'lru-cache';
import { Temporal } from 'temporal-polyfill';
import type { Run } from '../../run.js';

const HOUR = 3600;
/** No zone leaves an offset and comes back to it within these. */
const SPANS = [4 * 24 * HOUR, 2 * HOUR];
const LOOKUP_COST = 800;

const offsets = new LRUCache<string, number>({ max: 50_000 });
let lookups = 0;

/** NaN if there is no such zone. */
function lookUp(zone: string, instant: number): number {
  const key = `${instant} ${zone}`;
  let offset = offsets.get(key);
  if (offset !== undefined) return offset;
  lookups++;
  try {
    offset = Temporal.Instant.fromEpochMilliseconds(instant * 1000).toZonedDateTimeISO(zone).offsetNanoseconds / 1e9;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    offset = Number.NaN;
  }
  offsets.set(key, offset);
  return offset;
}

export function isZone(zone: string): boolean {
  return !Number.isNaN(lookUp(zone, 0));
}

/** Seconds ahead of UTC, at whole seconds since 1970. */
export function offsetAt(zone: string, instant: number): number {
  for (const span of SPANS) {
    const start = Math.floor(instant / span) * span;
    const offset = lookUp(zone, start);
    if (offset === lookUp(zone, start + span)) return offset;
  }
  return lookUp(zone, instant);
}

/** When a zone's clocks show `local`. Of a time that comes twice, the first; one that is skipped moves forward. */
export function instantOf(zone: string, local: number): number {
  const [earlier, later] = [offsetAt(zone, local - 24 * HOUR), offsetAt(zone, local + 24 * HOUR)];
  const fits = (offset: number): boolean => offsetAt(zone, local - offset) === offset;
  return local - (earlier === later || fits(earlier) || !fits(later) ? earlier : later);
}

/** For one step of work on dates, which may ask for a few offsets. */
export function payingForZones<T>(run: Run, work: () => T): T {
  const before = lookups;
  const result = work();
  run.spend((lookups - before) * LOOKUP_COST);
  return result;
}
