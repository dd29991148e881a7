// The values of the model being built. Whatever reads only inputs and other values becomes a value itself: a context's
// entry, a call of a knowledge model, a table inside either. So it is computed once and only if needed, and is traced.

import type { Diagnostics } from '../common/diagnostics.js';
import type { ScalarNode } from '../common/document.js';
import { quote } from '../common/names.js';
import type { Position } from '../common/position.js';
import { type FeelScope, type Formula, readFormula } from '../expression/feel/index.js';
import type { Names } from '../expression/feel/lower/context.js';
import { compileExpression, FRAME } from '../expression/generate.js';
import {
  type Binding,
  cellsOf,
  childrenOf,
  type Expr,
  noted,
  read,
  readsClock,
  sequence,
  UNKNOWN,
  type Variable,
  variablesOf,
} from '../expression/tree.js';
import { cellOf, valueNamed } from '../model/assemble.js';
import { definitionOf } from '../model/kinds/expression.js';
import type { Cell, Definition, Input, ModelValue } from '../model/model.js';
import { LONGEST_CHAIN } from '../model/values.js';
import type { DmnFile } from './elements.js';
import { STANDARD_FUNCTIONS } from './standard-functions.js';
import type { DmnType, Types } from './types.js';

export interface Logic extends Definition {
  /** For a table, whose tree is too large to search: what it reads. */
  readonly reads?: readonly Expr[];
}

export function readsOf(logic: Logic): number[] {
  return (logic.reads ?? [logic.expr()]).flatMap((expr) => [...cellsOf(expr)]);
}

/** Expressions and cells that one load may lower. */
export const MOST_ELEMENTS = 2_000_000;

/** What all the models of one load share. */
export interface Library {
  readonly types: Types;
  readonly parserNames: readonly string[];
  readonly parsed: NonNullable<FeelScope['parsed']>;
  /** How many more elements may be lowered. Services and calls lower some of them again. */
  elementsLeft: number;
}

/** A first pass, which finds the inputs that a file does not declare, and the types that its tables give them. */
export interface Survey {
  /** With the index that stands for each, which is below zero. */
  readonly free: Map<string, number>;
  readonly inputAt: Map<number, string>;
  readonly kinds: Map<string, Set<DmnType>>;
  /** The declared inputs that something reads. */
  readonly read: Set<string>;
}

export class Assembly {
  readonly values: ModelValue[] = [];
  /** How many calls have been written out. */
  expansions = 0;
  private readonly heights = new Map<number, number>();
  private readonly lastNumber = new Map<string, number>();

  constructor(
    readonly library: Library,
    readonly inputs: ReadonlyMap<string, Input>,
    /** No inner value takes one of these names. */
    reserved: Iterable<string>,
    readonly diagnostics: Diagnostics,
    readonly survey?: Survey,
  ) {
    for (const name of reserved) this.lastNumber.set(name, 1);
  }

  freshName(wanted: string): string {
    let name = wanted;
    while (this.lastNumber.has(name)) {
      const number = (this.lastNumber.get(wanted) ?? 1) + 1;
      this.lastNumber.set(wanted, number);
      name = `${wanted} (${number})`;
    }
    this.lastNumber.set(name, 1);
    return name;
  }

  /** `name` is reserved or fresh. */
  add(name: string, { file, line, column }: Position, logic: Logic, description?: string): Expr {
    const at = { file, line, column };
    const value = valueNamed(name, this.inputs.size + this.values.length, at, logic, description);
    const cells = readsOf(logic);
    const height = cells.reduce((most, cell) => Math.max(most, this.heights.get(cell) ?? 0), 0) + 1;
    if (height === LONGEST_CHAIN + 1)
      this.diagnostics.error(at, 'limit_exceeded', `${quote(name)} ends a chain of more than ${LONGEST_CHAIN} values`);
    this.heights.set(value.index, height);
    this.values.push(value);
    const { fields, expand } = (logic.reads ? undefined : logic.expr().notes) ?? {};
    return noted(cellOf(value), { ...(fields && { fields }), ...(expand && { expand }) });
  }
}

