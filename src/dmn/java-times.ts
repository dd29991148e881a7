// Times as Java writes them, which is how the callers of other DMN engines send them.
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../expression/feel/runtime/temporal.js';

/** Java leaves out seconds that are zero, and gives both an offset and a zone: `2024-01-31T09:00+01:00[Europe/Berlin]`. */
export function inIso(written: string): string {
  const text = written.replace(/(^|T)(\d\d:\d\d)(?![\d:])/, '$1$2:00');
  const [, local = '', offset, zone] = /^(.{1,40}?)(Z|[-+]\d\d:\d\d)\[([\w/+-]+)\]$/.exec(text) ?? [];
  if (zone === undefined) return text;
  const [fixed, named] = [`${local}${offset}`, `${local}@${zone}`];
  const [a, b] = [parseDateTime(fixed), zone.includes('/') ? parseDateTime(named) : undefined];
  // In the hour that clocks repeat, only the offset says which is meant.
  return a && b && ordinal(a) === ordinal(b) ? named : fixed;
}
