// FEEL text to the tree: what models, rules and the expression route call.
import type { DiagnosticCode, Diagnostics } from '../../common/diagnostics.js';
import { type DocumentNode, positionIn, type ScalarNode } from '../../common/document.js';
import { hasCode } from '../../common/errors.js';
import type { Position } from '../../common/position.js';
import { choose, type Expr, member, NOTHING, not, noted, or, variablesOf } from '../tree.js';
import { ANY, type Type } from '../types.js';
import type { Builtin } from './library/signature.js';
import { extended, type Lowering, type Names } from './lower/context.js';
import { lowerSyntax, simpleLiteral } from './lower/expression.js';
import type { Conforms } from './lower/instances.js';
import { checkCondition, passes } from './lower/operators.js';
import { misreadingsIn } from './misreadings.js';
import { parseFeel } from './parse.js';
import type { Span, Syntax } from './syntax.js';

type Top = 'Expression' | 'UnaryTests';

export interface FeelScope {
  readonly diagnostics: Diagnostics;
  readonly names: Names;
  /** From `namesForParser`. */
  readonly parserNames: readonly string[];
  readonly functions?: ReadonlyMap<string, readonly Builtin[]> | undefined;
  /** Types besides the standard ones, by name. */
  readonly types?: ReadonlyMap<string, Conforms> | undefined;
  /** What the standard makes null is only a warning. */
  readonly isLenient?: boolean;
  /** The expression tells of its own doubts when it is computed. Otherwise they are left for the caller to claim. */
  readonly tellsDoubts?: boolean;
  /** By text, for a source that is lowered more than once. */
  readonly parsed?: Record<Top, Map<string, Syntax>>;
}

export interface Formula {
  readonly text: string;
  readonly expr: Expr;
  /** The names in the text that stand for inputs and values. */
  readonly mentions: readonly (Span & { readonly value: Expr })[];
}

/** Stands for what could not be read, and fits anywhere so that one fault is reported once. */
export const BROKEN: Formula = { text: '', expr: { ...NOTHING, type: ANY }, mentions: [] };

const ALWAYS_ERRORS: readonly DiagnosticCode[] = ['syntax', 'unsupported'];

/** The names of the fields in a type, which an expression may use after a dot. */
export function fieldNames(type: Type): string[] {
  if (type.kind === 'list') return fieldNames(type.item);
  return type.kind === 'context'
    ? [...(type.fields ?? [])].flatMap(([name, inner]) => [name, ...fieldNames(inner)])
    : [];
}

type Doubt = readonly [at: Position, message: string, code?: DiagnosticCode | undefined];

function withDoubts({ diagnostics, tellsDoubts }: FeelScope, expr: Expr, found: readonly Doubt[]): Expr {
  if (found.length === 0) return expr;
  const mark = diagnostics.mark();
  for (const [at, message, code = 'suspicious_text'] of found) diagnostics.doubt(at, code, message);
  return tellsDoubts
    ? noted(expr, { doubts: [...(expr.notes?.doubts ?? []), ...diagnostics.claim(mark, undefined)] })
    : expr;
}

/** A YAML scalar as the value that it is, not as an expression. */
export function plainValue(scope: FeelScope, node: ScalarNode): Expr {
  const misreadings = typeof node.value === 'number' ? misreadingsIn(node.text) : [];
  const value = simpleLiteral(node.value === 0 ? 0 : node.value);
  return withDoubts(
    scope,
    value,
    misreadings.map(({ message }) => [node, message]),
  );
}

