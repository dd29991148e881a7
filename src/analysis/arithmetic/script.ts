// Writes diagrams and their arithmetic in SMT-LIB. Only counters and numbers reach the text.
import { allDefined, getOrAdd } from '../../common/collections.js';
import { before } from '../../common/doubles.js';
import type { Run } from '../../expression/run.js';
import { NONE, type Node, type Term } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';
import type { Terms } from '../solver/terms.js';
import { rounded } from './bounds.js';
import { type Form, type Forms, hasRatio, partsOf, type Relation, type Rounding } from './forms.js';
import { asWritten, floorOf, inSmt, inverse, minus, product, type Rational, rationalOf } from './rationals.js';

export const all = (parts: readonly string[]): string => `(and true ${parts.join(' ')})`;
export const any = (parts: readonly string[]): string => `(or false ${parts.join(' ')})`;
const inInts = (whole: bigint): string => (whole < 0n ? `(- ${-whole})` : `${whole}`);
const floor = (x: string): string => `(to_real (to_int ${x}))`;
const ceiling = (x: string): string => `(- ${floor(`(- ${x})`)})`;
const bySign = (round: (x: string) => string) => (x: string) =>
  `(ite (>= ${x} 0.0) ${round(x)} (- ${round(`(- ${x})`)}))`;
const halfUp = (x: string): string => floor(`(+ ${x} 0.5)`);

const TO_WHOLE: Record<Rounding, (x: string) => string> = {
  floor,
  ceiling,
  'round up': bySign(ceiling),
  'round down': bySign(floor),
  'round half up': bySign(halfUp),
  'round half down': bySign((x) => ceiling(`(- ${x} 0.5)`)),
  decimal: (x) => `(ite (is_int (/ (- ${x} 0.5) 2.0)) (- ${x} 0.5) ${halfUp(x)})`,
};

const unitOf = (places: number): Rational => (places < 0 ? [10n ** BigInt(-places), 1n] : [1n, 10n ** BigInt(places)]);

/** The names of a variable's position, and of whether it is null. */
export interface Symbols {
  readonly position: string;
  readonly isNull: string;
}

/** Two outcomes are the same if both parts are. */
export type Outcome = readonly [tag: string, amount: string];

export class Script {
  readonly symbols = new Map<Term, Symbols>();
  private readonly amounts = new Map<Form, string>();
  private readonly wholes = new Map<Form, string | undefined>();
  private readonly nulls = new Map<Form, string>();
  private readonly regions = new Map<Node, string>();
  private readonly outcomes = new Map<Node, Outcome>();

  /** With `twin`, it is a second point, which differs from that one's only in what rests on some sources. */
  constructor(
    private readonly run: Run,
    private readonly forms: Forms,
    private readonly terms: Terms,
    readonly lines: string[] = [],
    private readonly twin?: readonly [first: Script, sources: readonly number[]],
  ) {}

  varying(sources: readonly number[]): Script {
    return new Script(this.run, this.forms, this.terms, this.lines, [this, sources]);
  }

  private varies({ sources }: Term): boolean {
    return this.twin?.[1].some((source) => sources.has(source)) === true;
  }

  declare(sort: string): string {
    return `v${this.lines.push(`(declare-const v${this.lines.length} ${sort})`) - 1}`;
  }

  define(sort: string, text: string): string {
    return `v${this.lines.push(`(define-fun v${this.lines.length} () ${sort} ${text})`) - 1}`;
  }

  /** A cut just past a constant stands for "above it". */
  private edge(cut: number): [Rational | undefined, isStrict: boolean] {
    const exact = rationalOf(this.run, cut);
    const below = exact ? undefined : rationalOf(this.run, before(cut));
    return [exact ?? below, below !== undefined];
  }

  private reaches(position: string, cut: number): string {
    if (cut <= LOWEST || cut === BEYOND) return String(cut !== BEYOND);
    const [exact = asWritten(cut), isStrict] = this.edge(cut);
    return `(${isStrict ? '>' : '>='} ${position} ${inSmt(exact)})`;
  }

  variable(term: Term): Symbols {
    if (this.twin && !this.varies(term)) return this.twin[0].variable(term);
    return getOrAdd(this.symbols, term, () => {
      const { line } = this.terms.axisOf(term);
      const position = line.isWhole ? `(to_real ${this.declare('Int')})` : this.declare('Real');
      const isNull = line.has(NULL_POSITION) ? this.declare('Bool') : 'false';
      const stretches = line.stretches.filter(([, end]) => end > LOWEST);
      const within = stretches.map(
        ([start, end]) => `(and ${this.reaches(position, start)} (not ${this.reaches(position, end)}))`,
      );
      this.lines.push(`(assert ${any([isNull, ...within])})`);
      return { position, isNull };
    });
  }

