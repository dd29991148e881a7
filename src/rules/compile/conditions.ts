// Reads the `conditions` of a pattern: Fathom's bindings, operators and tests.

import { isDefined } from '../../common/collections.js';
import type { DocumentNode, ScalarNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import { asCondition } from '../../expression/clips/convert.js';
import { lowerForm } from '../../expression/clips/lower.js';
import { compareSpelt } from '../../expression/clips/moments.js';
import { parseForm } from '../../expression/clips/parse.js';
import { type Expr, read, slot } from '../../expression/tree.js';
import { ANY, isNumeric } from '../../expression/types.js';
import type { Clause } from '../program.js';
import { VARIABLE } from './operands.js';
import { lowerOperator, type Subject } from './operators.js';
import { type Pattern, type RuleScope, resolvePlainSlot } from './scope.js';

const CONDITION: Shape = { what: 'a condition', keys: ['slot', 'expression', 'bind', 'test'] };

export interface Condition {
  readonly subject: Subject;
  readonly expression: ScalarNode | undefined;
  readonly bind: ScalarNode | undefined;
  readonly test: ScalarNode | undefined;
  readonly listing: JsonObject;
  /** As messages name its slot. */
  readonly name: string;
  readonly item: number;
}

export function nonEmpty(fields: Fields, key: string): ScalarNode | undefined {
  const node = fields.scalar(key);
  return node?.text === '' ? undefined : node;
}

export function readCondition(
  scope: RuleScope,
  pattern: Pattern,
  node: DocumentNode,
  item: number,
): Condition | undefined {
  const { diagnostics } = scope;
  const errorsBefore = diagnostics.errorCount;
  const fields = scope.reader.fields(node, CONDITION);
  if (fields === undefined) return undefined;
  const [name, expression, bind, test] = CONDITION.keys.map((key) => nonEmpty(fields, key));
  if (diagnostics.errorCount === errorsBefore) {
    if (!expression && !bind && !test)
      diagnostics.error(node, 'missing_key', 'a condition needs "expression", "bind" or "test"');
    else if ((expression || bind) && !name) diagnostics.error(node, 'missing_key', 'this condition needs "slot"');
  }
  const found = name && resolvePlainSlot(diagnostics, pattern.template, name);
  const value = found ? slot(pattern.row, found.index, found.type) : read(pattern.row, ANY);
  const listing = {
    slot: name?.text ?? '',
    expression: expression?.text ?? '',
    bind: bind?.text ?? null,
    test: test?.text ?? null,
  };
  return {
    subject: { slot: found, value },
    expression,
    bind,
    test,
    listing,
    name: `${pattern.row.name}.${name?.text}`,
    item,
  };
}

/** Binds the variable; or, if it is bound already, returns the join that this makes. */
function lowerBinding(scope: RuleScope, name: ScalarNode, value: Expr): Expr | undefined {
  if (!VARIABLE.test(name.text)) {
    return scope.diagnostics.error(name, 'syntax', `"bind" must be a variable such as ?id, not ${quote(name.text)}`);
  }
  const earlier = scope.variables.get(name.text);
  if (earlier === undefined) {
    scope.variables.set(name.text, value);
    return undefined;
  }
  if (earlier.type !== ANY && value.type !== ANY && isNumeric(earlier.type) !== isNumeric(value.type)) {
    return scope.diagnostics.error(name, 'type_mismatch', `${name.text} joins a number with text, which never match`);
  }
  return compareSpelt('=', value, earlier);
}

function lowerTest(scope: RuleScope, source: ScalarNode): Expr | undefined {
  const form = parseForm(source, scope.diagnostics);
  if (form !== undefined && form.kind !== 'list') {
    return scope.diagnostics.error(source, 'syntax', 'a test must be in parentheses, such as (> ?amount 100)');
  }
  const test = form && lowerForm(form, scope);
  return test && asCondition(test);
}

/** Every variable is bound first, so that a condition may use one from any pattern. */
export function lowerConditions(scope: RuleScope, written: readonly Condition[]): Clause[] {
  const clause = (expr: Expr | undefined, text: string, item: number): Clause | undefined =>
    expr && { kind: 'condition', expr, text, item };
  const clauses = [
    ...written.map(
      ({ bind, subject, name, item }) =>
        bind && clause(lowerBinding(scope, bind, subject.value), `${name} is the same ${bind.text}`, item),
    ),
    ...written.map(
      ({ expression, subject, name, item }) =>
        expression && clause(lowerOperator(expression, scope, subject), `${name} ${inWords(expression.text)}`, item),
    ),
    ...written.map(({ test, item }) => test && clause(lowerTest(scope, test), test.text, item)),
  ];
  return clauses.filter(isDefined);
}

const PHRASES: Record<string, string> = {
  equals: 'is',
  not_equals: 'is not',
  greater_than: 'is above',
  less_than: 'is below',
  in: 'is one of',
  not_in: 'is none of',
  below: 'ranks below',
  meets_or_exceeds: 'ranks at least',
};

function inWords(expression: string): string {
  const [, operator = '', argument] = /^\s*(\w+)\((.*)\)\s*$/s.exec(expression) ?? [];
  return Object.hasOwn(PHRASES, operator) ? `${PHRASES[operator]} ${argument || '""'}` : `passes ${expression}`;
}
