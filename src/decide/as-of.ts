// The time that a request takes for now.
import { invalidField } from '../common/errors.js';
import { describeJson } from '../common/json.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../expression/feel/runtime/temporal.js';
import { Run } from '../expression/run.js';
import type { Question } from '../wire/evaluate.js';

/** A date is the start of its day, and a time with no zone is in UTC. */
export function runAsOf(run: Run, { as_of }: Pick<Question, 'as_of'>, hasSession = false): Run {
  if (as_of === undefined || as_of === null) return run;
  if (hasSession)
    throw invalidField('as_of', '"as_of" cannot be used with a "session_id", since a session has one clock');
  const moment = typeof as_of === 'string' ? parseDateTime(as_of) : undefined;
  if (moment === undefined)
    throw invalidField(
      'as_of',
      `"as_of" must be a date or an instant such as 2024-01-31T09:00:00Z, not ${describeJson(as_of)}`,
    );
  return new Run(ordinal(moment) / 1000, run.limits, run.startedAt);
}
