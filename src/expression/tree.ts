// The typed tree that every condition and calculation is lowered to.
import { quote } from '../common/names.js';
import { ANY, BOOLEAN, NULL, type Type } from './types.js';

/** Known by identity. Its name is for messages and never reaches generated code. */
export interface Variable {
  readonly name: string;
  /** Supplied by the engine that runs the expression, not named by its author. */
  readonly isAmbient?: boolean;
  /** What reads it gives something else each time, as a draw does. */
  readonly isVolatile?: boolean;
  /** For a row that is computed before its conditions run: what each slot holds. */
  readonly slots?: readonly Expr[];
}

export type Primitive = boolean | number | string | null;
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

/** A function of ours that generated code calls. */
export interface Native {
  readonly apply: (...args: never[]) => unknown;
  /** The operator or function of FEEL that it computes, for the solver. */
  readonly name?: string;
  /** The same without its warning, for where the author tests the result for null. */
  readonly applyQuietly?: (...args: never[]) => unknown;
  /** Takes the `Run` before its arguments. */
  readonly needsRun?: boolean;
  /** May refuse its arguments, so it must not run earlier than its author placed it. */
  readonly mayFail?: boolean;
  /** The positions of the arguments that, when null, make the result null without a call. */
  readonly strictIn?: readonly number[];
  readonly readsClock?: boolean;
  /**
   * What the solver and the join planner may assume of it. A view gives the number or date that its argument spells.
   * `hiding` tests whether a filter's item has a field that hides a name from outside.
   */
  readonly role?: 'ordinal' | 'numeric-view' | 'spelling' | 'field' | 'context' | 'decoding' | 'hiding';
}

export interface Binding {
  readonly variable: Variable;
  readonly value: Expr;
}

export interface Arm {
  readonly condition: Expr;
  readonly result: Expr;
}

/** What a model's cell holds when it depends on an input that has not been given. */
export const UNKNOWN: unique symbol = Symbol('unknown');

type Node =
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'variable'; readonly variable: Variable }
  /** One place in an array of values: a slot of a fact. */
  | { readonly kind: 'slot'; readonly row: Variable; readonly index: number }
  /** An input or a value of a model. Reading an unknown one makes unknown all but an `and` or `or` that is settled. */
  | { readonly kind: 'cell'; readonly index: number }
  /** Between two numbers, and null if either is null; or, for `=` and `!=`, whether two primitives are the same. */
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'member'; readonly item: Expr; readonly values: ReadonlySet<Primitive> }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expr[] }
  | { readonly kind: 'not'; readonly operand: Expr }
  /** The result of the first arm whose condition is true. */
  | { readonly kind: 'if'; readonly arms: readonly Arm[]; readonly otherwise: Expr }
  | { readonly kind: 'let'; readonly bindings: readonly Binding[]; readonly body: Expr }
  /** Nested loops over lists; null if one is null. `results` is the list so far. */
  | {
      readonly kind: 'loop';
      readonly mode: 'for' | 'some' | 'every';
      readonly over: readonly Binding[];
      readonly body: Expr;
      readonly results?: Variable;
    }
  /** One loop over lists of one length, side by side. `fixed` is computed once, before it. */
  | {
      readonly kind: 'each';
      readonly over: readonly Binding[];
      readonly fixed: readonly Binding[];
      readonly body: Expr;
    }
  | { readonly kind: 'function'; readonly parameters: readonly Variable[]; readonly body: Expr }
  | { readonly kind: 'list'; readonly items: readonly Expr[] }
  | { readonly kind: 'call'; readonly native: Native; readonly args: readonly Expr[] }
  | { readonly kind: 'assign'; readonly variable: Variable; readonly value: Expr }
  | { readonly kind: 'sequence'; readonly steps: readonly Expr[] }
  | { readonly kind: 'return'; readonly value: Expr };

/** What generated code does beside computing a node. None of it is part of the node's meaning to a solver or an index. */
export interface Notes {
  /** What its author calls it, for a warning that it was null. */
  readonly name?: string;
  /** Null here decides something, so the reply is told the `outcome`. */
  readonly ifNull?: {
    readonly outcome: string;
    /** For a node that makes null false: its twin that does not. */
    readonly exactly?: Expr;
  };
  /** From the load, to be told whenever the node is computed. */
  readonly doubts?: readonly string[];
  /** A call that may warn. Its arguments are parts of the node, and are computed once for both. */
  readonly check?: Extract<Expr, { kind: 'call' }>;
  /** For a context: each field by itself, so that reading one does not compute the others. */
  readonly fields?: ReadonlyMap<string, Expr>;
  /** For a function: its body in the place of a call, where that can be had. An index and the solver see into that. */
  readonly expand?: (args: readonly Expr[], names: readonly string[] | undefined) => Expr | undefined;
  /** Those of the fractions in a literal, as a `Run` keeps them. */
  readonly residues?: readonly (readonly [value: number, residue: number])[];
}

export type Expr = Node & { readonly type: Type; readonly notes?: Notes };
export type SlotExpr = Extract<Expr, { kind: 'slot' }>;

export function noted(expr: Expr, notes: Notes): Expr {
  return { ...expr, notes: { ...expr.notes, ...notes } };
}

/** A condition whose null counts as not true, with a warning. */
export function deciding(condition: Expr, text: string): Expr {
  return noted(condition, { ifNull: { outcome: `${quote(text)} is null, and counts as not true` } });
}

export function literal(value: unknown, type: Type = ANY): Expr {
  return { kind: 'literal', value, type };
}

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);
export const NOTHING = literal(null, NULL);

