// Reads whether and when a rule is in force: `enabled`, `from` and `until`.
import type { Diagnostics } from '../../common/diagnostics.js';
import type { JsonObject } from '../../common/json.js';
import type { Fields } from '../../common/reader.js';
import { DAY, parseDate } from '../../expression/feel/runtime/temporal.js';
import { secondsOf } from '../engine/event-time.js';
import type { Rule, Term } from '../program.js';

const NEVER: Term = { from: Infinity, until: -Infinity };

function readBound(fields: Fields, key: string, intoDay: number): { text: string; time: number } | undefined {
  return fields.ifValid(key, 'a date, or a date and time, in ISO 8601', (text) => {
    const time = secondsOf(text);
    return time === undefined ? undefined : { text, time: parseDate(text) ? time + intoDay : time };
  });
}

export function readTerm(
  diagnostics: Diagnostics,
  fields: Fields,
): Pick<Rule, 'isEnabled' | 'term'> & { listing: JsonObject } {
  const isEnabled = fields.booleanIfValid('enabled') ?? true;
  const [from, until] = [readBound(fields, 'from', 0), readBound(fields, 'until', DAY)];
  if (from && until && from.time >= until.time)
    diagnostics.warn(
      fields.get('until') ?? fields.node,
      'never_true',
      '"until" is not after "from", so the rule is never in force',
    );
  const dated = (from ?? until) && { from: from?.time ?? -Infinity, until: until?.time ?? Infinity };
  const listing = {
    ...(!isEnabled && { enabled: false }),
    ...(from && { from: from.text }),
    ...(until && { until: until.text }),
  };
  return { isEnabled, term: isEnabled ? dated : NEVER, listing };
}

/** Empty for a rule that has no dates. */
export function describeTerm({ listing: { from, until } }: Rule): string {
  return [from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(' ');
}
