// Lowers calls and function definitions.
import { didYouMean, quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import { call, choose, type Expr, list, literal, type Native, NOTHING, not, read, type Variable } from '../../tree.js';
import { ANY, describeType, FUNCTION, KIND_WORDS, kindOfType, listType, mayBe } from '../../types.js';
import { LIBRARY, YIELDING_NAMES } from '../library/index.js';
import { type Builtin, coercionTo, type Parameter } from '../library/signature.js';
import { invoke } from '../runtime/collections.js';
import { FeelFunction } from '../runtime/values.js';
import type { Span, Syntax, SyntaxOf } from '../syntax.js';
import { broadcast, dimensionOf } from './broadcast.js';
import { listOf } from './collections.js';
import { extended, folded, type Lowering, withRun } from './context.js';
import { isInstance } from './instances.js';
import { lowerIfPresent } from './names.js';
import { asLogical } from './operators.js';

const INVOKE = withRun(invoke);
const FUNCTION_OF: Native = { apply: (names: string[], body: FeelFunction['body']) => new FeelFunction(names, body) };
const WARN = withRun((run: Run, text: string) => run.warn(text));
const FAILED: Expr = { ...NOTHING, type: ANY };

/** Each parameter's argument, or undefined if the call does not fit this signature. */
function arrange(
  { parameters }: Builtin,
  args: readonly Expr[],
  names: readonly string[] | undefined,
): (Expr | undefined)[] | undefined {
  const last = parameters.at(-1);
  let given: (Expr | undefined)[] = [...args];
  if (names) {
    if (
      new Set(names).size < names.length ||
      !names.every((name) => parameters.some((parameter) => parameter.name === name))
    )
      return undefined;
    given = parameters.map(({ name }) => args[names.indexOf(name)]);
  } else if (last?.gathers === 'always' || (last?.gathers === 'several' && args.length > 1)) {
    given =
      args.length < parameters.length
        ? []
        : [...args.slice(0, parameters.length - 1), listOf(args.slice(parameters.length - 1))];
  }
  const isComplete = parameters.every(({ isOptional }, index) => isOptional || given[index] !== undefined);
  return isComplete && given.length <= parameters.length ? parameters.map((_, index) => given[index]) : undefined;
}

function fitsKind({ kinds }: Parameter, { type }: Expr): boolean {
  return kinds.some((kind) => kind === 'any' || kind === 'list' || mayBe(type, kind));
}

function coerced(
  cx: Lowering,
  span: SyntaxOf<'call'>,
  name: string,
  parameter: Parameter,
  arg: Expr | undefined,
): Expr {
  if (arg === undefined) return literal(undefined);
  const { kinds, itemKind } = parameter;
  const { type } = arg;
  const item = type.kind === 'list' ? type.item : type;
  // A filter that finds one item may stand for that item.
  const isSingle =
    type.kind === 'list' &&
    span.args.some(({ kind }) => kind === 'filter') &&
    fitsKind(parameter, { ...arg, type: item });
  const place = `${quote(parameter.name)} of ${name}`;
  if (!fitsKind(parameter, arg) && !isSingle) {
    const hint = type.kind === 'list' ? '; use "for" to call it on each item' : '';
    cx.report(
      span,
      'type_mismatch',
      `${place} must be ${kinds.map((kind) => KIND_WORDS[kind]).join(' or ')}, not ${describeType(type)}${hint}`,
    );
  } else if (itemKind && !mayBe(item, itemKind)) {
    const hint = item.kind === 'list' ? '; flatten it first' : '';
    cx.report(
      span,
      'type_mismatch',
      `each item in ${place} must be ${KIND_WORDS[itemKind]}, not ${describeType(item)}${hint}`,
    );
  }
  if (
    cx.isLenient &&
    arg.kind === 'literal' &&
    type.kind === 'null' &&
    !kinds.includes('any') &&
    !kinds.includes('null')
  )
    cx.report(span, 'type_mismatch', `${place} is null, so the result is null`);
  if (kinds.includes('any') || (kinds.includes(kindOfType(type)) && !kinds.includes('null'))) return arg;
  return folded(
    coercionTo(parameter, place),
    [arg],
    kinds.includes('list') && type.kind !== 'any' ? listType(type) : ANY,
  );
}

function callBuiltin(
  cx: Lowering,
  syntax: SyntaxOf<'call'>,
  name: string,
  overloads: readonly Builtin[],
  args: readonly Expr[],
): Expr {
  const fitting = overloads.flatMap((builtin) => {
    const arranged = arrange(builtin, args, syntax.names);
    return arranged ? [{ builtin, arranged }] : [];
  });
  if (fitting[0] === undefined) {
    const forms = overloads.map(
      ({ parameters }) => `${name}(${parameters.map((part) => part.name + (part.isOptional ? '?' : '')).join(', ')})`,
    );
    cx.report(syntax, 'type_mismatch', `the arguments do not fit; write ${forms.join(' or ')}`);
    return FAILED;
  }
  // Two forms may differ only in order, as before(point, range) and before(range, point) do.
  const { builtin, arranged } =
    (syntax.names && fitting.find((form) => form.builtin.parameters[0]?.name === syntax.names?.[0])) ?? fitting[0];
  const values = builtin.parameters.map((parameter, index) => coerced(cx, syntax, name, parameter, arranged[index]));
  if (name === 'count' && syntax.args[0]?.kind === 'compare' && dimensionOf(args[0]?.type ?? ANY) !== undefined)
    cx.doubt(
      syntax,
      `${cx.textOf(syntax)} counts the false answers too; filter the list, as in count(items[price > 5])`,
    );
  const problem = builtin.check?.(values);
  let type = builtin.result(values.map((value) => value.type));
  if (problem) {
    cx.report(syntax, 'invalid_value', problem);
    return call(WARN, [literal(`${problem}, so it is null`)], type);
  }
  // A list made from an input's list still broadcasts, but lines up only with itself.
  if (type.kind === 'list' && args.some((arg) => dimensionOf(arg.type) !== undefined))
    type = listType(type.item, cx.textOf(syntax));
  return builtin.shortcut?.(values) ?? folded(builtin.native, values, type);
}

/** An input or value may share a function's name, as `date` and `count` often do. */
function builtinsFor(cx: Lowering, name: string): readonly Builtin[] | undefined {
  const overloads = cx.functions?.get(name) ?? LIBRARY.get(name);
  if (overloads === undefined) return undefined;
  if (!cx.functions?.has(name) && YIELDING_NAMES.has(name) && [...cx.names.all()].includes(name)) {
    const own = cx.names.find(name);
    return own && mayBe(own.type, 'function') ? undefined : overloads;
  }
  return cx.names.isLocal?.(name) && cx.names.find(name)?.type.kind === 'function' ? undefined : overloads;
}

/** A built-in function that is passed to another, as in `twice(sqrt, 16)`. It takes the parameters that it needs. */
function builtinAsValue(cx: Lowering, arg: Syntax): Expr | undefined {
  if (arg.kind !== 'name') return undefined;
  const builtin = LIBRARY.get(arg.name)?.[0];
  if (builtin === undefined || (cx.names.find(arg.name) ?? cx.names.free?.(arg.name)) !== undefined) return undefined;
  const parameters = builtin.parameters.filter(({ isOptional }) => !isOptional).map(({ name }): Variable => ({ name }));
  const names = parameters.map(({ name }) => name);
  const syntax = { ...arg, kind: 'call', callee: arg, args: [], names } as const;
  return functionOf(
    parameters,
    callBuiltin(
      cx,
      syntax,
      arg.name,
      [builtin],
      parameters.map((variable) => read(variable)),
    ),
  );
}

export function lowerCall(cx: Lowering, syntax: SyntaxOf<'call'>): Expr {
  const { callee, names } = syntax;
  if (callee.kind === 'name') {
    const { name } = callee;
    if (name === 'not' && syntax.args.length === 1 && (names?.[0] ?? 'negand') === 'negand') {
      return broadcast(
        cx,
        syntax,
        syntax.args.map((arg) => cx.lower(arg)),
        ([operand]) => not(asLogical(cx, syntax, operand as Expr, 'not')),
      );
    }
    const overloads = builtinsFor(cx, name);
    if (overloads) {
      const tested = overloads[0]?.expectsAbsence && cx.isLenient ? (names?.indexOf('value') ?? 0) : -1;
      return callBuiltin(
        cx,
        syntax,
        name,
        overloads,
        syntax.args.map((arg, index) => (index === tested ? lowerIfPresent(cx, arg) : cx.lower(arg))),
      );
    }
    if (cx.names.find(name) === undefined) {
      for (const arg of syntax.args) cx.lower(arg);
      const hint =
        didYouMean(name, [...LIBRARY.keys(), ...(cx.functions?.keys() ?? [])]) ||
        (name === 'round' ? '; use "round half up" or "decimal"' : '');
      cx.report(callee, 'unknown_name', `there is no function ${quote(name)}${hint}`);
      return FAILED;
    }
  }
  const args = syntax.args.map((arg) => builtinAsValue(cx, arg) ?? cx.lower(arg));
  const value = cx.lower(callee);
  if (!mayBe(value.type, 'function'))
    cx.report(callee, 'type_mismatch', `${describeType(value.type)} cannot be called`);
  return invocationOf(value, args, names);
}

/** Calls a function value, with its arguments in order or by `names`. */
export function invocationOf(callee: Expr, args: readonly Expr[], names: readonly string[] | undefined): Expr {
  return callee.notes?.expand?.(args, names) ?? call(INVOKE, [callee, list(args), literal(names)], ANY);
}

/** An argument that is not of its parameter's type is null. */
export function lowerFunction(
  cx: Lowering,
  syntax: Span & { parameters: SyntaxOf<'function'>['parameters']; body: Syntax },
): Expr {
  const own = new Map<string, Expr>();
  const parameters = syntax.parameters.map(([name, type]): Variable => {
    const variable: Variable = { name };
    own.set(
      name,
      type ? choose(isInstance(cx, syntax, read(variable), type), read(variable), NOTHING, ANY) : read(variable),
    );
    return variable;
  });
  return functionOf(parameters, cx.lower(syntax.body, extended(cx.names, own)));
}

/** A function value. */
export function functionOf(parameters: readonly Variable[], body: Expr): Expr {
  return call(
    FUNCTION_OF,
    [literal(parameters.map(({ name }) => name)), { kind: 'function', parameters, body, type: FUNCTION }],
    FUNCTION,
  );
}
