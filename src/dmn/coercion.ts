// Holds a value to a declared type. One that does not fit is null, with a warning.

import { quote } from '../common/names.js';
import { folded, withRun } from '../expression/feel/lower/context.js';
import { FeelDate, parseDateTime, parseTemporal } from '../expression/feel/runtime/temporal.js';
import { isList, shown, type Value } from '../expression/feel/runtime/values.js';
import { payingForZones } from '../expression/feel/runtime/zones.js';
import type { Run } from '../expression/run.js';
import { and, choose, compare, type Expr, literal, NOTHING, noted, or, sequence, sharing } from '../expression/tree.js';
import { kindOfType, type Type } from '../expression/types.js';
import { inIso } from './java-times.js';
import type { DmnType } from './types.js';

export const isNull = (value: Expr): Expr => compare('=', value, NOTHING);

/** Null, and a line in the reply. The solver sees only the null. */
export function nullBecause(why: string): Expr {
  return sequence([noted(NOTHING, { doubts: [why] })], NOTHING);
}

function hasShapeOf(type: Type, wanted: DmnType): boolean {
  if (type.kind === 'null' || (wanted.type.kind === 'any' && !wanted.itself)) return true;
  if (type === wanted.type && (wanted.fields || wanted.item)) return true;
  if (type.kind === 'list' && wanted.item) return surelyFits(type.item, wanted.item);
  if (type.kind === 'context' && wanted.fields)
    return [...wanted.fields].every(([key, field]) => {
      const found = type.fields?.get(key);
      return found !== undefined && surelyFits(found, field);
    });
  // Which of the two kinds a duration is shows only in its value.
  return kindOfType(type) === wanted.type.kind && type.kind !== 'duration' && !wanted.itself;
}

function isSurelyAllowed(type: Type, { allowed }: DmnType): boolean {
  const values = type.kind === 'null' ? [] : type.kind === 'string' ? type.values : undefined;
  return allowed.every(({ texts }) => values?.every((value) => texts?.includes(value)) === true);
}

function surelyFits(type: Type, wanted: DmnType): boolean {
  return hasShapeOf(type, wanted) && isSurelyAllowed(type, wanted);
}

/** The standard converts a list of one to its item and back, and a date to its midnight. */
function coerce(run: Run, value: Value, type: DmnType, what: string): Value {
  if (value === null || type.conforms(value, run)) return value;
  const others = [
    ...(isList(value) && value.length === 1 ? value : []),
    ...(type.item ? [[value]] : []),
    ...(value instanceof FeelDate && type.type.kind === 'datetime' ? [parseDateTime(String(value)) ?? null] : []),
  ];
  const converted = others.find((other) => other === null || type.conforms(other, run));
  if (converted !== undefined) return converted;
  const allowed = type.allowed.map(({ text }) => ` (${text})`).join('');
  return run.warn(
    `${what} is ${shown(run, value)}, which is not of the type ${quote(type.name)}${allowed}, so it is null`,
  );
}

const COERCE = withRun(coerce);

/** `what` names the value for the warning. Gives `value` itself where nothing needs checking. */
export function coerced(value: Expr, type: DmnType, what: string): Expr {
  if (!hasShapeOf(value.type, type)) return folded(COERCE, [value, literal(type), literal(what)], type.type);
  if (isSurelyAllowed(value.type, type)) return value;
  // As a condition, which the solver can reason about.
  const refusal = nullBecause(
    `${what} is not among ${type.allowed.map(({ text }) => text).join(' and ')}, so it is null`,
  );
  return sharing(value, (shared) =>
    choose(or([isNull(shared), and(type.allowed.map(({ test }) => test(shared)))]), shared, refusal, type.type),
  );
}

/** Whether `coerced` took the value. */
export function wasTaken(before: Expr, after: Expr): Expr {
  return or([compare('!=', after, NOTHING), isNull(before)]);
}

const READ_AS = withRun((run: Run, value: Value, type: DmnType, what: string) => {
  const isText = typeof value === 'string' && type.type.kind !== 'string';
  const spelt = isText ? payingForZones(run, () => parseTemporal(inIso(value))) : undefined;
  return coerce(run, spelt ?? value, type, what);
});

/** As `coerced`, for a value that may have come from JSON with no type, where a date is text. */
export function readAs(value: Expr, type: DmnType, what: string): Expr {
  return folded(READ_AS, [value, literal(type), literal(what)], type.type);
}
