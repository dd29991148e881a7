// Static types. A value of any type may also be null, unless its source rules that out.

/** What a list runs over. Two lists of one dimension line up item by item. */
export type Dimension = string;

export interface ListType {
  readonly kind: 'list';
  readonly item: Type;
  /** Only a list drawn from an input has one, and only such a list broadcasts. */
  readonly dimension?: Dimension | undefined;
  /** The list is itself an input or a field, so that `= null` asks whether it is there. */
  readonly isDeclared?: boolean;
}

export type Type =
  | { readonly kind: 'any' | 'null' | 'boolean' | 'integer' | 'number' | 'symbol' | 'range' | 'function' }
  | { readonly kind: 'date' | 'time' | 'datetime' | 'duration' }
  /** With `values`, an enum. `advice` says how it could be something else, for a message about a mismatch. */
  | { readonly kind: 'string'; readonly values?: readonly string[]; readonly advice?: string }
  | ListType
  /** Without `fields`, they are not known. */
  | {
      readonly kind: 'context';
      readonly fields?: ReadonlyMap<string, Type>;
      /** For a plain table's row: the result that a name stands for, since `Fee ($)` cannot be written after a dot. */
      readonly headerNamed?: ((name: string) => string | undefined) | undefined;
    };

export const ANY: Type = { kind: 'any' };
export const NULL: Type = { kind: 'null' };
export const BOOLEAN: Type = { kind: 'boolean' };
export const INTEGER: Type = { kind: 'integer' };
export const NUMBER: Type = { kind: 'number' };
export const STRING: Type = { kind: 'string' };
export const SYMBOL: Type = { kind: 'symbol' };
export const DATE: Type = { kind: 'date' };
export const TIME: Type = { kind: 'time' };
export const DATETIME: Type = { kind: 'datetime' };
export const DURATION: Type = { kind: 'duration' };
export const RANGE: Type = { kind: 'range' };
export const FUNCTION: Type = { kind: 'function' };
export const CONTEXT: Type = { kind: 'context' };

/** The kinds that FEEL tells apart. */
export type Kind = Exclude<Type['kind'], 'integer' | 'symbol'>;

export function kindOfType({ kind }: Type): Kind {
  return kind === 'integer' ? 'number' : kind === 'symbol' ? 'string' : kind;
}

export function listType(item: Type, dimension?: Dimension): ListType {
  return { kind: 'list', item, dimension };
}

export function isNumeric(type: Type): boolean {
  return kindOfType(type) === 'number';
}

export function isText(type: Type): boolean {
  return kindOfType(type) === 'string';
}

/** Whether a value of this type could be of that kind, or is only ever null. */
export function mayBe(type: Type, kind: Kind): boolean {
  return type.kind === 'any' || type.kind === 'null' || kindOfType(type) === kind;
}

/** Types can share parts, and so be far larger than the text that made them. */
const DEEPEST_UNIFIED = 6;

/** The narrowest type that holds both. */
export function unify(a: Type, b: Type, depth = 0): Type {
  if (a === b || b.kind === 'null') return a;
  if (a.kind === 'null') return b;
  if (kindOfType(a) !== kindOfType(b) || depth > DEEPEST_UNIFIED) return ANY;
  if (a.kind === 'list' && b.kind === 'list') {
    return listType(unify(a.item, b.item, depth + 1), a.dimension === b.dimension ? a.dimension : undefined);
  }
  if (a.kind === 'context' && b.kind === 'context') {
    if (a.fields === undefined || b.fields === undefined) return CONTEXT;
    const fields = new Map(a.fields);
    for (const [name, type] of b.fields) fields.set(name, unify(fields.get(name) ?? NULL, type, depth + 1));
    return { kind: 'context', fields };
  }
  return isNumeric(a) ? NUMBER : isText(a) ? STRING : a;
}

export function unifyAll(types: readonly Type[]): Type {
  return types.reduce((a, b) => unify(a, b), NULL);
}

export const KIND_WORDS: Record<Kind, string> = {
  any: 'any value',
  null: 'null',
  boolean: 'true or false',
  number: 'a number',
  string: 'text',
  date: 'a date',
  time: 'a time',
  datetime: 'a date and time',
  duration: 'a duration',
  list: 'a list',
  context: 'a context',
  range: 'a range',
  function: 'a function',
};

export function describeType(type: Type): string {
  return KIND_WORDS[kindOfType(type)] + (type.kind === 'string' && type.advice ? ` (${type.advice})` : '');
}
