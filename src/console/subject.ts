// The ruleset that a view shows, and the shapes of the replies that the API document leaves open.

import { getOrAdd } from '../common/collections.js';
import type { Explained } from '../wire/analysis.js';
import type { SchemaReply } from '../wire/rulesets.js';
import type { Account } from './account.js';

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

/** What a request to it is made of. */
export interface Shape {
  readonly schema: SchemaReply;
  readonly inputs: readonly Declared[];
  readonly templates: readonly Template[];
}

export interface Subject extends Shape, Account {
  readonly ruleset: string;
}

export function shapeOf(schema: SchemaReply): Shape {
  const { inputs, templates } = schema as unknown as Pick<Shape, 'inputs' | 'templates'>;
  return { schema, inputs, templates };
}

export const labelOf = (ruleset: string): string => ruleset || '(the root)';

export function childrenOf(items: readonly Explained[]): Map<string | null, Explained[]> {
  const children = new Map<string | null, Explained[]>();
  for (const item of items) getOrAdd(children, item.parent, () => []).push(item);
  return children;
}
