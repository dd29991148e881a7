// Stored tokens.
import { present } from '../common/errors.js';
import type { Queries } from './database.js';

export interface TokenRow {
  readonly id: string;
  readonly hash: Buffer;
  /** As JSON. */
  readonly rights: string;
  readonly created_at: Date;
}

/** Changes whenever one is made or revoked. */
export async function readTokenStamp(database: Queries): Promise<string> {
  const [row] = await database.query<{ stamp: string }>(
    "SELECT concat_ws(' ', count(*), count(revoked_at), max(created_at), max(revoked_at)) AS stamp FROM rulewell_tokens",
  );
  return present(row).stamp;
}

/** Newest first, without the revoked. */
export function readTokens(database: Queries): Promise<TokenRow[]> {
  return database.query(
    'SELECT id, hash, rights, created_at FROM rulewell_tokens WHERE revoked_at IS NULL ORDER BY created_at DESC, id',
  );
}

export async function insertToken(
  database: Queries,
  { id, hash, rights }: Omit<TokenRow, 'created_at'>,
): Promise<void> {
  await database.query('INSERT INTO rulewell_tokens (id, hash, rights) VALUES ($1, $2, $3)', [id, hash, rights]);
}

export async function markRevoked(database: Queries, id: string): Promise<void> {
  await database.query('UPDATE rulewell_tokens SET revoked_at = now() WHERE id = $1 AND revoked_at IS NULL', [id]);
}