export interface Scope {
  readonly assembly: Assembly;
  readonly file: DmnFile;
  readonly names: Names;
  /** Of the value being read. */
  readonly name: string;
  /** The same in every call of a knowledge model, where `name` is not. It starts the id of a rule. */
  readonly path: string;
  readonly isShared: boolean;
  /** That the value is declared to have. */
  readonly type?: DmnType | undefined;
}

export function inside(scope: Scope, part: string, names = scope.names): Scope {
  return {
    ...scope,
    names,
    type: undefined,
    name: scope.assembly.freshName(`${scope.name}.${part}`),
    path: `${scope.path}.${part}`,
  };
}

export function feelScopeOf({ assembly, file, names }: Scope): FeelScope {
  const { parserNames, parsed, types } = assembly.library;
  return {
    diagnostics: assembly.diagnostics,
    names,
    parserNames,
    parsed,
    types: types.checksIn(file),
    functions: STANDARD_FUNCTIONS,
    isLenient: true,
    tellsDoubts: true,
  };
}

export function formulaOf(scope: Scope, source: ScalarNode): Formula {
  const formula = readFormula(feelScopeOf(scope), source.text === '' ? { ...source, value: null } : source);
  const { expr } = formula;
  // A constant is folded into whatever uses it, and its doubts must not go with it.
  return expr.kind === 'literal' && expr.notes?.doubts
    ? { ...formula, expr: sequence([expr], { ...expr, notes: {} }) }
    : formula;
}

/** `words` say what it is. */
export function logicOf({ name }: Pick<Scope, 'name'>, words: string, expr: Expr): Logic {
  return definitionOf(name, { text: words, expr, mentions: [] });
}

/** With `change` applied to its value. */
export function mapped(logic: Logic, change: (value: Expr) => Expr): Logic {
  const { computation, reads } = logic;
  if (computation === undefined || reads === undefined) {
    const expr = change(logic.expr());
    return { ...logic, type: expr.type, expr: () => expr };
  }
  const variable: Variable = { name: 'result' };
  const subject = read(variable, logic.type);
  const body = change(subject);
  if (body === subject) return logic;
  let compiled: ReturnType<typeof compileExpression<Cell>> | undefined;
  let whole: Expr | undefined;
  return {
    ...logic,
    type: body.type,
    reads: [...reads, body],
    readsClock: logic.readsClock === true || readsClock(body),
    expr() {
      whole ??= { kind: 'let', bindings: [{ variable, value: logic.expr() }], body, type: body.type };
      return whole;
    },
    computation(run, frame) {
      const result = computation(run, frame);
      compiled ??= compileExpression<Cell>([FRAME, variable], body, 'own');
      return result === UNKNOWN ? result : compiled(run, frame, result);
    },
  };
}

export const isClosed = (expr: Expr): boolean => variablesOf(expr).size === 0;

/** For a part that is used once. */
export function exprOf({ assembly, name }: Scope, at: Position, logic: Logic): Expr {
  return logic.reads ? assembly.add(name, at, logic) : logic.expr();
}

/** Parts that later ones name. Inside a function or a loop they cannot be values, and are local variables. */
export class Block {
  private readonly bindings: Binding[] = [];

  share(scope: Scope, at: Position, logic: Logic): Expr {
    const value = logic.reads ? undefined : logic.expr();
    if (value && childrenOf(value).length === 0 && value.kind !== 'slot' && !value.notes?.doubts) return value;
    if (value === undefined || isClosed(value)) return scope.assembly.add(scope.name, at, logic);
    const variable: Variable = { name: scope.name };
    this.bindings.push({ variable, value });
    return read(variable, value.type);
  }

  close(scope: Scope, at: Position, logic: Logic): Logic {
    const { bindings } = this;
    if (bindings.length === 0) return logic;
    const body = exprOf(scope, at, logic);
    return { ...logicOf(scope, '', { kind: 'let', bindings, body, type: body.type }), text: logic.text };
  }
}
