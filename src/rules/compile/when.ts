// Reads a rule's `when` into clauses: patterns, conditions over them, and queries of other facts.
import { allDefined, isDefined } from '../../common/collections.js';
import { childOf, type DocumentNode, keysOf, toJson } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import { readFormula } from '../../expression/feel/index.js';
import { type Expr, slot } from '../../expression/tree.js';
import { ANY, describeType, INTEGER, kindOfType, listType, NUMBER, type Type } from '../../expression/types.js';
import {
  AGGREGATES,
  type AggregateKind,
  allQueriesOf,
  type Clause,
  isAggregate,
  type Query,
  RESULTS,
} from '../program.js';
import { type Condition, lowerConditions, nonEmpty, readCondition } from './conditions.js';
import { feelScope } from './feel-scope.js';
import { type Alternative, lowerGroup } from './groups.js';
import { type Pattern, type RuleScope, resolveTemplate } from './scope.js';

const PATTERN_KEYS = ['template', 'alias', 'conditions', 'where', 'within'];
const PATTERN: Shape = { what: 'a "when" item', keys: PATTERN_KEYS, required: ['template'], ignored: ['temporal'] };
const AGGREGATE: Shape = {
  what: 'an aggregate',
  keys: ['aggregate', 'of', 'as', ...PATTERN_KEYS],
  required: ['aggregate', 'as', 'template'],
};

export const MOST_ITEMS = 64;
/** Each pattern inside a group is joined to all those around it, so their number is held down. */
const MOST_GROUPED = 256;
const DEEPEST = 8;

export interface When {
  /** Patterns; then joins, operators and tests; then each `where` and query in the order written. */
  readonly clauses: readonly Clause[];
  /** False if a template is unknown, which has been reported. */
  readonly isSound: boolean;
  readonly listing: JsonObject[];
}

interface Declaration {
  readonly fields: Fields;
  readonly pattern: Pattern;
  readonly conditions: readonly Condition[];
  readonly text: string;
}

function declarePattern(scope: RuleScope, fields: Fields, item: number): Declaration {
  const [name, alias, seconds] = [fields.scalar('template'), nonEmpty(fields, 'alias'), fields.number('within')];
  let template = name && resolveTemplate(scope, name);
  if (template && seconds !== undefined)
    template = scope.windowOf(template, seconds, fields.get('within') ?? fields.node);
  const bare = alias?.text.replace(/^\$/, '');
  const pattern: Pattern = { row: { name: bare ?? name?.text ?? '' }, template };
  if (alias && bare !== undefined) {
    if (scope.aliases.has(bare) || scope.results.has(bare))
      scope.diagnostics.error(alias, 'duplicate_name', `the name ${quote(bare)} is already taken`);
    scope.aliases.set(bare, pattern);
  }
  const conditions = fields
    .list('conditions')
    .map((node) => readCondition(scope, pattern, node, item))
    .filter(isDefined);
  return {
    fields,
    pattern,
    conditions,
    text: `${name?.text}${bare ? ` ${bare}` : ''}${seconds === undefined ? '' : ` from the last ${seconds} seconds`}`,
  };
}

function whereOf(scope: RuleScope, fields: Fields, item: number, own?: Pattern): Clause[] {
  const node = fields.get('where');
  if (node === undefined) {
    if (childOf(fields.node, 'where')) scope.diagnostics.error(fields.node, 'missing_key', '"where" is empty');
    return [];
  }
  const { text, expr } = readFormula(feelScope(scope, own), node, '"where"');
  return [{ kind: 'condition', expr, text: text.trim(), item }];
}

function resultType({ diagnostics }: RuleScope, node: DocumentNode, kind: AggregateKind, of: Type | undefined): Type {
  const fitting =
    kind === 'sum' || kind === 'mean'
      ? ['number']
      : kind === 'min' || kind === 'max'
        ? ['number', 'string', 'date', 'datetime']
        : undefined;
  if (of === undefined && kind !== 'count') diagnostics.error(node, 'missing_key', `the aggregate ${kind} needs "of"`);
  else if (of && fitting && !fitting.includes(kindOfType(of)) && diagnostics.errorCount === 0) {
    diagnostics.error(node, 'type_mismatch', `the aggregate ${kind} cannot be taken of ${describeType(of)}`);
  }
  if (kind === 'count' || kind === 'distinct') return INTEGER;
  return kind === 'list' ? listType(of ?? ANY) : kind === 'sum' || kind === 'mean' ? NUMBER : (of ?? ANY);
}

/** What a query binds, and its alias, are its own. */
function readQuery(outer: RuleScope, fields: Fields, asks: Query['asks'], item: number): Clause | undefined {
  const scope: RuleScope = { ...outer, aliases: new Map(outer.aliases), variables: new Map(outer.variables) };
  const { pattern, conditions: written, text: subject } = declarePattern(scope, fields, item);
  const inner = [...lowerConditions(scope, written), ...whereOf(scope, fields, item, pattern)];
  const ofNode = fields.get('of');
  const of = ofNode && readFormula(feelScope(scope, pattern), ofNode);
  const which = `${subject}${inner.length === 0 ? '' : ` where ${inner.map((clause) => clause.text).join(' and ')}`}`;
  const name = fields.scalar('as');
  let text = `there is ${asks === 'not' ? 'no' : 'some'} ${which}`;
  if (isAggregate(asks) && name) {
    if (outer.aliases.has(name.text) || outer.results.has(name.text) || outer.variables.has(`?${name.text}`)) {
      outer.diagnostics.error(name, 'duplicate_name', `the name ${quote(name.text)} is already taken`);
    }
    outer.results.set(
      name.text,
      slot(RESULTS, outer.results.size, resultType(outer, fields.node, asks, of?.expr.type)),
    );
    text = `${name.text} is the ${asks === 'distinct' ? 'number of distinct values' : asks}${of ? ` of ${of.text}` : ''} over each ${which}`;
  }
  const conditions = inner.flatMap((clause): Expr[] => (clause.kind === 'condition' ? [clause.expr] : []));
  return (
    pattern.template && {
      kind: 'query',
      query: { row: pattern.row, template: pattern.template, asks, conditions, of: of?.expr, name: name?.text },
      text,
      item,
    }
  );
}

