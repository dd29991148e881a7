// Reads a rule's `when` into patterns and the conditions over them.
import { isDefined } from '../../common/collections.js';
import type { DocumentNode, ScalarNode } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import { asCondition } from '../../expression/clips/convert.js';
import { lowerForm } from '../../expression/clips/lower.js';
import { parseForm } from '../../expression/clips/parse.js';
import { compare, type Expr, read, slot } from '../../expression/tree.js';
import { ANY, isNumeric } from '../../expression/types.js';
import { VARIABLE } from './operands.js';
import { lowerOperator, type Subject } from './operators.js';
import { type Pattern, type RuleScope, resolveSlot, resolveTemplate } from './scope.js';

const PATTERN: Shape = {
  what: 'a "when" item',
  keys: ['template', 'alias', 'conditions'],
  required: ['template'],
  ignored: ['temporal'],
};

const CONDITION: Shape = { what: 'a condition', keys: ['slot', 'expression', 'bind', 'test'] };

export interface When {
  readonly patterns: readonly Pattern[];
  /** Joins and operators, then tests, each in the order written. */
  readonly conditions: readonly Expr[];
  readonly listing: JsonObject[];
}

interface Condition {
  readonly subject: Subject;
  readonly expression: ScalarNode | undefined;
  readonly bind: ScalarNode | undefined;
  readonly test: ScalarNode | undefined;
  readonly listing: JsonObject;
}

function nonEmpty(fields: Fields, key: string): ScalarNode | undefined {
  const node = fields.scalar(key);
  return node?.text === '' ? undefined : node;
}

function readCondition(scope: RuleScope, pattern: Pattern, node: DocumentNode): Condition | undefined {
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
  const found = name && resolveSlot(diagnostics, pattern.template, name);
  const value = found ? slot(pattern.row, found.index, found.type) : read(pattern.row, ANY);
  const listing = {
    slot: name?.text ?? '',
    expression: expression?.text ?? '',
    bind: bind?.text ?? null,
    test: test?.text ?? null,
  };
  return { subject: { slot: found, value }, expression, bind, test, listing };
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
  return compare('=', value, earlier);
}

function lowerTest(scope: RuleScope, source: ScalarNode): Expr | undefined {
  scope.usesFunctions = true;
  const form = parseForm(source, scope.diagnostics);
  if (form !== undefined && form.kind !== 'list') {
    return scope.diagnostics.error(source, 'syntax', 'a test must be in parentheses, such as (> ?amount 100)');
  }
  const test = form && lowerForm(form, scope);
  return test && asCondition(test);
}

export function readWhen(scope: RuleScope, nodes: readonly DocumentNode[]): When {
  const patterns: Pattern[] = [];
  const written: Condition[] = [];
  const listing: JsonObject[] = [];
  for (const fields of nodes.map((node) => scope.reader.fields(node, PATTERN)).filter(isDefined)) {
    const name = fields.scalar('template');
    const alias = nonEmpty(fields, 'alias');
    const pattern: Pattern = {
      row: { name: alias?.text ?? name?.text ?? '' },
      template: name && resolveTemplate(scope, name),
    };
    patterns.push(pattern);
    if (alias) {
      const bare = alias.text.replace(/^\$/, '');
      if (scope.aliases.has(bare))
        scope.diagnostics.error(alias, 'duplicate_name', `two patterns have the alias ${quote(bare)}`);
      scope.aliases.set(bare, pattern);
    }
    const own = fields
      .list('conditions')
      .map((node) => readCondition(scope, pattern, node))
      .filter(isDefined);
    written.push(...own);
    listing.push({
      template: name?.text ?? '',
      alias: alias?.text ?? null,
      conditions: own.map((item) => item.listing),
    });
  }
  // Every variable is bound first, so that a condition may use one from any pattern.
  const conditions = [
    ...written.map(({ bind, subject }) => bind && lowerBinding(scope, bind, subject.value)),
    ...written.map(({ expression, subject }) => expression && lowerOperator(expression, scope, subject)),
    ...written.map(({ test }) => test && lowerTest(scope, test)),
  ];
  return { patterns, conditions: conditions.filter(isDefined), listing };
}
