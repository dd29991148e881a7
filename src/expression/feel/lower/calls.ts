// Lowers calls and function definitions.
import { didYouMean, quote } from '../../../common/names.js';
import { call, choose, type Expr, list, literal, type Native, NOTHING, not, read, type Variable } from '../../tree.js';
import { ANY, describeType, FUNCTION, KIND_WORDS, kindOfType, listType, mayBe } from '../../types.js';
import { LIBRARY, UNSUPPORTED_FUNCTIONS } from '../library/index.js';
import { type Builtin, coercionTo, type Parameter } from '../library/signature.js';
import { invoke } from '../runtime/collections.js';
import { FeelFunction } from '../runtime/values.js';
import type { Span, Syntax, SyntaxOf } from '../syntax.js';
import { broadcast, dimensionOf } from './broadcast.js';
import { listOf } from './collections.js';
import { extended, folded, type Lowering, withRun } from './context.js';
import { isInstance } from './instances.js';
import { checkCondition } from './operators.js';

const INVOKE = withRun(invoke);
const FUNCTION_OF: Native = { apply: (names: string[], body: FeelFunction['body']) => new FeelFunction(names, body) };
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
  const { builtin, arranged } = fitting[0];
  const values = builtin.parameters.map((parameter, index) => coerced(cx, syntax, name, parameter, arranged[index]));
  const problem = builtin.check?.(values);
  if (problem) cx.report(syntax, 'invalid_value', problem);
  let type = builtin.result(values.map((value) => value.type));
  // A list made from an input's list still broadcasts, but lines up only with itself.
  if (type.kind === 'list' && args.some((arg) => dimensionOf(arg.type) !== undefined))
    type = listType(type.item, cx.textOf(syntax));
  return builtin.shortcut?.(values) ?? folded(builtin.native, values, type);
}

export function lowerCall(cx: Lowering, syntax: SyntaxOf<'call'>): Expr {
  const { callee, names } = syntax;
  const args = syntax.args.map((arg) => cx.lower(arg));
  if (callee.kind === 'name') {
    const { name } = callee;
    if (name === 'not' && args.length === 1 && (names?.[0] ?? 'negand') === 'negand') {
      return broadcast(cx, syntax, args, ([operand]) => {
        checkCondition(cx, syntax, operand as Expr, 'not');
        return not(operand as Expr);
      });
    }
    const overloads = cx.functions?.get(name) ?? LIBRARY.get(name);
    // An input or value may share a function's name, as `date` and `count` often do.
    const own = overloads && !cx.names.isLocal?.(name) ? undefined : cx.names.find(name);
    if (overloads && own?.type.kind !== 'function') return callBuiltin(cx, syntax, name, overloads, args);
    if (own === undefined && UNSUPPORTED_FUNCTIONS.has(name)) {
      cx.report(callee, 'unsupported', `the function ${quote(name)} is not supported`);
      return FAILED;
    }
    if (own === undefined) {
      const hint =
        didYouMean(name, [...LIBRARY.keys(), ...(cx.functions?.keys() ?? [])]) ||
        (name === 'round' ? '; use "round half up" or "decimal"' : '');
      cx.report(callee, 'unknown_name', `there is no function ${quote(name)}${hint}`);
      return FAILED;
    }
  }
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
