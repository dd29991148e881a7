// How a built-in function is described.
import type { Run } from '../../run.js';
import type { Expr, Native } from '../../tree.js';
import { KIND_WORDS, type Kind, type Type } from '../../types.js';
import { describeValue, isList, kindOf, type Value } from '../runtime/values.js';

export interface Parameter {
  readonly name: string;
  readonly kinds: readonly Kind[];
  /** For a list whose items must be of one kind. The function itself checks them at run time. */
  readonly itemKind: Kind | undefined;
  readonly isOptional: boolean;
  /** The remaining arguments become one list: always, or only when there are several. */
  readonly gathers: 'always' | 'several' | undefined;
}

export interface Builtin {
  readonly parameters: readonly Parameter[];
  readonly native: Native;
  result(args: readonly Type[]): Type;
  /** What is wrong with arguments that are known at load. */
  check?(args: readonly Expr[]): string | undefined;
  /** Its first argument may name what does not exist, where the scope is lenient. */
  readonly expectsAbsence?: boolean;
  /** A cheaper tree for these arguments, if there is one. */
  shortcut?(args: readonly Expr[]): Expr | undefined;
}

export type Definition = readonly [name: string, builtin: Builtin];

/**
 * `signature` is like `substring(string: string, start: number, length?: number)`. A kind may be `a|b` or `list<a>`;
 * `...` gathers the remaining arguments, and `..` does so when there are several. Null for a parameter makes the result
 * null, unless its kind is `any`, or has `|null`, which counts as leaving it out. One left out arrives as undefined.
 */
export function define(
  signature: string,
  result: Type | Builtin['result'],
  apply: (run: Run, ...args: never[]) => Value,
  more: Partial<Builtin> = {},
): Definition {
  const [name = '', written = ''] = signature.slice(0, -1).split('(');
  const parameters = written
    .split(', ')
    .filter(Boolean)
    .map((text): Parameter => {
      const [, dots, own = '', mark, kinds = '', itemKind] =
        /^(\.*)([^?:]+)(\??): ([^<]+)(?:<(\w+)>)?$/.exec(text) ?? [];
      const gathers = dots === '...' ? 'always' : dots === '..' ? 'several' : undefined;
      return {
        name: own,
        kinds: kinds.split('|') as Kind[],
        itemKind: itemKind as Kind | undefined,
        isOptional: mark === '?',
        gathers,
      };
    });
  const strictIn = parameters.flatMap(({ kinds }, position) => (kinds.includes('any') ? [] : [position]));
  if (apply.name === '') Object.defineProperty(apply, 'name', { value: name });
  const native: Native = { apply, name, needsRun: true, strictIn, readsClock: name === 'now' || name === 'today' };
  return [name, { parameters, native, result: typeof result === 'function' ? result : () => result, ...more }];
}

/** A value stands for the list of it, and a list of one for its item. */
export function coercionTo({ kinds }: Parameter, place: string): Native {
  const apply = (run: Run, value: Value): Value | undefined => {
    if (value === null) return kinds.includes('null') ? undefined : null;
    if (kinds.includes(kindOf(value))) return value;
    if (kinds.includes('list')) return [value];
    const [only] = isList(value) && value.length === 1 ? value : [];
    if (only !== undefined && kinds.includes(kindOf(only))) return only;
    return run.warn(`${place} must be ${KIND_WORDS[kinds[0] ?? 'any']}, not ${describeValue(value)}, so it is null`);
  };
  return { apply, needsRun: true };
}