function itemsOf({ diagnostics }: RuleScope, node: DocumentNode, key: string): readonly DocumentNode[] {
  const items = node.kind === 'list' ? node.items : [node];
  if (items.length > 0 && items.length <= MOST_ITEMS) return items;
  diagnostics.error(node, 'invalid_value', `a list in "${key}" must have from 1 to ${MOST_ITEMS} items`);
  return [];
}

/** What it binds and names is its own. */
function readAlternative(outer: RuleScope, nodes: readonly DocumentNode[], depth: number): Alternative | undefined {
  const { aliases, variables, results } = outer;
  const scope = { ...outer, aliases: new Map(aliases), variables: new Map(variables), results: new Map(results) };
  const { clauses, isSound } = readWhen(scope, nodes, depth + 1);
  return isSound && nodes.length > 0 ? { clauses, outerResults: results.size } : undefined;
}

function readGroup(
  scope: RuleScope,
  node: DocumentNode,
  key: 'any' | 'not' | 'exists',
  item: number,
  depth: number,
): Clause | undefined {
  const { reader, diagnostics } = scope;
  const inner = reader
    .fields(node, { what: `${key === 'not' ? 'a' : 'an'} "${key}" item`, keys: [key], required: [key] })
    ?.get(key);
  if (inner === undefined) return undefined;
  if (depth >= DEEPEST) return diagnostics.error(node, 'limit_exceeded', `conditions may be nested ${DEEPEST} deep`);
  if (key === 'any' && inner.kind !== 'list')
    return diagnostics.error(inner, 'invalid_value', '"any" must be a list, each item a condition or a list of them');
  const items = itemsOf(scope, inner, key);
  const [only] = items;
  if (key !== 'any' && only && items.length === 1 && isPattern(only)) {
    const fields = reader.fields(only, { ...PATTERN, what: `the pattern in "${key}"` });
    return fields && readQuery(scope, fields, key, item);
  }
  const lists = key === 'any' ? items.map((way) => itemsOf(scope, way, key)) : [items];
  const alternatives = allDefined(lists.map((nodes) => readAlternative(scope, nodes, depth)));
  const clause = alternatives && lowerGroup(key, alternatives, item);
  if (clause === undefined || allQueriesOf([clause]).length <= MOST_GROUPED) return clause;
  return diagnostics.error(node, 'limit_exceeded', `"${key}" may hold ${MOST_GROUPED} patterns in all`);
}

function readOther(scope: RuleScope, node: DocumentNode, item: number, depth: number): (Clause | undefined)[] {
  const { reader } = scope;
  const key = keysOf(node).find((name) => name === 'any' || name === 'not' || name === 'exists');
  if (key !== undefined) return [readGroup(scope, node, key, item, depth)];
  const fields = reader.fields(
    node,
    childOf(node, 'aggregate') ? AGGREGATE : { what: 'a "where" item', keys: ['where'] },
  );
  if (fields === undefined || !childOf(node, 'aggregate')) return fields ? whereOf(scope, fields, item) : [undefined];
  return [readQuery(scope, fields, fields.choice('aggregate', AGGREGATES) ?? 'count', item)];
}

function isPattern(node: DocumentNode): boolean {
  const keys = keysOf(node);
  return !keys.some((key) => ['any', 'not', 'exists', 'aggregate'].includes(key)) && keys.join() !== 'where';
}

function listingOf(node: DocumentNode, declared: Declaration | undefined): JsonObject {
  if (declared === undefined) return toJson(node) as JsonObject;
  const { fields, conditions } = declared;
  const [where, within] = [childOf(node, 'where'), childOf(node, 'within')];
  const added = { ...(where && { where: toJson(where) }), ...(within && { within: toJson(within) }) };
  return {
    template: fields.text('template') ?? '',
    alias: nonEmpty(fields, 'alias')?.text ?? null,
    conditions: conditions.map(({ listing }) => listing),
    ...added,
  };
}

function clauseOf({ pattern: { row, template }, text }: Declaration, item: number): Clause | undefined {
  const article = /^[aeio]/i.test(text) ? 'an' : 'a';
  return template && { kind: 'pattern', pattern: { row, template }, text: `there is ${article} ${text}`, item };
}

export function readWhen(scope: RuleScope, nodes: readonly DocumentNode[], depth = 0): When {
  const declarations = nodes.map((node, item) => {
    const fields = isPattern(node) ? scope.reader.fields(node, PATTERN) : undefined;
    return fields && declarePattern(scope, fields, item);
  });
  const clauses: (Clause | undefined)[] = [];
  const conditions: Condition[] = [];
  for (const [item, declared] of declarations.entries()) {
    if (declared === undefined) continue;
    clauses.push(clauseOf(declared, item));
    for (const condition of declared.conditions) conditions.push(condition);
  }
  clauses.push(...lowerConditions(scope, conditions));
  for (const [item, node] of nodes.entries()) {
    const declared = declarations[item];
    if (declared) clauses.push(...whereOf(scope, declared.fields, item, declared.pattern));
    else if (!isPattern(node)) clauses.push(...readOther(scope, node, item, depth));
  }
  return {
    clauses: clauses.filter(isDefined),
    isSound: !clauses.includes(undefined),
    listing: nodes.map((node, item) => listingOf(node, declarations[item])),
  };
}
