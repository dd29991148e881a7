// The one solver: turns the tree into a decision diagram over whatever is free.
//
// Conditions on one free thing and constants are exact. Anything else becomes a term of its own, which may take any
// value. That can only hide that two outcomes are the same; it never makes two different ones look alike. What the terms
// have to do with each other is for `arithmetic`.

import { getOrAdd, once } from '../../common/collections.js';
import { hasCode } from '../../common/errors.js';
import { type Declared, fits, SUBJECT } from '../../expression/declared/declared.js';
import { applyNative } from '../../expression/feel/lower/context.js';
import { type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import { compileExpression, FRAME } from '../../expression/generate.js';
import { Run } from '../../expression/run.js';
import {
  cellsOf,
  type Expr,
  type Native,
  readsClock,
  type SlotExpr,
  type Variable,
  variablesOf,
} from '../../expression/tree.js';
import { ANY, type Type } from '../../expression/types.js';
import { Arithmetic } from '../arithmetic/arithmetic.js';
import { ANYWHERE, Diagrams, NONE, type Node, type Term, TOO_HARD, WORK_PER_STEP } from './diagram.js';
import { Line, LOWEST, NULL_POSITION, type Stretch } from './line.js';
import { Terms } from './terms.js';

export interface SolverOptions {
  readonly steps: number;
  /** Whether the time is that of `run`, or may be any. */
  readonly knowsClock: boolean;
  /** A whole number with no more values than this is tried at each, which makes arithmetic on it exact. */
  readonly mostEnumerated?: number;
}

const LIST: Native = { apply: (...items: unknown[]) => items, name: 'list' };

export abstract class Solver {
  readonly diagrams: Diagrams;
  readonly terms: Terms;
  /** Its warnings are nobody's. */
  protected readonly run: Run;
  private known = new Map<Expr, Node>();
  private readonly bound = new Map<Variable, Node>();
  private readonly connectives: Record<'and' | 'or', (a: Node, b: Node) => Node>;

  constructor(
    run: Run,
    private readonly options: SolverOptions,
  ) {
    this.run = new Run(run.now, run.limits);
    this.diagrams = new Diagrams(options.steps);
    this.terms = new Terms(this.diagrams);
    const { yes, no, neither } = this.terms;
    const connective = (decisive: Node, neutral: Node): ((a: Node, b: Node) => Node) =>
      this.diagrams.operation((a, b) => {
        if (a === decisive || b === decisive) return decisive;
        return a === neutral || a === b ? b : b === neutral ? a : a.axis || b.axis ? undefined : neither;
      });
    this.connectives = { and: connective(no, yes), or: connective(yes, no) };
  }

  /** For diagrams that were made here and may have moved on to another store, which has so many steps. */
  arithmeticIn(diagrams: Diagrams, steps: number): Arithmetic {
    return new Arithmetic(this.run, this.terms, diagrams, steps);
  }

  readonly arithmetic = once(() => this.arithmeticIn(this.diagrams, this.options.steps));

  /** What a cell or a fact's slot stands for. */
  protected abstract free(expr: Extract<Expr, { kind: 'cell' | 'slot' }>): Node;

  /** Something that may be any value of its declared type. */
  protected variable(
    source: number,
    type: Type,
    declared: Declared | undefined,
    isNullable = declared?.isOptional ?? false,
  ): Node {
    return this.withinDomain(
      this.diagrams.leaf({ term: { type, sources: new Set([source]), source, declared, isNullable } }),
    );
  }

  private withinDomain(leaf: Node): Node {
    const { term } = leaf;
    if (term === undefined) return leaf;
    const { declared } = term;
    const isNew = term.axis === undefined;
    const axis = this.terms.axisOf(
      term,
      (value) => !declared || fits(this.run, declared, valueToJson(this.run, value)),
    );
    const condition = declared?.domain?.condition;
    if (isNew && condition && axis.scale !== 'listed') {
      const domain = this.apart(SUBJECT, leaf, () => this.region(condition));
      const valid = domain.children.flatMap((child, index): Stretch[] =>
        child === NONE ? [] : [domain.stretchOf(index)],
      );
      const proper = valid.map(([start, end]): Stretch => [Math.max(start, LOWEST), end]);
      if (domain.axis === axis && !declared.pattern && domain.children.every((child) => !child.axis))
        axis.isRestricted = false;
      if (domain.axis === axis)
        axis.line = new Line(term.isNullable ? [[NULL_POSITION, LOWEST], ...proper] : proper, axis.line.isWhole);
    }
    const positions =
      axis.scale === 'named'
        ? undefined
        : axis.line.enumerate(axis.scale === 'listed' ? Number.POSITIVE_INFINITY : (this.options.mostEnumerated ?? 1));
    return positions
      ? this.diagrams.pieces(
          axis,
          positions.map((position) => [position, this.terms.constant(axis.valueAt(position))]),
        )
      : leaf;
  }

  /** For a tree that is met with more than one meaning of a variable, so that nothing of it may be remembered. */
  protected apart(variable: Variable, meaning: Node, build: () => Node): Node {
    const { known } = this;
    this.known = new Map();
    this.bound.set(variable, meaning);
    try {
      return build();
    } finally {
      this.known = known;
    }
  }

  /** Where the condition is true, and `NONE` elsewhere. */
  region(condition: Expr): Node {
    return this.diagrams.map(this.truth(condition), (leaf) => (leaf === this.terms.yes ? ANYWHERE : NONE));
  }

  private truth(expr: Expr): Node {
    const node = this.of(expr);
    return ['compare', 'member', 'and', 'or', 'not'].includes(expr.kind)
      ? node
      : this.diagrams.map(node, (leaf) => this.terms.truth(leaf));
  }

  of(expr: Expr): Node {
    return getOrAdd(this.known, expr, () => this.build(expr));
  }

  private build(expr: Expr): Node {
    const { diagrams, terms } = this;
    diagrams.spend(1);
    switch (expr.kind) {
      case 'literal':
        for (const [value, residue] of expr.notes?.residues ?? []) this.run.keepResidue(value, residue);
        return terms.constant(expr.value);
      case 'variable':
        return this.variableNode(expr.variable);
      case 'slot':
        return expr.row.slots ? this.of(expr.row.slots[expr.index] as SlotExpr) : this.free(expr);
      case 'cell':
        return this.free(expr);
      case 'compare':
        return this.overLeaves([expr.left, expr.right], ([a, b]) => terms.compare(expr.operator, a as Node, b as Node));
      case 'member':
        return diagrams.map(this.of(expr.item), ({ term, value }) =>
          term
            ? terms.cases(
                term,
                [...expr.values].map((item) => [item, terms.yes]),
                terms.no,
              )
            : terms.constant(expr.values.has(value as string)),
        );
      case 'and':
      case 'or':
        return this.connect(expr.kind, expr.operands);
      case 'not':
        return diagrams.map(this.truth(expr.operand), (leaf) =>
          leaf === terms.neither ? leaf : terms.constant(!leaf.value),
        );
      case 'if':
        return this.choose(expr);
      case 'let':
        if (expr.bindings.some(({ value, variable }) => variablesOf(value).has(variable))) return this.opaque(expr);
        for (const { variable, value } of expr.bindings) this.bound.set(variable, this.of(value));
        return this.of(expr.body);
      case 'sequence':
        return expr.steps.map((step) => this.of(step)).at(-1) ?? terms.neither;
      case 'list':
        return this.overLeaves(expr.items, (args) => this.call(LIST, args, expr.type));
      case 'call':
        return this.overLeaves(expr.args, (args) => this.call(expr.native, args, expr.type));
      case 'loop':
      case 'each':
      case 'function':
        return this.opaque(expr);
      case 'assign':
      case 'return':
        throw TOO_HARD;
    }
  }

  private variableNode(variable: Variable): Node {
    return this.bound.get(variable) ?? this.terms.derived(variable, [], { type: ANY, isNullable: true });
  }

  private overLeaves(parts: readonly Expr[], combine: (leaves: readonly Node[]) => Node): Node {
    return this.diagrams.map(this.diagrams.together(parts.map((part) => this.of(part))), ({ tuple = [] }) =>
      combine(tuple),
    );
  }

  private connect(kind: 'and' | 'or', operands: readonly Expr[]): Node {
    const [decisive, neutral] = kind === 'and' ? [this.terms.no, this.terms.yes] : [this.terms.yes, this.terms.no];
    const parts: Node[] = [];
    for (const operand of operands) if (parts.at(-1) !== decisive) parts.push(this.truth(operand));
    return parts.at(-1) === decisive ? decisive : this.diagrams.fold(parts, neutral, this.connectives[kind]);
  }

  private choose({ arms, otherwise }: Extract<Expr, { kind: 'if' }>): Node {
    const parts: Node[] = [];
    for (const { condition, result } of arms) {
      const region = this.region(condition);
      if (region !== NONE) parts.push(this.diagrams.within(region, this.of(result)));
      if (!region.isPartial) return this.diagrams.firstOf(parts);
    }
    return this.diagrams.firstOf([...parts, this.of(otherwise)]);
  }

  /** Undefined if it fails, which is then left for a real evaluation to report. */
  protected attempt(compute: () => unknown): Node | undefined {
    const { run } = this;
    run.work = Math.min(run.limits.work, this.diagrams.steps * WORK_PER_STEP);
    const before = run.work;
    try {
      return this.terms.constant(compute());
    } catch (error) {
      if (hasCode(error, 'evaluation_error', 'limit_exceeded')) return undefined;
      throw error;
    } finally {
      this.diagrams.spend((before - run.work) / WORK_PER_STEP);
    }
  }

  private call(native: Native, args: readonly Node[], type: Type): Node {
    const { terms } = this;
    if (native.strictIn?.some((position) => args[position] === terms.neither)) return terms.neither;
    const isCertain = args.every((arg) => arg.isConstant) && (this.options.knowsClock || !native.readsClock);
    const value = isCertain
      ? this.attempt(() =>
          applyNative(
            this.run,
            native,
            args.map((arg) => arg.value),
          ),
        )
      : undefined;
    if (value) return value;
    const [base, key] = [args[0]?.term, args[1]?.value];
    const made = native.role === 'field' && base?.call?.native.role === 'context' ? base.call.args : undefined;
    if (made?.[0]) return made[(made[0].value as string[]).indexOf(key as string) + 1 || made.length] ?? terms.neither;
    const declared = native.role === 'field' ? base?.declared?.fields?.get(key as string) : undefined;
    const isDayOf = native.role === 'numeric-view' && base?.type.kind === 'datetime' && type.kind === 'date';
    const isSpelling = native.role === 'spelling' && base?.type.kind === 'string';
    const isKeptDate = native.role === 'decoding' && type.kind === 'date';
    const rest: Omit<Term, 'sources'> = {
      type,
      declared,
      isNullable:
        declared || native.role === 'ordinal' || isDayOf || isSpelling || isKeptDate
          ? base?.isNullable === true || declared?.isOptional === true
          : true,
      readsClock: native.readsClock === true && !this.options.knowsClock,
      source: native.role === 'numeric-view' || native.role === 'spelling' || isKeptDate ? base?.source : undefined,
      call: { native, args },
    };
    const leaf = terms.derived(native.apply, args, rest);
    if (native.name === '=') return terms.truth(leaf);
    return declared ? this.withinDomain(leaf) : leaf;
  }

  /** Equal for trees that compute the same from their free parts, even in two versions of a model. */
  private shapeOf(expr: Expr, cells: readonly number[]): string {
    const variables = new Map<unknown, number>();
    return JSON.stringify(expr, (key, part) => {
      if (key === 'type' || key === 'notes') return undefined;
      if (key === 'native') return this.terms.identity(part.apply);
      if (key === 'variable' || key === 'row' || key === 'results')
        return part && getOrAdd(variables, part, () => variables.size);
      if (key === 'parameters')
        return part.map((parameter: Variable) => getOrAdd(variables, parameter, () => variables.size));
      if (part?.kind === 'cell') return `cell ${cells.indexOf(part.index)}`;
      return part?.kind === 'literal'
        ? `literal ${this.terms.constant(part.value).id}`
        : part instanceof Set
          ? [...part]
          : part;
    });
  }

  /** The solver does not look inside loops and functions. */
  private opaque(expr: Expr): Node {
    const [cells, variables] = [[...cellsOf(expr)], [...variablesOf(expr)]];
    const parts = [
      ...cells.map((index) => this.free({ kind: 'cell', index, type: ANY })),
      ...variables.map((variable) => this.variableNode(variable)),
    ];
    const usesClock = readsClock(expr) && !this.options.knowsClock;
    const evaluate = (): unknown => {
      const frame = { cells: [] as Value[] };
      for (const [position, index] of cells.entries()) frame.cells[index] = parts[position]?.value as Value;
      return compileExpression([FRAME, ...variables], expr)(
        this.run,
        frame,
        ...parts.slice(cells.length).map(({ value }) => value),
      );
    };
    const value = parts.every((part) => part.isConstant) && !usesClock ? this.attempt(evaluate) : undefined;
    return (
      value ??
      this.terms.derived(this.shapeOf(expr, cells), parts, { type: expr.type, isNullable: true, readsClock: usesClock })
    );
  }
}