  /** For a form with no ratio. */
  private amount(form: Form): string {
    if (form.kind === 'constant' || form.kind === 'null') return form.kind === 'null' ? '0.0' : inSmt(form.exact);
    if (form.kind === 'variable') return this.variable(form.term).position;
    return getOrAdd(this.amounts, form, () => {
      const parts = form.parts.map((part) => this.amount(part));
      if (form.kind === 'min' || form.kind === 'max')
        return parts.reduce((a, b) =>
          this.define('Real', `(ite (${form.kind === 'min' ? '<' : '>'} ${a} ${b}) ${a} ${b})`),
        );
      if (form.kind !== 'round')
        return this.define(
          'Real',
          `(${{ sum: '+ 0.0', times: '*', over: '/', ratio: '/' }[form.kind]} ${parts.join(' ')})`,
        );
      const unit = inSmt(unitOf(form.places));
      return this.define('Real', `(* ${unit} ${TO_WHOLE[form.how](this.define('Real', `(/ ${parts[0]} ${unit})`))})`);
    });
  }

  /**
   * A sum of whole multiples of whole variables, as an Int. Compared among the reals, `a > b` and `a < b + 1` could both
   * hold, and Z3 would try one pair after another without end.
   */
  private whole(form: Form): string | undefined {
    if (form.kind === 'constant') return form.exact[0] % form.exact[1] === 0n ? inInts(floorOf(form.exact)) : undefined;
    if (form.kind === 'variable') return /^\(to_real (\w+)\)$/.exec(this.variable(form.term).position)?.[1];
    if (form.kind !== 'sum' && form.kind !== 'times') return undefined;
    if (!this.wholes.has(form)) {
      const parts = allDefined(form.parts.map((part) => this.whole(part)));
      this.wholes.set(form, parts && this.define('Int', `(${form.kind === 'sum' ? '+ 0' : '*'} ${parts.join(' ')})`));
    }
    return this.wholes.get(form);
  }

  private isNull(form: Form): string {
    if (form.kind === 'constant' || form.kind === 'null') return String(form.kind === 'null');
    if (form.kind === 'variable') return this.variable(form.term).isNull;
    return getOrAdd(this.nulls, form, () => {
      const causes = partsOf(form)
        .map((part) => this.isNull(part))
        .filter((cause) => cause !== 'false');
      if (form.kind === 'ratio') causes.push(`(= ${this.amount(form.parts[1])} 0.0)`);
      return causes.length === 0 ? 'false' : this.define('Bool', any(causes));
    });
  }

  /** The least that rounds to `least` or more, found by trying the rounding itself on each side of each candidate. */
  private roundsUpTo(
    { how, places, parts: [inner] }: Extract<Form, { kind: 'round' }>,
    bound: Rational,
    isStrict: boolean,
  ): string {
    const unit = unitOf(places);
    const [top, bottom] = product(bound, inverse(unit));
    const least = isStrict ? floorOf([top, bottom]) + 1n : -floorOf([-top, bottom]);
    // Rounding hangs only on the sign and on whether the count is even.
    const like = Number(least > 4n || least < -4n ? (least % 2n) + (least > 0n ? 4n : -4n) : least);
    const quarters = [-4, -3, -2, -1, 0].find((quarter) => rounded(this.run, how, like + quarter / 4, 0) >= like) ?? 0;
    const isPast = quarters % 2 !== 0;
    return this.atLeast(inner, product([least * 4n + BigInt(quarters - Number(isPast)), 4n], unit), isPast);
  }

