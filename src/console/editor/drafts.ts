// Unpublished edits, kept in this browser for each caller and ruleset.
import type { Files } from '../../wire/analysis.js';
import type { Account } from '../account.js';

export interface Draft {
  /** The version that was live when it was begun, or null if there was none. */
  readonly base: string | null;
  readonly files: Files;
}

/** Two services may share an origin, under two prefixes. */
const prefixOf = ({ caller: { tenant, name } }: Account): string =>
  `rulewell-draft ${JSON.stringify([location.pathname, tenant, name])} `;

export function draftNames(account: Account): string[] {
  const prefix = prefixOf(account);
  return Object.keys(localStorage).flatMap((key) => (key.startsWith(prefix) ? key.slice(prefix.length) : []));
}

export function keptDraft(account: Account, ruleset: string): Draft | undefined {
  return JSON.parse(localStorage.getItem(prefixOf(account) + ruleset) ?? 'null') ?? undefined;
}

export function dropDraft(account: Account, ruleset: string): void {
  localStorage.removeItem(prefixOf(account) + ruleset);
}

/** False if there is no room. An older draft then goes too, or it would pass for this one after a reload. */
export function keepDraft(account: Account, ruleset: string, draft: Draft): boolean {
  try {
    localStorage.setItem(prefixOf(account) + ruleset, JSON.stringify(draft));
    return true;
  } catch {
    dropDraft(account, ruleset);
    return false;
  }
}

/** Tells of each change that another tab makes to a draft. Returns how to stop. */
export function watchDraft(account: Account, ruleset: string, onChange: () => void): () => void {
  const listen = ({ key }: StorageEvent): void => {
    if (key === prefixOf(account) + ruleset) onChange();
  };
  addEventListener('storage', listen);
  return () => removeEventListener('storage', listen);
}
