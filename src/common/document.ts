// A parsed YAML file as plain data with positions, which is what the compilers read.

import { isObject, type Json } from './json.js';
import { type Position, startOf } from './position.js';

export interface ScalarNode extends Position {
  readonly kind: 'scalar';
  readonly value: null | boolean | number | string;
  /** The text as written, without quotes: `1.10` stays "1.10" where text is wanted. */
  readonly text: string;
  readonly style: 'plain' | 'quoted' | 'block';
  /** Whether each character of `text` stands on the first line just as it is. */
  readonly verbatim: boolean;
}

export interface ListNode extends Position {
  readonly kind: 'list';
  readonly items: readonly DocumentNode[];
}

export interface Entry {
  readonly key: ScalarNode;
  readonly value: DocumentNode;
}

export interface MappingNode extends Position {
  readonly kind: 'mapping';
  readonly entries: readonly Entry[];
}

export type DocumentNode = ScalarNode | ListNode | MappingNode;

export function isNull(node: DocumentNode): boolean {
  return node.kind === 'scalar' && node.value === null;
}

export function childOf(node: DocumentNode | undefined, key: string): DocumentNode | undefined {
  return node?.kind === 'mapping' ? node.entries.find((entry) => entry.key.text === key)?.value : undefined;
}

export function keysOf(node: DocumentNode | undefined): string[] {
  return node?.kind === 'mapping' ? node.entries.map((entry) => entry.key.text) : [];
}

/** Where a character of a scalar stands in its file; the scalar's start if escapes or folding hide that. */
export function positionIn(node: ScalarNode, offset: number): Position {
  if (!node.verbatim) return node;
  return { file: node.file, line: node.line, column: node.column + offset + (node.style === 'quoted' ? 1 : 0) };
}

export function toJson(node: DocumentNode): Json {
  switch (node.kind) {
    case 'scalar':
      return node.value;
    case 'list':
      return node.items.map(toJson);
    case 'mapping':
      return Object.fromEntries(node.entries.map(({ key, value }) => [key.text, toJson(value)]));
  }
}

/** JSON from a request, for the readers of ruleset files. */
export function documentOf(json: unknown, file: string): DocumentNode {
  const at = startOf(file);
  if (Array.isArray(json)) return { ...at, kind: 'list', items: json.map((item) => documentOf(item, file)) };
  if (!isObject(json))
    return {
      ...at,
      kind: 'scalar',
      value: json as ScalarNode['value'],
      text: String(json),
      style: 'plain',
      verbatim: false,
    };
  const entries = Object.entries(json).map(([key, value]) => ({
    key: documentOf(key, file) as ScalarNode,
    value: documentOf(value, file),
  }));
  return { ...at, kind: 'mapping', entries };
}

/** Text that stands for something at a place, and is not written there. */
export function sourceAt({ file, line, column }: Position, text: string): ScalarNode {
  return { kind: 'scalar', file, line, column, value: text, text, style: 'plain', verbatim: false };
}
