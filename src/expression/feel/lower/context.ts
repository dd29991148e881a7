// What lowering one expression needs: its names, and somewhere to report.

import type { DiagnosticCode } from '../../../common/diagnostics.js';
import { hasCode } from '../../../common/errors.js';
import { DEFAULT_LIMITS } from '../../../common/limits.js';
import { keepResidues } from '../../notes.js';
import { Run } from '../../run.js';
import type { Notes } from '../../tree.js';
import { call, type Expr, literal, type Native, noted } from '../../tree.js';
import type { Type } from '../../types.js';
import type { Builtin } from '../library/signature.js';
import type { Conforms } from '../runtime/values.js';
import type { Span, Syntax } from '../syntax.js';

export interface Names {
  /** `name` may have dots in it. */
  find(name: string): Expr | undefined;
  all(): Iterable<string>;
  /** Whether the expression itself defines the name. */
  isLocal?(name: string): boolean;
  /** What a name that nothing defines stands for, when it is read and not called. */
  free?(name: string): Expr | undefined;
}

export interface Lowering {
  readonly names: Names;
  /** Besides the standard ones. */
  readonly functions: ReadonlyMap<string, readonly Builtin[]> | undefined;
  /** Looked up before the standard ones. */
  readonly types?: ReadonlyMap<string, Conforms> | undefined;
  /** What the standard makes null is only a warning. */
  readonly isLenient?: boolean | undefined;
  textOf(span: Span): string;
  report(span: Span, code: DiagnosticCode, message: string): void;
  /** For text that loads, but may not mean what its author thinks. */
  doubt(span: Span, message: string): void;
  /** Lowers a part that is not always computed, so that its doubts are told only when it is. */
  lowerBranch(syntax: Syntax): Expr;
  /** Notes that a name stands for an input or value, so that a trace can show it. */
  mention(span: Span, value: Expr): void;
  lower(syntax: Syntax, inner?: Names): Expr;
}

export function extended(outer: Names, own: ReadonlyMap<string, Expr>): Names {
  return {
    // A local name hides every dotted name that starts with it.
    find: (name) => own.get(name) ?? (own.has(name.split('.')[0] ?? '') ? undefined : outer.find(name)),
    all: () => [...own.keys(), ...outer.all()],
    isLocal: (name) => own.has(name) || outer.isLocal?.(name) === true,
    free: (name) => outer.free?.(name),
  };
}

const residuesOf = (literals: readonly Expr[]): NonNullable<Notes['residues']> =>
  literals.flatMap(({ notes }) => notes?.residues ?? []);

/** A literal that was made of others, and keeps what is known of their fractions. */
export function literalOf(value: unknown, type: Type, parts: readonly Expr[], residues = residuesOf(parts)): Expr {
  return residues.length > 0 ? noted(literal(value, type), { residues }) : literal(value, type);
}

const FOLDING_LIMITS = { ...DEFAULT_LIMITS, work: 2000 };

/** A call, or its value if that is already certain. One that warns or fails is left to do so when it runs. */
export function folded(native: Native, args: readonly Expr[], type: Type): Expr {
  const values = args.flatMap((arg) => (arg.kind === 'literal' ? [arg.value] : []));
  if (values.length < args.length || native.readsClock) return call(native, args, type);
  const run = new Run(0, FOLDING_LIMITS);
  keepResidues(run, residuesOf(args));
  try {
    const value = applyNative(run, native, values);
    return run.warnings ? call(native, args, type) : literalOf(value, type, args, run.residues?.entries());
  } catch (error) {
    if (hasCode(error, 'evaluation_error', 'limit_exceeded')) return call(native, args, type);
    throw error;
  }
}

/** Calls a native as generated code would. */
export function applyNative(run: Run, native: Native, values: readonly unknown[]): unknown {
  if (native.strictIn?.some((position) => values[position] === null)) return null;
  return native.apply(...((native.needsRun ? [run, ...values] : values) as never[]));
}

export function withRun(apply: Native['apply'], ...strictIn: number[]): Native {
  return { apply, needsRun: true, strictIn };
}
