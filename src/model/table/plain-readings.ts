// What the cells under `in:` headers would mean in a plain table, and when they take that meaning.
import { once } from '../../common/collections.js';
import { literalComparison } from '../../expression/constraints.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { and, type Expr, member, type Native, or, type Primitive } from '../../expression/tree.js';
import { kindOfType, STRING } from '../../expression/types.js';
import { type Conventions, conventionsOf, numberLiteral, withPlainSpaces } from '../../formats/sheets/literals.js';
import { CellAt } from '../../formats/sheets/sheet.js';
import { numberIn } from './cell-functions.js';
import { type CellKind, type Condition, isWildcard, literalsOf, readCondition } from './cells/condition.js';
import { lowerCondition, Misread, type Settled, settle } from './cells/lower.js';
import type { Layout } from './layout.js';
import { momentIn } from './moments.js';
import type { Subject } from './slots.js';

export interface PlainReading {
  readonly kind: CellKind | 'anything';
  readonly condition: Condition;
}

/** A test that compares its input with one value, and does no more. */
export interface Exact {
  readonly value: Exclude<Primitive, null>;
  readonly isNegated: boolean;
}

/** Keeps back what is said of a cell, until it is known which reading the cell takes. */
export class HeldCell extends CellAt {
  readonly errors: Parameters<CellAt['error']>[] = [];
  readonly warnings: string[] = [];

  override error(...said: Parameters<CellAt['error']>): undefined {
    this.errors.push(said);
    return undefined;
  }

  override warn(problem: string): void {
    this.warnings.push(problem);
  }

  release(): void {
    for (const said of this.errors) super.error(...said);
    for (const problem of this.warnings) super.warn(problem);
  }

  /** Says this in the place of all that was held. */
  replace(said: { readonly error?: string; readonly warning?: string }): void {
    [this.errors.length, this.warnings.length] = [0, 0];
    if (said.error) this.error('invalid_value', said.error);
    if (said.warning) this.warn(said.warning);
  }
}

export function exactIn(test: Expr, { value: input }: Subject): Exact | undefined {
  if (test.kind === 'member') {
    const values = [...test.values];
    const isText = test.item === input && values.every((value) => typeof value === 'string');
    return isText ? { value: values[0] as string, isNegated: false } : undefined;
  }
  const { subject, operator, value = null } = literalComparison(test) ?? {};
  const isExact = subject === input && (operator === '=' || operator === '!=') && typeof value !== 'object';
  return isExact ? { value, isNegated: operator === '!=' } : undefined;
}

/** A reading that is backward whatever the conventions, as that of `12345-6789`, is none. */
function isSound(condition: Condition): boolean {
  return (
    !(settle(condition, { decimal: 'point', first: 'day' }) instanceof Misread) ||
    !(settle(condition, { decimal: 'comma', first: 'month' }) instanceof Misread)
  );
}

export function plainReadingOf(text: string): PlainReading {
  if (isWildcard(text)) return { kind: 'anything', condition: readCondition(text, 'text') as Condition };
  // Most cells are words or codes, which need not be tried as bounds and ranges.
  const isCode = /^[A-Z][\w/-]*$/i.test(text) && numberLiteral(text) === undefined;
  const mayBeBoolean = /\b(?:y|yes|true|n|no|false)$/i.test(text);
  const kinds: CellKind[] = /\d/.test(text) ? (isCode ? [] : ['number', 'date']) : mayBeBoolean ? ['boolean'] : [];
  for (const kind of kinds) {
    const condition = readCondition(text, kind);
    if (condition && isSound(condition)) return { kind, condition };
  }
  return { kind: 'text', condition: readCondition(text, 'text') as Condition };
}

/** Worked out only for a table that has a cell with two readings. */
export function conventionsIn({ columns, rules, options }: Layout): () => Conventions {
  return once(() => {
    const read = columns.filter(({ type }) => !type.endsWith('/text'));
    const texts = new Set(rules.flatMap(({ cells }) => read.map(({ index }) => cells[index] ?? '')));
    const literals = [...texts]
      .filter((text) => /\d[-.,/]\d/.test(text))
      .flatMap((text) => literalsOf(plainReadingOf(text).condition));
    return conventionsOf(literals, options);
  });
}

export function hasTwoReadings(condition: Condition): boolean {
  return literalsOf(condition).some(({ readings }) => readings.only === undefined);
}

export function settledBy(condition: Condition, conventions: () => Conventions): Settled | Misread {
  return settle(condition, hasTwoReadings(condition) ? conventions() : { decimal: undefined, first: undefined });
}

const DECLARED_KINDS: Partial<Record<string, CellKind>> = {
  number: 'number',
  boolean: 'boolean',
  date: 'date',
  datetime: 'date',
};

/** For an input whose declared type no text could match. */
export function declaredTest(
  subject: Subject,
  text: string,
  conventions: () => Conventions,
): Expr | Misread | undefined {
  const kind = DECLARED_KINDS[kindOfType(subject.value.type)];
  const condition = kind && readCondition(text, kind);
  const settled = condition && settledBy(condition, conventions);
  return settled === undefined || settled instanceof Misread ? settled : lowerCondition(settled, subject);
}

function kindOf(value: Value): CellKind | null {
  if (typeof value === 'number') return 'number';
  return typeof value === 'boolean' ? 'boolean' : momentIn(value) ? 'date' : null;
}

const KIND_OF: Native = { apply: kindOf };

/** `written`, and the plain reading for a number, a date or a boolean, which the cell's text could never have matched. */
export function widened(
  written: Expr,
  text: string,
  subject: Subject,
  kind: PlainReading['kind'],
  settled: Settled,
): Expr | undefined {
  const isKind = (...kinds: CellKind[]): Expr => member(subject.view(KIND_OF, STRING), kinds);
  if (kind === 'text') return undefined;
  if (kind === 'anything') return or([written, isKind('number', 'date', 'boolean')]);
  const bounds = settled.options.flat();
  if (kind !== 'date' && !settled.isNegated && bounds.every(({ operator }) => operator === '='))
    return member(subject.value, [text, ...bounds.map(({ value }) => value as Primitive)]);
  const test = lowerCondition(settled, subject);
  return test instanceof Misread ? undefined : or([written, and([isKind(kind), test])]);
}

/** Whether the plain reading is the same one value, and differs at most in case, spacing or type. */
export function isOneValue({ kind, condition }: PlainReading, { value, isNegated }: Exact): boolean {
  const [only, more] = literalsOf(condition);
  if (only === undefined || more || condition.isNegated !== isNegated) return false;
  if (only.text !== withPlainSpaces(String(value)) || hasTwoReadings(condition)) return false;
  return kind === 'text' ? only.readings.only === only.text : kind === 'boolean' || numberIn(only.text) !== null;
}

const POINTED = /(?<!\d|\d[.,])[1-9]\d{0,2}\.\d{3}(?!\d|[.,]\d)/g;

/** The cell without the points that could part thousands, as in `>= 1.000`. Undefined if it has none. */
export function withoutThousands(text: string): string | undefined {
  const whole = text.includes('.') && !text.includes('~') ? text.replace(POINTED, (n) => n.replace('.', '')) : text;
  return whole === text ? undefined : whole;
}
