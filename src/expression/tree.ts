// The typed tree that every condition and calculation is lowered to.

export type Type =
  | { readonly kind: 'any' }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'integer' }
  | { readonly kind: 'number' }
  | { readonly kind: 'string' }
  | { readonly kind: 'symbol' };

export const ANY: Type = { kind: 'any' };
export const BOOLEAN: Type = { kind: 'boolean' };
export const INTEGER: Type = { kind: 'integer' };
export const NUMBER: Type = { kind: 'number' };
export const STRING: Type = { kind: 'string' };
export const SYMBOL: Type = { kind: 'symbol' };

export function isNumeric(type: Type): boolean {
  return type.kind === 'integer' || type.kind === 'number';
}

export function isText(type: Type): boolean {
  return type.kind === 'string' || type.kind === 'symbol';
}

/** Known by identity. Its name is for messages and never reaches generated code. */
export interface Variable {
  readonly name: string;
  /** Supplied by the engine that runs the expression, not named by its author. */
  readonly isAmbient?: boolean;
}

export type Primitive = boolean | number | string | null;
export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

/** A function of ours that generated code calls. */
export interface Native {
  readonly apply: (...args: never[]) => unknown;
  /** Takes the `Run` before its arguments. */
  readonly needsRun?: boolean;
  /** May refuse its arguments, so it must not run earlier than its author placed it. */
  readonly mayFail?: boolean;
}

type Node =
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'variable'; readonly variable: Variable }
  /** One place in an array of values: a slot of a fact. */
  | { readonly kind: 'slot'; readonly row: Variable; readonly index: number }
  /** Between two numbers; or, for `=` and `!=`, any two primitives. */
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Expr; readonly right: Expr }
  | { readonly kind: 'member'; readonly item: Expr; readonly values: ReadonlySet<Primitive> }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expr[] }
  | { readonly kind: 'not'; readonly operand: Expr }
  | { readonly kind: 'if'; readonly condition: Expr; readonly whenTrue: Expr; readonly otherwise: Expr }
  | { readonly kind: 'list'; readonly items: readonly Expr[] }
  | { readonly kind: 'call'; readonly native: Native; readonly args: readonly Expr[] }
  | { readonly kind: 'assign'; readonly variable: Variable; readonly value: Expr }
  | { readonly kind: 'sequence'; readonly steps: readonly Expr[] }
  | { readonly kind: 'return'; readonly value: Expr };

export type Expr = Node & { readonly type: Type };
export type SlotExpr = Extract<Expr, { kind: 'slot' }>;

export function literal(value: unknown, type: Type = ANY): Expr {
  return { kind: 'literal', value, type };
}

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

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
  return { kind: 'if', condition, whenTrue, otherwise, type };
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

export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
    case 'slot':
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
      return [expr.condition, expr.whenTrue, expr.otherwise];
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

/** The variables and rows that an expression reads. */
export function variablesOf(expr: Expr, found = new Set<Variable>()): Set<Variable> {
  if (expr.kind === 'variable') found.add(expr.variable);
  if (expr.kind === 'slot') found.add(expr.row);
  for (const child of childrenOf(expr)) variablesOf(child, found);
  return found;
}

/** The parts that must all hold. */
export function conjunctsOf(expr: Expr): Expr[] {
  return expr.kind === 'and' ? expr.operands.flatMap(conjunctsOf) : [expr];
}
