// Projects, what was made of them, and guidance.
import { present } from '../common/errors.js';
import { type Queries, toStored } from './database.js';

/** Each is kept as JSON. */
const PARTS = ['name', 'domain', 'sources', 'tests', 'fields'] as const;
export type ProjectParts = Record<(typeof PARTS)[number], unknown>;

export interface ProjectRow extends ProjectParts {
  readonly id: string;
  readonly archived: boolean;
  readonly created_at: Date;
}

export type EntryKind = 'draft' | 'discovery' | 'publication' | 'run';

export interface Entry {
  readonly id: number;
  readonly kind: EntryKind;
  readonly created_at: Date;
  readonly silentSeconds: number;
  readonly content: unknown;
}

const bytesOf = (values: readonly unknown[]): number =>
  values.reduce((sum: number, value) => sum + String(value).length, 0);

function parsed(row: ProjectRow): ProjectRow {
  return {
    ...row,
    ...Object.fromEntries(PARTS.flatMap((part) => (part in row ? [[part, JSON.parse(row[part] as string)]] : []))),
  };
}

/** An id that is there already is a repeat of the same request. */
export async function insertProject(
  database: Queries,
  tenant: string,
  id: string,
  parts: Partial<ProjectParts>,
): Promise<void> {
  const values = [id, toStored(tenant), ...PARTS.map((part) => JSON.stringify(parts[part] ?? null))];
  await database.query(
    `INSERT INTO rulewell_projects (id, tenant, ${PARTS}) VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING`,
    values,
    bytesOf(values),
  );
}

/** Only the parts that are given are written. */
export async function updateProject(
  database: Queries,
  id: string,
  parts: Partial<ProjectParts>,
  archives = false,
): Promise<void> {
  const values = [toStored(id), archives, ...PARTS.map((part) => JSON.stringify(parts[part]))];
  const settings = PARTS.map((part, index) => `${part} = coalesce($${index + 3}, ${part})`);
  await database.query(
    `UPDATE rulewell_projects SET archived = archived OR $2, ${settings} WHERE id = $1`,
    values,
    bytesOf(values),
  );
}

export async function readProject(database: Queries, tenant: string, id: string): Promise<ProjectRow | undefined> {
  const rows = await database.query<ProjectRow>(
    `SELECT id, archived, created_at, ${PARTS} FROM rulewell_projects WHERE id = $1 AND tenant = $2`,
    [toStored(id), toStored(tenant)],
  );
  return rows.map(parsed)[0];
}

/** Without their sources, tests and fields. */
export async function listProjects(database: Queries, tenant: string): Promise<ProjectRow[]> {
  const rows = await database.query<ProjectRow>(
    'SELECT id, archived, created_at, name, domain FROM rulewell_projects WHERE tenant = $1 AND NOT archived ORDER BY created_at DESC, id',
    [toStored(tenant)],
  );
  return rows.map(parsed);
}

export async function appendEntry(
  database: Queries,
  project: string,
  kind: EntryKind,
  content: object,
): Promise<number> {
  const text = JSON.stringify(content);
  const [row] = await database.query<{ id: string }>(
    'INSERT INTO rulewell_project_entries (project, kind, content) VALUES ($1, $2, $3) RETURNING id',
    [project, kind, text],
    text.length,
  );
  return Number(present(row).id);
}

export async function rewriteEntry(database: Queries, id: number, content: object): Promise<void> {
  await database.query('UPDATE rulewell_project_entries SET content = $2, touched_at = now() WHERE id = $1', [
    id,
    JSON.stringify(content),
  ]);
}

/** Oldest first. With `kinds`, only the last that is of one of them. */
export async function readEntries(database: Queries, project: string, kinds?: readonly EntryKind[]): Promise<Entry[]> {
  const rows = await database.query<Entry>(
    `SELECT id, kind, created_at, extract(epoch FROM now() - touched_at)::float8 AS "silentSeconds", content
     FROM rulewell_project_entries WHERE project = $1 AND ($2::text[] IS NULL OR kind = ANY($2)) ORDER BY id DESC LIMIT $3`,
    [project, kinds, kinds && 1],
  );
  return rows.reverse().map((row) => ({ ...row, id: Number(row.id), content: JSON.parse(row.content as string) }));
}

/** An owner is as `scoped` gives it. */
export async function insertGuidance(database: Queries, id: string, owner: string, content: object): Promise<void> {
  await database.query(
    'INSERT INTO rulewell_guidance (id, owner, content) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
    [id, owner, JSON.stringify(content)],
  );
}

export async function readGuidance(
  database: Queries,
  owners: readonly string[],
): Promise<{ id: string; created_at: Date; content: object }[]> {
  const rows = await database.query<{ id: string; created_at: Date; content: string }>(
    'SELECT id, created_at, content FROM rulewell_guidance WHERE owner = ANY($1) ORDER BY created_at, id',
    [owners],
  );
  return rows.map((row) => ({ ...row, content: JSON.parse(row.content) }));
}
