// When a fact happened, for a template whose `time` names a slot.
import { hasCode } from '../../common/errors.js';
import { parseDateTime } from '../../expression/feel/runtime/temporal.js';
import type { Run } from '../../expression/run.js';
import type { Fact } from '../program.js';
import { describeSlot, type NewFact } from '../template.js';

/** A sender's clock may be this far ahead of ours, and its events still count at once. */
const SKEW_SECONDS = 5;

/** Since 1970. A time with no zone is in UTC, and a date is its midnight. */
export function secondsOf(text: string): number | undefined {
  try {
    const instant = parseDateTime(text);
    return instant && instant.midnight + instant.time.seconds;
  } catch (error) {
    if (hasCode(error, 'evaluation_error')) return undefined;
    throw error;
  }
}

/** Undefined if it gives none. A number that is left out is kept as 0. */
export function eventTimeOf({ template: { time }, values }: NewFact): number | undefined {
  if (time === undefined) return undefined;
  const value = values[time.index];
  if (typeof value === 'string') return secondsOf(value);
  return typeof value === 'number' && (value !== 0 || time.mustBeGiven) ? value : undefined;
}

/** What `ttl` and `within` count from. */
export function timeOf(fact: Fact): number {
  return eventTimeOf(fact) ?? fact.assertedAt;
}

export function hasCome(time: number, now: number): boolean {
  return time <= now + SKEW_SECONDS;
}

/** Whether it has yet to happen, and so is in no window. */
export function isAhead(fact: Fact, now: number): boolean {
  return fact.template.time !== undefined && !hasCome(timeOf(fact), Math.max(now, fact.assertedAt));
}

export function warnOfOddTime(run: Run, content: NewFact): void {
  const { template } = content;
  if (template.time === undefined || (template.ttl === undefined && template.windows.length === 0)) return;
  const [time, slot] = [eventTimeOf(content), describeSlot(template, template.time)];
  if (time === undefined) run.warn(`${slot} gives no time, so the fact counts from its arrival`);
  else if (!hasCome(time, run.now)) {
    const unit = template.time.rich?.name === 'datetime' ? '' : '; a Unix time is in seconds';
    run.warn(`${slot} is in the future, so "within" and "ttl" count only from then${unit}`);
  }
}
