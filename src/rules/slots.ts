// Slots whose type is declared as an input's is.
//
// A fact holds only primitives, which compare, hash and store simply. Dates are kept as their ISO text, and lists and
// objects as JSON text.
import { isObject, type Json } from '../common/json.js';
import { momentKey } from '../expression/clips/moments.js';
import { accepted, type Declared } from '../expression/declared/declared.js';
import { parseTemporal } from '../expression/feel/runtime/temporal.js';
import { type Value, valueToJson } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import {
  call,
  type Expr,
  literal,
  type Native,
  type Primitive,
  slot as slotExpr,
  type Variable,
} from '../expression/tree.js';
import type { Type } from '../expression/types.js';

export function isCompound({ name }: Declared): boolean {
  return name === 'list' || name === 'object' || name === 'any';
}

export function isTemporal({ name }: Declared): boolean {
  return name === 'date' || name === 'datetime' || name === 'duration';
}

export function encoded(run: Run, declared: Declared, value: Value): Primitive {
  const json = valueToJson(run, value);
  return isCompound(declared) && json !== null ? JSON.stringify(json) : (json as Primitive);
}

export function decodedJson(declared: Declared | undefined, kept: Primitive): Json {
  return declared && typeof kept === 'string' && isCompound(declared) ? JSON.parse(kept) : kept;
}

function holdsInstants({ name, items, fields }: Declared): boolean {
  return name === 'datetime' || [...(items ? [items] : (fields?.values() ?? []))].some(holdsInstants);
}

function respelt(declared: Declared | undefined, json: unknown): unknown {
  if (Array.isArray(json)) return json.map((item) => respelt(declared?.items, item));
  if (isObject(json))
    return { is: Object.entries(json).map(([key, item]) => [key, respelt(declared?.fields?.get(key), item)]) };
  return declared?.name === 'datetime' && typeof json === 'string' ? momentKey(json) : json;
}

/** For a type whose equal values can be kept as different text: what they have in common. */
export function keyerOf(declared: Declared): ((kept: string) => string) | undefined {
  if (!holdsInstants(declared)) return undefined;
  return isCompound(declared) ? (kept) => JSON.stringify(respelt(declared, JSON.parse(kept))) : momentKey;
}

function decodeCompound(run: Run, text: string, declared: Declared): Value {
  run.spend(text.length >> 2);
  return accepted(run, declared, 'a slot', JSON.parse(text));
}

const DECODE_TEMPORAL: Native = { apply: parseTemporal, strictIn: [0], role: 'decoding' };
const DECODE_COMPOUND: Native = { apply: decodeCompound, needsRun: true, strictIn: [0] };

/** The lists of two facts never line up, even if they share a template. */
function ownedBy(name: string, type: Type): Type {
  if (type.kind === 'list') return { ...type, item: ownedBy(name, type.item), dimension: `${name}.${type.dimension}` };
  return type.kind === 'context' && type.fields
    ? { ...type, fields: new Map([...type.fields].map(([key, inner]) => [key, ownedBy(name, inner)])) }
    : type;
}

export function slotInFeel(
  row: Variable,
  { index, type, rich }: { index: number; type: Type; rich: Declared | undefined },
): Expr {
  const kept = slotExpr(row, index, type);
  if (rich && isTemporal(rich)) return call(DECODE_TEMPORAL, [kept], rich.type);
  if (rich && isCompound(rich)) return call(DECODE_COMPOUND, [kept, literal(rich)], ownedBy(row.name, rich.type));
  return rich ? slotExpr(row, index, rich.type) : kept;
}