export function read(variable: Variable, type: Type = ANY): Expr {
  return { kind: 'variable', variable, type };
}

export function slot(row: Variable, index: number, type: Type): SlotExpr {
  return { kind: 'slot', row, index, type };
}

export function compare(operator: Comparison, left: Expr, right: Expr): Expr {
  return { kind: 'compare', operator, left, right, type: BOOLEAN };
}

export function member(item: Expr, values: Iterable<Primitive>): Expr {
  return { kind: 'member', item, values: new Set(values), type: BOOLEAN };
}

function connect(kind: 'and' | 'or', operands: readonly Expr[]): Expr {
  return operands.length === 1 && operands[0] ? operands[0] : { kind, operands, type: BOOLEAN };
}

export function and(operands: readonly Expr[]): Expr {
  return connect('and', operands);
}

export function or(operands: readonly Expr[]): Expr {
  return connect('or', operands);
}

export function not(operand: Expr): Expr {
  return { kind: 'not', operand, type: BOOLEAN };
}

export function choose(condition: Expr, whenTrue: Expr, otherwise: Expr, type: Type): Expr {
  return firstArm([{ condition, result: whenTrue }], otherwise, type);
}

export function firstArm(arms: readonly Arm[], otherwise: Expr, type: Type): Expr {
  return { kind: 'if', arms, otherwise, type };
}

/** False, not null, for anything but true. */
export function isTrue(expr: Expr): Expr {
  return compare('=', expr, TRUE);
}

/** Computes `value` once, however often `use` mentions it. */
export function sharing(value: Expr, use: (shared: Expr) => Expr): Expr {
  if (childrenOf(value).length === 0) return use(value);
  const variable: Variable = { name: 'shared' };
  const body = use(read(variable, value.type));
  return { kind: 'let', bindings: [{ variable, value }], body, type: body.type };
}

export function list(items: readonly Expr[], type: Type = ANY): Expr {
  return { kind: 'list', items, type };
}

export function call(native: Native, args: readonly Expr[], type: Type): Expr {
  return { kind: 'call', native, args, type };
}

export function assign(variable: Variable, value: Expr): Expr {
  return { kind: 'assign', variable, value, type: value.type };
}

/** Runs each step and gives the last one's value. */
export function sequence(first: readonly Expr[], last: Expr): Expr {
  return first.length === 0 ? last : { kind: 'sequence', steps: [...first, last], type: last.type };
}

function bindingsOf(expr: Expr): readonly Binding[] {
  if (expr.kind === 'each') return [...expr.fixed, ...expr.over];
  return expr.kind === 'let' ? expr.bindings : expr.kind === 'loop' ? expr.over : [];
}

export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
    case 'slot':
    case 'cell':
      return [];
    case 'compare':
      return [expr.left, expr.right];
    case 'member':
      return [expr.item];
    case 'and':
    case 'or':
      return expr.operands;
    case 'not':
      return [expr.operand];
    case 'if':
      return [...expr.arms.flatMap(({ condition, result }) => [condition, result]), expr.otherwise];
    case 'let':
    case 'loop':
    case 'each':
      return [...bindingsOf(expr).map(({ value }) => value), expr.body];
    case 'function':
      return [expr.body];
    case 'list':
      return expr.items;
    case 'call':
      return expr.args;
    case 'assign':
    case 'return':
      return [expr.value];
    case 'sequence':
      return expr.steps;
  }
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || childrenOf(expr).some((child) => contains(child, test));
}

export function mayFail(expr: Expr): boolean {
  return contains(expr, (part) => part.kind === 'call' && part.native.mayFail === true);
}

export function readsClock(expr: Expr): boolean {
  return contains(expr, (part) => part.kind === 'call' && part.native.readsClock === true);
}

/** The variables that the node itself gives values to. */
export function boundBy(expr: Expr): readonly Variable[] {
  if (expr.kind === 'function') return expr.parameters;
  const variables = bindingsOf(expr).map(({ variable }) => variable);
  return expr.kind === 'loop' && expr.results ? [...variables, expr.results] : variables;
}

/** The variables and rows that an expression reads and does not itself bind. */
export function variablesOf(expr: Expr, found = new Set<Variable>()): Set<Variable> {
  if (expr.kind === 'variable') found.add(expr.variable);
  if (expr.kind === 'slot') found.add(expr.row);
  for (const child of childrenOf(expr)) variablesOf(child, found);
  for (const variable of boundBy(expr)) found.delete(variable);
  return found;
}

/** In the order written. */
export function cellsOf(expr: Expr, found = new Set<number>()): Set<number> {
  if (expr.kind === 'cell') found.add(expr.index);
  if (expr.kind === 'slot' && expr.row.slots) cellsOf(expr.row.slots[expr.index] ?? NOTHING, found);
  for (const child of childrenOf(expr)) cellsOf(child, found);
  return found;
}

export function sizeOfExpr(expr: Expr): number {
  return childrenOf(expr).reduce((size, child) => size + sizeOfExpr(child), 1);
}

/** The parts that must all hold. */
export function conjunctsOf(expr: Expr): Expr[] {
  return expr.kind === 'and' ? expr.operands.flatMap(conjunctsOf) : [expr];
}

/** What it may end in. */
export function outcomesOf(expr: Expr): Expr[] {
  if (expr.kind === 'if') return [...expr.arms.map(({ result }) => result), expr.otherwise].flatMap(outcomesOf);
  return expr.kind === 'let' ? outcomesOf(expr.body) : [expr];
}
