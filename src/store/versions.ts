// The files of ruleset versions, stored by their hash.
import type { Ruleset, RulesetFiles } from '../ruleset/load.js';
import { fromStored, type Queries, toStored } from './database.js';

export async function saveVersion(database: Queries, { version, entry, files }: Ruleset): Promise<void> {
  // Renewing the time keeps the sweeper away until the caller has put the version to use.
  const renew = 'UPDATE rulewell_versions SET saved_at = now() WHERE version = $1 RETURNING true';
  if ((await database.query(renew, [version])).length > 0) return;
  const contents = [...files.values()];
  await database.query(
    `WITH made AS (INSERT INTO rulewell_versions (version, entry) VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING version)
     INSERT INTO rulewell_files (version, path, content)
     SELECT version, path, content FROM made, unnest($3::text[], $4::bytea[]) AS f(path, content)`,
    [version, toStored(entry), [...files.keys()].map(toStored), contents],
    contents.reduce((sum, content) => sum + 2 * content.length, 0),
  );
}

/** Keeps the sweeper from it until the transaction ends. Returns whether it is stored. */
export async function holdVersion(transaction: Queries, version: string): Promise<boolean> {
  return (
    (await transaction.query('SELECT FROM rulewell_versions WHERE version = $1 FOR KEY SHARE', [version])).length > 0
  );
}

export async function readVersion(database: Queries, version: string): Promise<RulesetFiles | undefined> {
  const rows = await database.query<{ entry: string; path: string; content: Buffer }>(
    'SELECT entry, path, content FROM rulewell_versions JOIN rulewell_files USING (version) WHERE version = $1',
    [version],
  );
  return (
    rows[0] && {
      entry: fromStored(rows[0].entry),
      files: new Map(rows.map(({ path, content }) => [fromStored(path), content])),
    }
  );
}

/** Saves the version, and keeps it for this long even if no session uses it. */
export async function keepVersion(database: Queries, ruleset: Ruleset, seconds: number): Promise<void> {
  await saveVersion(database, ruleset);
  const sql =
    'UPDATE rulewell_versions SET keep_until = greatest(keep_until, now() + make_interval(secs => $2)) WHERE version = $1';
  await database.query(sql, [ruleset.version, seconds]);
}
