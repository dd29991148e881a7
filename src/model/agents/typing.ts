// The types of properties and events. Nobody declares them, so each is whatever may be put in it.

import { getOrAdd } from '../../common/collections.js';
import type { DocumentNode } from '../../common/document.js';
import { nearMiss } from '../../common/names.js';
import { type Expr, outcomesOf } from '../../expression/tree.js';
import { ANY, CONTEXT, kindOfType, listType, NULL, NUMBER, STRING, type Type } from '../../expression/types.js';
import type { KindDeclaration } from './declarations.js';

/** Types must be finite, and an agent may point to its own kind. Further in, a field is looked up when it is read. */
const DEEPEST = 3;

/** What is kept of a type. An agent is known by its kind alone. */
export type Outline =
  | { readonly agent: number }
  | { readonly item: Outline }
  | { readonly fields: readonly (readonly [string, Outline])[] }
  | { readonly type: Type };

const NOTHING_YET: Outline = { type: NULL };

export function joined(a: Outline, b: Outline): Outline {
  if ('type' in a && a.type.kind === 'null') return b;
  if (('type' in b && b.type.kind === 'null') || JSON.stringify(a) === JSON.stringify(b)) return a;
  if ('item' in a && 'item' in b) return { item: joined(a.item, b.item) };
  if ('fields' in a && 'fields' in b) {
    const fields = new Map(a.fields);
    for (const [name, inner] of b.fields) fields.set(name, joined(fields.get(name) ?? NOTHING_YET, inner));
    return { fields: [...fields] };
  }
  const isContext = (each: Outline): boolean =>
    !('item' in each) && (!('type' in each) || each.type.kind === 'context');
  return { type: isContext(a) && isContext(b) ? CONTEXT : ANY };
}

export class Typing {
  /** By a slot's key. */
  private readonly outlines = new Map<string, Outline>();
  /** The texts that a slot may hold, or null if there is no telling. */
  private readonly texts = new Map<string, Set<string> | null>();
  /** Each kind's `id` has a type of its own, by which the kind is known again after a filter or a sort. */
  private readonly ids: readonly Type[];
  /** Lists that were put where one value was. By the last pass the slot holds anything, and would not show it. */
  readonly misplacedLists = new Set<DocumentNode>();
  hasGrown = false;
  /** Every slot's type is known, so a text that it never holds is a mistake. */
  isSettled = false;

  constructor(
    private readonly kinds: readonly KindDeclaration[],
    /** All that was written. */ private readonly source: string,
  ) {
    this.ids = kinds.map(() => ({ kind: 'integer' }));
  }

  kindOf(type: Type): KindDeclaration | undefined {
    const fields = type.kind === 'context' ? type.fields : undefined;
    const kind = this.kinds[this.ids.indexOf(fields?.get('id') ?? ANY)];
    return kind && [...(fields?.keys() ?? [])].every((key, place) => kind.keys[place] === key) ? kind : undefined;
  }

  private outlineOf(type: Type, depth: number): Outline {
    const kind = this.kindOf(type);
    if (kind) return { agent: kind.index };
    if (depth === DEEPEST && (type.kind === 'list' || type.kind === 'context')) return { type: ANY };
    if (type.kind === 'list') return { item: this.outlineOf(type.item, depth + 1) };
    if (type.kind === 'context' && type.fields && !type.headerNamed)
      return { fields: [...type.fields].map(([name, inner]) => [name, this.outlineOf(inner, depth + 1)]) };
    return { type: { kind: kindOfType(type) } as Type };
  }

  /** `own` is how the slot itself is read, which puts nothing new in it. */
  put(slot: string, value: Expr, isOwn: (expr: Expr) => boolean = () => false): void {
    const before = this.outlines.get(slot) ?? NOTHING_YET;
    const after = joined(before, this.outlineOf(value.type, 0));
    this.hasGrown ||= JSON.stringify(after) !== JSON.stringify(before);
    this.outlines.set(slot, after);
    for (const outcome of outcomesOf(value).filter((each) => !isOwn(each))) {
      const { type } = outcome;
      const listed = outcome.kind === 'literal' ? [outcome.value] : type.kind === 'string' ? type.values : undefined;
      if (listed === undefined) this.texts.set(slot, null);
      for (const text of listed ?? [])
        if (typeof text === 'string' && this.texts.get(slot) !== null)
          getOrAdd(this.texts, slot, () => new Set())?.add(text);
    }
  }

  holdsOne(slot: string): boolean {
    const outline = this.outlines.get(slot) ?? NOTHING_YET;
    return 'type' in outline && !['null', 'any'].includes(outline.type.kind);
  }

  mayHoldAgent(slot: string): boolean {
    return /"agent":|"kind":"(any|context)"/.test(JSON.stringify(this.outlines.get(slot) ?? {}));
  }

  /** For a text that is written only here, and is nearly another that the slot holds: that other. */
  meantBy(slot: string, text: string): string | undefined {
    const others = [...(this.texts.get(slot) ?? [])].filter((other) => other !== text);
    const isLone = this.source.split(/[^\p{L}\p{N}_]+/u).filter((word) => word === text).length === 1;
    return isLone && text.length > 2 && !/\d/.test(text) ? nearMiss(text, others) : undefined;
  }

  /** `isFilled` leaves out the properties that do not exist yet, while the agents are being made. */
  typeOf(slot: string, isFilled: Filled, depth = 0): Type {
    const type = this.expanded(this.outlines.get(slot) ?? NOTHING_YET, isFilled, depth);
    const texts = this.isSettled && type.kind === 'string' ? this.texts.get(slot) : undefined;
    return texts ? { kind: 'string', values: [...texts] } : type.kind === 'string' ? STRING : type;
  }

  agentType(kind: KindDeclaration, isFilled: Filled, depth = 0): Type {
    if (depth >= DEEPEST) return CONTEXT;
    const fields = kind.keys.flatMap((key, place): [string, Type][] => {
      if (place === 0) return [[key, this.ids[kind.index] ?? NUMBER]];
      return isFilled(kind, place) ? [[key, this.typeOf(propertySlot(kind, key), isFilled, depth + 1)]] : [];
    });
    return { kind: 'context', fields: new Map(fields) };
  }

  private expanded(outline: Outline, isFilled: Filled, depth: number): Type {
    if ('type' in outline) return outline.type;
    if ('agent' in outline) return this.agentType(this.kinds[outline.agent] as KindDeclaration, isFilled, depth);
    if ('item' in outline) return listType(this.expanded(outline.item, isFilled, depth));
    const fields = outline.fields.map(([name, inner]) => [name, this.expanded(inner, isFilled, depth)] as const);
    return { kind: 'context', fields: new Map(fields) };
  }
}

export type Filled = (kind: KindDeclaration, place: number) => boolean;
export const ALL_FILLED: Filled = () => true;

export const propertySlot = ({ index }: KindDeclaration, key: string): string => `${index}.${key}`;
export const dataSlot = (event: string, key: string): string => JSON.stringify([event, key]);
export const senderSlot = (event: string): string => JSON.stringify([event]);
