// Times that a request gives.

import { invalidField } from '../common/errors.js';
import { quote } from '../common/names.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../expression/feel/runtime/temporal.js';

/** In a query, a plus sign that was not encoded arrives as a space. */
const OFFSET_WITH_SPACE = /(?<=[T ]\d\d:[\d:.]+) (?=\d\d(:?\d\d)?$)/;

/** In milliseconds since 1970. */
export function momentOf(field: string, text: string): number {
  const moment = parseDateTime(text.replace(OFFSET_WITH_SPACE, '+'));
  if (moment) return ordinal(moment);
  throw invalidField(
    field,
    `"${field}" must be a date, or a date and time, in ISO 8601, such as 2030-01-31 or 2030-01-31T17:00:00Z, not ${quote(text)}`,
  );
}