  /** Where it is not null. The bound is moved inwards until it meets the ratio, which can then be multiplied out. */
  private atLeast(form: Form, bound: Rational, isStrict: boolean): string {
    const sign = isStrict ? '>' : '>=';
    const whole = this.whole(form);
    if (whole) return `(>= ${whole} ${inInts(isStrict ? floorOf(bound) + 1n : -floorOf([-bound[0], bound[1]]))})`;
    if (!hasRatio(form)) return `(${sign} ${this.amount(form)} ${inSmt(bound)})`;
    switch (form.kind) {
      case 'ratio': {
        const [top, bottom] = form.parts.map((part) => this.amount(part));
        const scaled = `(* ${inSmt(bound)} ${bottom})`;
        return `(ite (> ${bottom} 0.0) (${sign} ${top} ${scaled}) (${sign} ${scaled} ${top}))`;
      }
      case 'sum': {
        const rest = form.parts.reduce(
          (left, part) => (part.kind === 'constant' ? minus(left, part.exact) : left),
          bound,
        );
        return this.atLeast(form.parts.find(hasRatio) as Form, rest, isStrict);
      }
      case 'times':
      case 'over': {
        const [inner, { exact, value }] = form.parts;
        const moved = product(bound, form.kind === 'times' ? inverse(exact) : exact);
        return value > 0 ? this.atLeast(inner, moved, isStrict) : `(not ${this.atLeast(inner, moved, !isStrict)})`;
      }
      case 'round':
        return this.roundsUpTo(form, bound, isStrict);
      default:
        return (form.kind === 'min' ? all : any)(partsOf(form).map((part) => this.atLeast(part, bound, isStrict)));
    }
  }

  private relation({ operator, parts }: Relation, cut: number): string {
    const [[a, b], [aIsNull, bIsNull]] = [
      allDefined(parts.map((part) => this.whole(part))) ?? parts.map((part) => this.amount(part)),
      parts.map((part) => this.isNull(part)),
    ];
    const isNull = `(or ${aIsNull} ${bIsNull})`;
    if (operator !== '=' && operator !== '!=')
      return `(and (not ${isNull}) ${cut < 1 ? 'true' : `(${operator} ${a} ${b})`})`;
    return cut < 1 ? 'true' : `(= ${operator === '='} (ite ${isNull} (and ${aIsNull} ${bIsNull}) (= ${a} ${b})))`;
  }

  /** That the term's position is the cut or past it. */
  private passes(term: Term, cut: number): string {
    const form = this.forms.of(term);
    if (form.kind === 'relation') return this.relation(form, cut);
    if (form.kind === 'variable' || !term.axis?.isOrdered) {
      const { position, isNull } = this.variable(term);
      return `(and (not ${isNull}) ${this.reaches(position, cut)})`;
    }
    const [bound, isStrict] = cut <= LOWEST ? [] : this.edge(cut);
    // Beside a constant such as a square root, rounding decides.
    const isPast = cut <= LOWEST ? 'true' : bound ? this.atLeast(form, bound, isStrict === true) : this.declare('Bool');
    return `(and (not ${this.isNull(form)}) ${isPast})`;
  }

  private choice(node: Node, term: Term, children: readonly string[], from = 0, to = children.length): string {
    if (to - from === 1) return children[from] as string;
    const middle = (from + to) >> 1;
    const [above, below] = [
      this.choice(node, term, children, middle, to),
      this.choice(node, term, children, from, middle),
    ];
    return `(ite ${this.passes(term, node.cuts[middle - 1] as number)} ${above} ${below})`;
  }

  /** That the diagram says anything. */
  region(node: Node): string {
    const { axis, children, isPartial } = node;
    if (axis === undefined || !isPartial) return String(node !== NONE);
    return getOrAdd(this.regions, node, () =>
      this.define(
        'Bool',
        this.choice(
          node,
          axis.term,
          children.map((child) => this.region(child)),
        ),
      ),
    );
  }

  private ofLeaf(leaf: Node): Outcome {
    const isNumber = leaf.term ? ['number', 'integer'].includes(leaf.term.type.kind) : typeof leaf.value === 'number';
    const form = isNumber ? this.forms.ofLeaf(leaf) : undefined;
    if (form && !hasRatio(form)) {
      const isNull = this.isNull(form);
      return [`(ite ${isNull} ${this.terms.neither.id} 0)`, `(ite ${isNull} 0.0 ${this.amount(form)})`];
    }
    return [leaf.term && this.varies(leaf.term) ? this.declare('Int') : String(leaf.id), '0.0'];
  }

  outcome(node: Node): Outcome {
    return getOrAdd(this.outcomes, node, (): Outcome => {
      const { axis, children } = node;
      if (axis === undefined) return this.ofLeaf(node);
      const outcomes = children.map((child) => this.outcome(child));
      const part = (index: 0 | 1, sort: string): string => {
        const options = outcomes.map((outcome) => outcome[index]);
        return new Set(options).size === 1
          ? (options[0] as string)
          : this.define(sort, this.choice(node, axis.term, options));
      };
      return [part(0, 'Int'), part(1, 'Real')];
    });
  }
}