function lowerWith(
  scope: FeelScope,
  source: ScalarNode,
  top: Top,
  start: (cx: Lowering, syntax: Syntax) => Expr,
): Formula {
  const { diagnostics } = scope;
  const syntax = scope.parsed?.[top].get(source.text) ?? parseFeel(source, top, scope.parserNames, diagnostics);
  if (syntax === undefined) return BROKEN;
  scope.parsed?.[top].set(source.text, syntax);
  const mentions = new Map<number, Span & { value: Expr }>();
  let untold: (Span & { message: string; code?: DiagnosticCode })[] = misreadingsIn(source.text);
  const telling = (expr: Expr, { from, to }: Span): Expr => {
    const own = untold.filter((doubt) => doubt.from >= from && doubt.from < to);
    if (own.length > 0) untold = untold.filter((doubt) => doubt.from < from || doubt.from >= to);
    return withDoubts(
      scope,
      expr,
      own.map((doubt) => [positionIn(source, doubt.from), doubt.message, doubt.code]),
    );
  };
  const within = (names: Names): Lowering => {
    const cx: Lowering = {
      names,
      functions: scope.functions,
      types: scope.types,
      isLenient: scope.isLenient,
      textOf: ({ from, to }) => source.text.slice(from, to).trim().replace(/\s+/g, ' '),
      report({ from, to }, code, message) {
        if (!scope.isLenient || ALWAYS_ERRORS.includes(code))
          diagnostics.error(positionIn(source, from), code, message);
        else if (scope.tellsDoubts) untold.push({ from, to, message, code });
        else diagnostics.warn(positionIn(source, from), code, message);
      },
      doubt: ({ from, to }, message) => untold.push({ from, to, message }),
      lowerBranch: (inner) => telling(cx.lower(inner), inner),
      mention({ from, to }, value) {
        if (variablesOf(value).size === 0) mentions.set(from, { from, to, value });
      },
      lower: (inner, innerNames) => lowerSyntax(innerNames ? within(innerNames) : cx, inner),
    };
    return cx;
  };
  try {
    const expr = telling(start(within(scope.names), syntax), { from: 0, to: source.text.length });
    return { text: source.text, expr, mentions: [...mentions.values()].sort((a, b) => a.from - b.from) };
  } catch (error) {
    if (error instanceof RangeError) diagnostics.error(source, 'syntax', 'the expression is nested too deeply');
    else if (hasCode(error, 'evaluation_error')) diagnostics.error(source, 'unsupported', error.message);
    else throw error;
    return BROKEN;
  }
}

function asSource({ diagnostics }: FeelScope, node: DocumentNode): ScalarNode | undefined {
  if (node.kind === 'scalar') return node;
  const what = node.kind === 'list' ? '[...] as a list' : '{...} or ": " as a mapping';
  return diagnostics.error(
    node,
    'syntax',
    `an expression is wanted here, and YAML reads ${what}; put it in single quotes`,
  );
}

/** With `conditionOf`, the words for what needs it to be true or false. */
export function readFormula(scope: FeelScope, node: DocumentNode, conditionOf?: string): Formula {
  const source = asSource(scope, node);
  if (source === undefined) return BROKEN;
  if (typeof source.value !== 'string' && (conditionOf === undefined || typeof source.value !== 'number')) {
    return { text: source.text || 'null', expr: plainValue(scope, source), mentions: [] };
  }
  return lowerWith(scope, source, 'Expression', (cx, syntax) => {
    const expr = cx.lower(syntax);
    if (conditionOf !== undefined) checkCondition(cx, syntax, expr, conditionOf);
    return expr;
  });
}

/** Whether `subject` passes unary tests such as `[1..5], > 10`. */
export function readTests(scope: FeelScope, node: DocumentNode, subject: Expr): Formula {
  const source = asSource(scope, node);
  const names = extended(scope.names, new Map([['?', subject]]));
  return source
    ? lowerWith({ ...scope, names }, source, 'UnaryTests', (cx, syntax) => passes(cx, subject, syntax))
    : BROKEN;
}

const CONDITIONS: readonly Syntax['kind'][] = ['compare', 'and', 'or', 'between', 'in', 'instance', 'loop', 'call'];

/** As `readTests`, for a table's cell, where a test may also be a condition of its own such as `age > limit`. */
export function readCell(scope: FeelScope, source: ScalarNode, subject: Expr): Formula {
  const names = extended(scope.names, new Map([['?', subject]]));
  const test = (cx: Lowering, syntax: Syntax): Expr => {
    if (syntax.kind === 'tests') {
      const isAny = or(syntax.tests.map((part) => test(cx, part)));
      return syntax.isNegated ? not(isAny) : isAny;
    }
    const condition =
      subject.type.kind !== 'boolean' && CONDITIONS.includes(syntax.kind) ? cx.lower(syntax) : undefined;
    if (condition?.type.kind !== 'boolean') return passes(cx, subject, syntax);
    if (subject.type.kind !== 'any') return condition;
    return choose(member(subject, [true, false]), passes(cx, subject, syntax), condition, condition.type);
  };
  return lowerWith({ ...scope, names }, source, 'UnaryTests', test);
}
