// The ruleset that a view shows, and the shapes of the replies that the API document leaves open.

import type { RulewellClient } from '../client/index.js';
import { getOrAdd } from '../common/collections.js';
import type { Explained } from '../wire/analysis.js';
import type { SchemaReply } from '../wire/rulesets.js';

/** An input of a model, or a slot of a template. */
export interface Declared {
  readonly name: string;
  readonly type: string;
  readonly values?: readonly (string | number)[];
  readonly allowed_values?: readonly string[] | null;
  readonly domain?: string;
  readonly default?: unknown;
  readonly optional?: boolean;
  readonly required?: boolean;
  readonly question?: string;
  readonly description?: string;
  readonly items?: Omit<Declared, 'name'>;
  readonly fields?: Readonly<Record<string, Omit<Declared, 'name'>>>;
}

export interface Template {
  readonly name: string;
  readonly slots: readonly Declared[];
}

export interface Subject {
  readonly client: RulewellClient;
  readonly ruleset: string;
  readonly schema: SchemaReply;
  readonly inputs: readonly Declared[];
  readonly templates: readonly Template[];
}

export async function openSubject(client: RulewellClient, ruleset: string, signal: AbortSignal): Promise<Subject> {
  const schema = await client.schema({ ruleset }, { signal });
  const { inputs, templates } = schema as unknown as Pick<Subject, 'inputs' | 'templates'>;
  return { client, ruleset, schema, inputs, templates };
}

export async function explanationOf({ client, ruleset }: Subject, signal: AbortSignal): Promise<Explained[]> {
  const pages: Explained[][] = [];
  for (let cursor: string | null = '0'; cursor !== null; ) {
    const page = await client.explain({ ruleset, cursor, limit: '9999' }, { signal });
    pages.push(page.items);
    cursor = page.next_cursor;
  }
  return pages.flat();
}

export function childrenOf(items: readonly Explained[]): Map<string | null, Explained[]> {
  const children = new Map<string | null, Explained[]>();
  for (const item of items) getOrAdd(children, item.parent, () => []).push(item);
  return children;
}
