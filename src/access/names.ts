// The names that a token gives, whether stored or a JWT: its own, its tenant's and its rulesets'.
import { hasCode, messageOf } from '../common/errors.js';
import { quote } from '../common/names.js';
import { normalPath } from '../ruleset/files/jail.js';
import { ADMIN_CALLER, API_CALLER } from './identity.js';

function unseenFault(name: string): string | undefined {
  if (name !== name.trim()) return `${quote(name)} starts or ends with a space`;
  return /\p{Cc}/u.test(name) ? `${quote(name)} holds a control character` : undefined;
}

export function callerFault(name: string): string | undefined {
  return [API_CALLER, ADMIN_CALLER].some((caller) => caller.name === name.trim())
    ? `${quote(name)} is what the logs call a token from the settings`
    : undefined;
}

/** A slip would make another tenant, which looks the same and is empty. */
export const tenantFault = unseenFault;

export function patternFault(pattern: string): string | undefined {
  if (pattern === '') return 'the name is empty';
  if (pattern.includes(','))
    return `${quote(pattern)} holds a comma; give each ruleset by itself, or write * for a comma that is part of a name`;
  if (/[^/]@[^/]*$/.test(pattern))
    return `${quote(pattern)} names a version, and a token has all of a ruleset's versions or none; leave it out, or write * for an @ that is part of a name`;
  try {
    normalPath(pattern);
  } catch (error) {
    if (hasCode(error, 'invalid_ruleset_path')) return messageOf(error);
    throw error;
  }
  return unseenFault(pattern);
}

/** Of patterns that have no fault. Undefined for all. */
export function rulesetsOf(patterns: readonly string[]): string[] | undefined {
  const normal = patterns.map(normalPath);
  return normal.includes('*') ? undefined : normal;
}
