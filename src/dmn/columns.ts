// The input columns of a decision table: what each reads, and the tests in its cells.

import { getOrAdd } from '../common/collections.js';
import { describeDiagnostic } from '../common/diagnostics.js';
import type { ScalarNode } from '../common/document.js';
import { quote } from '../common/names.js';
import { literalComparison } from '../expression/constraints.js';
import { readCell } from '../expression/feel/index.js';
import { extended } from '../expression/feel/lower/context.js';
import { ORDINAL } from '../expression/feel/lower/operators.js';
import { call, compare, type Expr, member, NOTHING, or, TRUE } from '../expression/tree.js';
import { NUMBER } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import { checkScalar } from '../formats/yaml/suspicious-characters.js';
import type { Slots } from '../model/table/slots.js';
import { feelScopeOf, formulaOf, type Scope } from './assembly.js';
import { constantsIn, typeOfColumn } from './cells.js';
import { isNull, nullBecause, readAs } from './coercion.js';
import { checkLanguage, childNamed, nameOf, sourceOf } from './elements.js';
import { readAllowed } from './types.js';

/** The table is null, as `otherwise` says, unless `condition` holds. */
export interface Guard {
  readonly condition: Expr;
  readonly otherwise: Expr;
}

const passesAll = (cell: string): boolean => cell === '' || cell === '-';

export class Column {
  readonly name: string;
  readonly guards: Guard[] = [];
  /** What a rule is expected for: a listed value, and not null. */
  readonly expected: Expr[] = [];
  /** About its cells. One that is wrong never passes, so it may bear on any answer. */
  readonly doubts: string[] = [];
  private readonly value: Expr;
  private readonly subject: Expr;
  private readonly cellScope: Scope;
  private ordinal: Expr | undefined;
  private readonly tests = new Map<string, Expr>();

  /** `inRules` is the scope as a rule sees it, through the slots. */
  constructor(
    scope: Scope,
    inRules: Scope,
    input: XmlElement,
    cells: readonly ScalarNode[],
    private readonly slots: Slots,
  ) {
    const { diagnostics, survey } = scope.assembly;
    const expression = childNamed(input, 'inputExpression');
    if (expression) checkLanguage(expression, 'expressionLanguage', diagnostics);
    const written = sourceOf(expression ?? input);
    const alias = nameOf(input, 'camunda:inputVariable');
    // With nothing to read, each cell is a condition of its own.
    const source = written.text === '' && alias !== '' ? { ...written, text: alias, value: alias } : written;
    const given = source.text === '' ? TRUE : formulaOf(scope, source).expr;
    this.name = source.text.replace(/\s+/g, ' ') || nameOf(input, 'label');
    const type = typeOfColumn(expression, new Set(cells.map(({ text }) => text)));
    const inputName = given.kind === 'cell' ? survey?.inputAt.get(given.index) : undefined;
    if (survey && type && given.type.kind === 'any' && inputName !== undefined)
      getOrAdd(survey.kinds, inputName, () => new Set()).add(type);
    this.value = given.type.kind === 'any' && type ? readAs(given, type, quote(this.name)) : given;
    this.readListed(scope, childNamed(input, 'inputValues'));
    // A column that no rule tests cannot change the answer, so it is not read.
    const isTested = cells.some(({ text }) => !passesAll(text));
    if (isTested) this.expected.push(compare('!=', this.value, NOTHING));
    this.subject = isTested ? slots.subject(this.name, this.value).value : NOTHING;
    const own = scope.file.isCamunda ? [[alias || 'cellInput', this.subject] as const] : [];
    this.cellScope = { ...inRules, names: extended(inRules.names, new Map(own)) };
  }

  private readListed({ assembly, file }: Scope, listed: XmlElement | undefined): void {
    const { value } = this;
    const type = value.type.kind === 'string' ? { kind: 'string' as const } : value.type;
    const allowed = listed && type.kind !== 'list' && readAllowed(listed, type, assembly.diagnostics);
    if (!allowed) return;
    const isListed = allowed.test(value);
    this.expected.push(isListed);
    if (file.isCamunda) return;
    const message = `${quote(this.name)} is not among its column's values, ${allowed.text}, so the table is null`;
    this.guards.push({
      condition: or([isNull(value), isListed]),
      otherwise: nullBecause(describeDiagnostic({ ...listed, message })),
    });
  }

  /** A date is compared by its ordinal, which an index can use if it has a slot. */
  private indexable(test: Expr): Expr {
    if (test.kind === 'and' || test.kind === 'or')
      return { ...test, operands: test.operands.map((part) => this.indexable(part)) };
    const left = test.kind === 'compare' ? test.left : undefined;
    const isOfSubject = left?.kind === 'call' && left.native === ORDINAL && left.args[0] === this.subject;
    if (test.kind !== 'compare' || !isOfSubject || test.notes?.check) return test;
    this.ordinal ??= this.slots.add(call(ORDINAL, [this.value], NUMBER));
    return { ...test, left: this.ordinal };
  }

  /** Undefined for a cell that passes everything. */
  testOf(entry: XmlElement, source: ScalarNode): Expr | undefined {
    const { text } = source;
    const { diagnostics, survey } = this.cellScope.assembly;
    if (passesAll(text) || (survey && constantsIn(text) !== undefined)) return undefined;
    if (!checkLanguage(entry, 'expressionLanguage', diagnostics)) return undefined;
    return getOrAdd(this.tests, text, () => {
      const { expr } = readCell(feelScopeOf(this.cellScope), source, this.subject);
      const mark = diagnostics.mark();
      if (text.includes('"')) checkScalar(source, diagnostics);
      for (const doubt of [...(expr.notes?.doubts ?? []), ...diagnostics.claim(mark, undefined)])
        this.doubts.push(doubt);
      return this.indexable(amongConstants(expr));
    });
  }
}

/** `"a", "b"` as one test of membership, which an index can use however many there are. */
function amongConstants(test: Expr): Expr {
  const parts = test.kind === 'or' ? test.operands.map(literalComparison) : [];
  const [first] = parts;
  const values = parts.flatMap((part) =>
    part?.operator === '=' && part.subject === first?.subject ? [part.value] : [],
  );
  return first && values.length === parts.length ? member(first.subject, values) : test;
}
