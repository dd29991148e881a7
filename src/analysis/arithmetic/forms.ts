// What a term computes, as far as that is linear. A date is its count of days, and a duration its seconds.
import { getOrAdd } from '../../common/collections.js';
import { DAY, Duration, FeelDate } from '../../expression/feel/runtime/temporal.js';
import { kindOf, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import type { Comparison } from '../../expression/tree.js';
import { type Kind, kindOfType } from '../../expression/types.js';
import type { Node, Term } from '../solver/diagram.js';
import { type Rational, rationalOf } from './rationals.js';

export const ROUNDINGS = [
  'floor',
  'ceiling',
  'decimal',
  'round up',
  'round down',
  'round half up',
  'round half down',
] as const;
export type Rounding = (typeof ROUNDINGS)[number];

export interface Constant {
  readonly kind: 'constant';
  readonly value: number;
  readonly exact: Rational;
}

/** It is null where any part is, or where a ratio divides by zero. */
export type Form =
  | Constant
  | { readonly kind: 'null' }
  /** An input, or anything else that is not understood and so may be any value. */
  | { readonly kind: 'variable'; readonly term: Term }
  | { readonly kind: 'sum' | 'min' | 'max'; readonly parts: readonly Form[] }
  | { readonly kind: 'times' | 'over'; readonly parts: readonly [Form, Constant] }
  | { readonly kind: 'ratio'; readonly parts: readonly [Form, Form] }
  | { readonly kind: 'round'; readonly parts: readonly [Form]; readonly how: Rounding; readonly places: number };

/** Between two forms, neither of which has a ratio. */
export interface Relation {
  readonly kind: 'relation';
  readonly operator: Comparison;
  readonly parts: readonly [Form, Form];
}

export const partsOf = (form: Form | Relation): readonly Form[] => ('parts' in form ? form.parts : []);

const whole = (value: number): Constant => ({ kind: 'constant', value, exact: [BigInt(value), 1n] });
const scaled = (kind: 'times' | 'over', form: Form, by: number): Form => ({ kind, parts: [form, whole(by)] });
const negated = (form: Form): Form => scaled('times', form, -1);
const MOST_PLACES = 10;

/** The spans between two dates, each with its count of days. */
const spans = new WeakMap<Form, Form>();

function spanBetween(later: Form, earlier: Form): Form {
  const days: Form = { kind: 'sum', parts: [later, negated(earlier)] };
  const seconds = scaled('times', days, DAY);
  spans.set(seconds, days);
  return seconds;
}

/** Whole days are not rounded, since each rounding is one more whole number for Z3 to search. */
function inDays(seconds: Form, how: Rounding): Form {
  if (seconds.kind === 'constant' && seconds.value % DAY === 0) return whole(seconds.value / DAY + 0);
  return spans.get(seconds) ?? { kind: 'round', parts: [scaled('over', seconds, DAY)], how, places: 0 };
}

function opposite(form: Form): Form {
  return form.kind === 'constant'
    ? { ...form, value: 0 - form.value, exact: [-form.exact[0], form.exact[1]] }
    : negated(form);
}

const ratios = new WeakMap<Form, boolean>();

/** Such a form is linear only once it is compared with a constant. */
export function hasRatio(form: Form): boolean {
  return getOrAdd(ratios, form, () => form.kind === 'ratio' || partsOf(form).some(hasRatio));
}

function sumOf(parts: readonly Form[]): Form | undefined {
  const varying = parts.filter(({ kind }) => kind !== 'constant');
  return varying.length > 1 && varying.some(hasRatio) ? undefined : { kind: 'sum', parts };
}

function productOf(a: Form, b: Form): Form | undefined {
  if (a.kind === 'constant' && b.kind !== 'constant') return productOf(b, a);
  return b.kind === 'constant' && (b.value !== 0 || !hasRatio(a)) ? { kind: 'times', parts: [a, b] } : undefined;
}

function quotientOf(a: Form, b: Form): Form | undefined {
  if (b.kind === 'constant') return b.value === 0 ? { kind: 'null' } : { kind: 'over', parts: [a, b] };
  return hasRatio(a) || hasRatio(b) ? undefined : { kind: 'ratio', parts: [a, b] };
}

/** An input, a field of one, or the number or date that one spells. */
export function isFree({ source, declared }: Term): boolean {
  return source !== undefined || declared !== undefined;
}

const kindOfLeaf = ({ term, value }: Node): Kind => (term ? kindOfType(term.type) : kindOf((value ?? null) as Value));
const known = new WeakMap<Term, Form | Relation>();

export class Forms {
  /** `run` knows the fractions behind the constants. */
  constructor(private readonly run: Run) {}

  of(term: Term): Form | Relation {
    return getOrAdd(known, term, () => (isFree(term) ? undefined : this.derived(term)) ?? { kind: 'variable', term });
  }

  /** Undefined for what has no place on a line: a truth, text, or a duration that may be one of months. */
  ofLeaf(leaf: Node): Form | undefined {
    const { term, value } = leaf;
    if (term) {
      const [form, kind] = [this.of(term), kindOfLeaf(leaf)];
      const isOnLine = kind === 'number' || kind === 'date' || (kind === 'duration' && form.kind !== 'variable');
      return isOnLine && form.kind !== 'relation' ? form : undefined;
    }
    if (value === null) return { kind: 'null' };
    const amount =
      value instanceof FeelDate
        ? value.days
        : value instanceof Duration && value.unit === 'seconds'
          ? value.amount
          : value;
    const exact = typeof amount === 'number' ? rationalOf(this.run, amount) : undefined;
    return exact && { kind: 'constant', value: amount as number, exact };
  }

  private all(leaves: readonly Node[]): Form[] | undefined {
    const forms = leaves.flatMap((leaf) => this.ofLeaf(leaf) ?? []);
    return forms.length === leaves.length ? forms : undefined;
  }

  private relation(operator: Comparison, leaves: readonly Node[]): Relation | undefined {
    const [a, b] = this.all(leaves) ?? [];
    const areAlike = new Set(leaves.map(kindOfLeaf)).size === 1;
    return a && b && areAlike && !hasRatio(a) && !hasRatio(b)
      ? { kind: 'relation', operator, parts: [a, b] }
      : undefined;
  }

  private derived({ call, comparison }: Term): Form | Relation | undefined {
    if (comparison) return this.relation(comparison.operator, comparison.args);
    const { native: { name, role } = {}, args = [] } = call ?? {};
    const [first, second] = args;
    if (first === undefined) return undefined;
    if (role === 'ordinal')
      return first.term?.type.kind === 'datetime' && isFree(first.term)
        ? (this.of(first.term) as Form)
        : this.ofLeaf(first);
    if (name === '=') return this.relation('=', args);
    const items = first.term?.call?.native.name === 'list' ? first.term.call.args : undefined;
    if (name === 'min' || name === 'max' || name === 'sum') return this.gathered(name, items ?? (second ? args : []));
    const form = this.ofLeaf(first);
    if (form === undefined || name === undefined) return undefined;
    const kind = kindOfLeaf(first);
    if (name === 'negate' && kind !== 'date') return negated(form);
    if (name === 'abs' && kind !== 'date') return { kind: 'max', parts: [form, negated(form)] };
    if (name === 'property')
      return kind === 'duration' && second?.value === 'days' ? inDays(form, 'round down') : undefined;
    const how = ROUNDINGS.find((rounding) => rounding === name);
    if (how === undefined) return second && args.length === 2 ? this.binary(name, first, second) : undefined;
    const places = second?.term ? Number.NaN : second?.value === undefined ? 0 : second.value;
    const isPlain =
      kind === 'number' && typeof places === 'number' && Number.isInteger(places) && Math.abs(places) <= MOST_PLACES;
    return isPlain ? { kind: 'round', parts: [form], how, places } : undefined;
  }

  private gathered(name: 'min' | 'max' | 'sum', items: readonly Node[]): Form | undefined {
    const kinds = new Set(items.map(kindOfLeaf).filter((kind) => kind !== 'null'));
    const parts = kinds.size === 1 && (name !== 'sum' || kinds.has('number')) ? this.all(items) : undefined;
    return parts && (name === 'sum' ? sumOf(parts) : { kind: name, parts });
  }

  private binary(name: string, left: Node, right: Node): Form | undefined {
    const [a, b] = this.all([left, right]) ?? [];
    if (a === undefined || b === undefined) return undefined;
    if (a.kind === 'null' || b.kind === 'null')
      return ['+', '-', '*', '/', 'order'].includes(name) ? { kind: 'null' } : undefined;
    switch (`${kindOfLeaf(left)} ${name} ${kindOfLeaf(right)}`) {
      case 'number + number':
      case 'duration + duration':
        return sumOf([a, b]);
      case 'number - number':
      case 'duration - duration':
      case 'number order number':
      case 'duration order duration':
      case 'date order date':
        return sumOf([a, opposite(b)]);
      case 'date - date':
        return spanBetween(a, b);
      case 'date + duration':
        return sumOf([a, inDays(b, 'floor')]);
      case 'duration + date':
        return sumOf([b, inDays(a, 'floor')]);
      case 'date - duration':
        return sumOf([a, inDays(opposite(b), 'floor')]);
      case 'number * number':
      case 'duration * number':
      case 'number * duration':
        return productOf(a, b);
      case 'number / number':
      case 'duration / number':
      case 'duration / duration':
        return quotientOf(a, b);
      default:
        return undefined;
    }
  }

  variablesOf(form: Form | Relation, found = new Set<Term>(), seen = new Set<Form | Relation>()): Set<Term> {
    if (form.kind === 'variable') found.add(form.term);
    if (seen.size < seen.add(form).size) for (const part of partsOf(form)) this.variablesOf(part, found, seen);
    return found;
  }

  /** The terms in it that are neither free nor understood. */
  looseIn(term: Term): Term[] {
    const { role, name } = term.call?.native ?? {};
    if (role === 'context' || name === 'list')
      return term.call?.args.flatMap((arg) => (arg.term ? this.looseIn(arg.term) : [])) ?? [];
    return [...this.variablesOf(this.of(term))].filter((variable) => !isFree(variable));
  }
}
