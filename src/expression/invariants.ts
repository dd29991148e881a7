// Finds the parts of a loop's body that are the same in every round, so that each is computed once.
import { getOrAdd } from '../common/collections.js';
import { boundBy, childrenOf, contains, type Expr, type Variable, variablesOf } from './tree.js';

/** A loop, or a function, whose body may run many times. */
export interface Repeat {
  /** Adds code just before it. */
  declare(code: string): void;
}

export interface Invariant {
  /** The outermost repeat in which it does not change. */
  readonly repeat: Repeat;
  /** It is the same only in rounds where none of these is true. */
  readonly unless: readonly Expr[];
}

interface Reads {
  readonly variables: ReadonlySet<Variable>;
  /** In a filter over items of no known shape: the tests of whether an item's field hides a name from outside. */
  readonly hidings: ReadonlyMap<Expr, Variable>;
}

/** With more, testing them in each round would cost what was saved. */
const MOST_HIDINGS = 8;

/** The test, the item and the outer name, if the node chooses between an item's field and that name. */
function hidingIn(expr: Expr): [test: Expr, item: Variable, outer: Expr] | undefined {
  const test = expr.kind === 'if' ? expr.arms[0]?.condition : undefined;
  const item = test?.kind === 'call' && test.native.role === 'hiding' ? test.args[0] : undefined;
  const isHiding = expr.kind === 'if' && expr.otherwise.kind !== 'literal' && item?.kind === 'variable';
  return isHiding && test ? [test, item.variable, expr.otherwise] : undefined;
}

/** A function that reads a loop's results so far sees them grow, so even its calls are never the same twice. */
export function letsResultsEscape({ results, body }: Extract<Expr, { kind: 'loop' }>): boolean {
  return results !== undefined && contains(body, (part) => part.kind === 'function' && variablesOf(part).has(results));
}

export class Invariants {
  /** Those that the code being written is inside, outermost first. */
  private repeats: Repeat[] = [];
  /** How many repeats must be entered to know a variable's value. Those from outside the tree have none. */
  private readonly depths = new Map<Variable, number>();
  private readonly reads = new Map<Expr, Reads>();
  /** How many of the loops around it let their results escape. */
  escapes = 0;

  enter(repeat: Repeat, variables: readonly Variable[]): void {
    this.repeats.push(repeat);
    for (const variable of variables) this.varies(variable);
  }

  leave(count = 1): void {
    this.repeats.length -= count;
  }

  /** It changes in each round of the innermost repeat. */
  varies(variable: Variable): void {
    this.depths.set(variable, this.repeats.length);
  }

  /** It changes only when its value does. */
  follows(variable: Variable, value: Expr): void {
    if (this.repeats.length === 0) return;
    const { variables, hidings } = this.readsOf(value);
    this.depths.set(variable, this.depthOf([...variables, ...hidings.values()].filter((other) => other !== variable)));
  }

  find(expr: Expr): Invariant | undefined {
    if (this.repeats.length === 0 || this.escapes > 0) return undefined;
    if (childrenOf(expr).length === 0 || expr.type.kind === 'function' || hidingIn(expr)) return undefined;
    const { variables, hidings } = this.readsOf(expr);
    const depth = this.depthOf(variables);
    const repeat = this.repeats[depth];
    const unless = repeat ? [...hidings].flatMap(([test, item]) => (this.depthOf([item]) > depth ? [test] : [])) : [];
    return repeat && unless.length <= MOST_HIDINGS ? { repeat, unless } : undefined;
  }

  /** Writes an invariant as if it stood outside the repeats in which it is computed once. */
  outside<T>({ repeat, unless }: Invariant, write: () => T): T {
    const { repeats } = this;
    if (unless.length === 0) this.repeats = repeats.slice(0, repeats.indexOf(repeat));
    const written = write();
    this.repeats = repeats;
    return written;
  }

  private depthOf(variables: Iterable<Variable>): number {
    let depth = 0;
    for (const variable of variables)
      depth = Math.max(depth, variable.isVolatile ? this.repeats.length : (this.depths.get(variable) ?? 0));
    return depth;
  }

  private readsOf(expr: Expr): Reads {
    return getOrAdd(this.reads, expr, () => {
      const [test, item, outer] = hidingIn(expr) ?? [];
      const variables = new Set(expr.kind === 'variable' ? [expr.variable] : expr.kind === 'slot' ? [expr.row] : []);
      const hidings = new Map(test && item ? [[test, item]] : []);
      const own = new Set(boundBy(expr));
      for (const part of outer ? [outer] : childrenOf(expr)) {
        const inner = this.readsOf(part);
        for (const variable of inner.variables) if (!own.has(variable)) variables.add(variable);
        for (const [other, variable] of inner.hidings) if (!own.has(variable)) hidings.set(other, variable);
      }
      return { variables, hidings };
    });
  }
}
