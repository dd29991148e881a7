// Variables that look like settings and are not.
import { RulewellError } from '../common/errors.js';
import { didYouMean, quote } from '../common/names.js';

export const OIDC_FAMILY = 'RULEWELL_OIDC_';
export const TLS_FAMILY = 'RULEWELL_TLS_';

/** The commands that call a service read it. */
const OF_COMMANDS = 'RULEWELL_URL';

/** Kubernetes sets these in every pod, for each Service whose name starts with `rulewell`. */
function isServiceLink(name: string, value: string): boolean {
  return (
    /_SERVICE_(HOST|PORT(_\w+)?)$|_PORT_\d+_(TCP|UDP|SCTP)(_(PROTO|PORT|ADDR))?$/.test(name) ||
    (name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(value))
  );
}

function hintFor(name: string, known: readonly string[]): string {
  const slip = didYouMean(name, known);
  if (slip !== '') return slip;
  const lastWord = name.slice(name.lastIndexOf('_'));
  const extended = known.filter((setting) => setting.startsWith(`${name}_`) || name.startsWith(`${setting}_`));
  const [only, another] = extended.length > 0 ? extended : known.filter((setting) => setting.endsWith(lastWord));
  return only === undefined || another !== undefined ? '' : `; did you mean ${quote(only)}?`;
}

/**
 * Gives a warning for each. One with a value in a `guarded` family is refused, since to go on without it would serve in
 * the clear, or put callers in the wrong tenant. Values are never repeated, since they may be secrets.
 */
export function judgeUnknown(
  environment: Readonly<Record<string, string | undefined>>,
  known: ReadonlySet<string>,
  guarded: readonly string[],
): string[] {
  const settings = [...known].filter((name) => name.startsWith('RULEWELL_'));
  return Object.entries(environment).flatMap(([name, value]) => {
    if (value === undefined || !name.startsWith('RULEWELL_')) return [];
    if (known.has(name) || name === OF_COMMANDS || isServiceLink(name, value)) return [];
    const family = guarded.find((prefix) => name.startsWith(prefix));
    if (family === undefined || value === '') return `${name} is not a setting${hintFor(name, settings)}`;
    const members = settings.filter((setting) => setting.startsWith(family));
    const hint = hintFor(name, members) || `; there are ${members.join(', ')}`;
    throw new RulewellError('invalid_setting', `${name} is not a setting${hint}`);
  });
}
