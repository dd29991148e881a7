// Compiles one rule, and the triggers that start its matching.
import { allDefined } from '../../common/collections.js';
import type { DocumentNode } from '../../common/document.js';
import type { Shape } from '../../common/reader.js';
import { constraintsOn } from '../../expression/constraints.js';
import type { Expr } from '../../expression/tree.js';
import type { Rule, Trigger } from '../program.js';
import type { SlotValue, Template } from '../template.js';
import { type JoinPattern, planJoin, splitConditions } from './join-plan.js';
import { compileConsequence, compileMatcher } from './matcher.js';
import type { RuleScope, RulesetScope } from './scope.js';
import { readThen } from './then.js';
import { readWhen } from './when.js';

const RULE: Shape = {
  what: 'a rule',
  keys: ['name', 'description', 'salience', 'when', 'then'],
  required: ['name', 'when', 'then'],
  lenient: true,
};

const MOST_PATTERNS = 64;

export type Placement = Pick<Rule, 'module' | 'agenda' | 'order'>;

export interface CompiledRule {
  readonly rule: Rule;
  readonly triggers: readonly [Template, Trigger][];
}

function triggersOf(rule: Rule, patterns: readonly JoinPattern[], conditions: readonly Expr[]): [Template, Trigger][] {
  const [movable] = splitConditions(conditions);
  return patterns.map(({ row, template }, position) => {
    const trigger: Trigger = {
      rule,
      constraints: constraintsOn(row, movable),
      // Written on first use: most triggers of a large ruleset wait long for their first fact.
      match(...args): void {
        trigger.match = compileMatcher(rule, planJoin(patterns, conditions, position));
        trigger.match(...args);
      },
    };
    return [template, trigger];
  });
}

export function compileRule(ruleset: RulesetScope, node: DocumentNode, placement: Placement): CompiledRule | undefined {
  const fields = ruleset.reader.fields(node, RULE);
  if (fields === undefined) return undefined;
  const scope: RuleScope = { ...ruleset, variables: new Map(), aliases: new Map(), usesFunctions: false };
  const items = fields.list('when');
  const whenNode = fields.get('when');
  if (whenNode?.kind === 'list' && (items.length === 0 || items.length > MOST_PATTERNS)) {
    scope.diagnostics.error(whenNode, 'invalid_value', `"when" must have from 1 to ${MOST_PATTERNS} items`);
  }
  const when = readWhen(scope, items);
  const thenNode = fields.get('then');
  const then = thenNode && readThen(scope, thenNode);
  const name = fields.text('name');
  const salience = fields.integer('salience') ?? 0;
  const description = fields.text('description') ?? '';
  const patterns = allDefined(when.patterns.map(({ row, template }) => template && { row, template }));
  if (name === undefined || then === undefined || patterns === undefined) return undefined;

  const meaning = [when.listing, then.listing, scope.usesFunctions && scope.functionsSignature];
  const rule: Rule = {
    name: `${placement.module}::${name}`,
    module: placement.module,
    agenda: placement.agenda,
    order: placement.order,
    salience,
    patterns: patterns.map((pattern) => pattern.template),
    action: then.action,
    reason: then.reason.kind === 'literal' ? String(then.reason.value) : compileConsequence(patterns, then.reason),
    metadata: then.metadata,
    assertions: then.assertions.map(({ template, values }) => ({
      template,
      values: compileConsequence<SlotValue[]>(patterns, values),
    })),
    signature: () => JSON.stringify(meaning),
    listing: { name, description, salience, when: when.listing, then: then.listing },
  };
  return { rule, triggers: rule.agenda < 0 ? [] : triggersOf(rule, patterns, when.conditions) };
}
