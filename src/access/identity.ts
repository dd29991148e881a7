// Who a caller is, however it proved that, and which rulesets are its to reach.
import { RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import { fileOf } from '../formats/sheets/file-names.js';
import type { Right } from '../wire/access.js';

export interface Identity {
  /** Callers with the same key share a rate. */
  readonly key: string;
  readonly name: string;
  readonly tenant: string;
  readonly can: readonly Right[];
  /** Undefined for all. */
  readonly rulesets: readonly string[] | undefined;
  /** Requests a second. */
  readonly rate: number | undefined;
  /** In milliseconds since 1970. */
  readonly expiresAt: number | undefined;
  /** Only for a JWT: the claims that its rights were read from. */
  readonly rightsClaims?: readonly string[];
}

const ofSettings = (name: string, can: Right[]): Identity => ({
  key: name,
  name,
  tenant: '',
  can,
  rulesets: undefined,
  rate: undefined,
  expiresAt: undefined,
});

export const API_CALLER = ofSettings('api-token', ['decide', 'read']);
export const ADMIN_CALLER = ofSettings('admin-token', ['admin']);

/** `*` matches anything. Each part is looked for once, so no pattern is slow. */
function matches(pattern: string, name: string): boolean {
  if (!pattern.includes('*')) return pattern === name;
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop() ?? '';
  let position = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && name.length - last.length >= position;
}

/** By the name alone. A workbook's name stands for its sheets too. A pattern is covered if all that it matches is. */
export function covers({ rulesets }: Identity, name: string): boolean {
  return rulesets === undefined || rulesets.some((pattern) => matches(pattern, name) || matches(pattern, fileOf(name)));
}

/** A session's ruleset is not named, since the caller may not know it. */
export function outOfReach(name?: string): RulewellError {
  return new RulewellError(
    'forbidden',
    `this token may not use ${name === undefined ? "this session's ruleset" : `the ruleset ${quote(name)}`}`,
  );
}

/** What `other` has that `own` has not, in words. `own` is an admin, and so has every right. */
export function excessOf(other: Identity, own: Identity): string | undefined {
  if (own.tenant !== '' && other.tenant !== own.tenant) return 'another tenant';
  if (own.rulesets && !other.rulesets?.every((pattern) => covers(own, pattern))) return 'more rulesets';
  if (own.rate !== undefined && !((other.rate ?? Number.NaN) <= own.rate)) return 'a higher rate';
  return undefined;
}
