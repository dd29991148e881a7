// Whether a value is of a type: `instance of`, and the types of a function's parameters.
import { didYouMean, quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import type { Expr } from '../../tree.js';
import { BOOLEAN } from '../../types.js';
import { Duration } from '../runtime/temporal.js';
import { type Conforms, Context, FeelFunction, isList, kindOf, Range, type Value } from '../runtime/values.js';
import type { Span, SyntaxOf, TypeSyntax } from '../syntax.js';
import { folded, type Lowering, withRun } from './context.js';

export type { Conforms };

const isKind =
  (kind: string): Conforms =>
  (value) =>
    kindOf(value) === kind;
export const FEEL_TYPES: ReadonlyMap<string, Conforms> = new Map<string, Conforms>([
  ...['boolean', 'number', 'string', 'date', 'time', 'list', 'context', 'function', 'range'].map(
    (kind): [string, Conforms] => [kind, isKind(kind)],
  ),
  ['Any', () => true],
  ['date and time', isKind('datetime')],
  ['days and time duration', (value) => value instanceof Duration && value.unit === 'seconds'],
  ['years and months duration', (value) => value instanceof Duration && value.unit === 'months'],
]);

function checkFor(cx: Lowering, span: Span, { name, item, fields, signature }: TypeSyntax): Conforms {
  const orNull = (type: TypeSyntax): ((value: Value | undefined, run: Run) => boolean) => {
    const check = checkFor(cx, span, type);
    return (value, run) => {
      run.spend(1);
      return value === null || (value !== undefined && check(value, run));
    };
  };
  if (item) {
    const fits = orNull(item);
    if (name === 'range')
      return (value, run) => value instanceof Range && fits(value.start, run) && fits(value.end, run);
    return (value, run) => isList(value) && value.every((part) => fits(part, run));
  }
  if (signature) {
    for (const type of signature) checkFor(cx, span, type);
    return (value) => value instanceof FeelFunction && value.parameters.length === signature.length - 1;
  }
  if (fields) {
    const checks = fields.map(([key, type]) => [key, orNull(type)] as const);
    return (value, run) => value instanceof Context && checks.every(([key, fits]) => fits(value.get(key), run));
  }
  const check = cx.types?.get(name) ?? FEEL_TYPES.get(name);
  if (check === undefined)
    cx.report(
      span,
      'unsupported',
      `the type ${quote(name)} is not supported${didYouMean(name, [...FEEL_TYPES.keys(), ...(cx.types?.keys() ?? [])])}`,
    );
  return check ?? (() => false);
}

export function isInstance(cx: Lowering, span: Span, value: Expr, type: TypeSyntax): Expr {
  const check = checkFor(cx, span, type);
  const test = (run: Run, subject: Value): boolean => subject !== null && check(subject, run);
  return folded(withRun(test), [value], BOOLEAN);
}

function hasTypedSignature({ item, fields = [], signature = [] }: TypeSyntax): boolean {
  const parts = [...(item ? [item] : []), ...fields.map(([, type]) => type)];
  return signature.some(({ name }) => name !== 'Any') || parts.some(hasTypedSignature);
}

const DOUBT_SIGNATURE = withRun((run: Run, conforms: boolean) => {
  if (conforms)
    run.warn('"instance of" counted the parameters of a function, and did not check their types or that of its result');
  return conforms;
});

export function lowerInstance(cx: Lowering, syntax: SyntaxOf<'instance'>): Expr {
  const test = isInstance(cx, syntax, cx.lower(syntax.subject), syntax.type);
  return hasTypedSignature(syntax.type) ? folded(DOUBT_SIGNATURE, [test], BOOLEAN) : test;
}
