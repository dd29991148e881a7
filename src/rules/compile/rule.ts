// Compiles one rule.
import type { DocumentNode } from '../../common/document.js';
import type { Shape } from '../../common/reader.js';
import { interned } from '../../common/text.js';
import { list, readsClock } from '../../expression/tree.js';
import type { Rule } from '../program.js';
import type { SlotValue } from '../template.js';
import { comparedBy } from './compared-instants.js';
import { compileConsequence } from './matcher.js';
import { examinerOf } from './null-warnings.js';
import { type RulesetScope, scopeOfRule } from './scope.js';
import { signatureOf } from './signature.js';
import { readTerm } from './term.js';
import { readThen } from './then.js';
import { countsFacts, expressionsOf, judgingOf, patternsOf } from './triggers.js';
import { MOST_ITEMS, readWhen } from './when.js';

const RULE: Shape = {
  what: 'a rule',
  keys: ['name', 'description', 'source', 'salience', 'when', 'then'],
  later: ['enabled', 'from', 'until', 'no_loop', 'quote'],
  required: ['name', 'when', 'then'],
  lenient: true,
};

const NO_METADATA = Object.freeze({});

export type Placement = Pick<Rule, 'module' | 'agenda' | 'order'> & { readonly hasPolicy: boolean };

export function compileRule(ruleset: RulesetScope, node: DocumentNode, placement: Placement): Rule | undefined {
  const mark = ruleset.diagnostics.mark();
  const fields = ruleset.reader.fields(node, RULE);
  if (fields === undefined) return undefined;
  const scope = scopeOfRule(ruleset);
  const items = fields.list('when');
  const whenNode = fields.get('when');
  if (whenNode?.kind === 'list' && (items.length === 0 || items.length > MOST_ITEMS)) {
    scope.diagnostics.error(whenNode, 'invalid_value', `"when" must have from 1 to ${MOST_ITEMS} items`);
  }
  // Under another rule's key, a condition would be ignored with a warning and the rule would be wider than meant.
  const stray = fields.node.entries.find(({ key }) => ['where', 'not', 'exists', 'within'].includes(key.text));
  if (stray) scope.diagnostics.error(stray.key, 'unknown_key', `"${stray.key.text}" belongs in an item of "when"`);
  const { clauses, isSound, listing: whenListing } = readWhen(scope, items);
  const patterns = patternsOf(clauses);
  const thenNode = fields.get('then');
  const then = thenNode && readThen(scope, thenNode, patterns);
  const [name, quoted] = [fields.text('name'), fields.get('quote')];
  if (quoted && quoted.kind !== 'scalar')
    scope.diagnostics.warn(quoted, 'invalid_value', '"quote" must be text, so it is ignored');
  const salience = fields.integer('salience') ?? 0;
  const description = fields.text('description') ?? '';
  const { isEnabled, term, listing: termListing } = readTerm(scope.diagnostics, fields);
  const noLoop = fields.booleanIfValid('no_loop') ?? false;
  const doubts = scope.diagnostics.claim(mark, node);
  if (name === undefined || then === undefined || !isSound) return undefined;

  const { action, reason, outputs, changes, halts } = then;
  const { judge, witnesses, grounds } = judgingOf(clauses);
  const conditions = expressionsOf(clauses);
  const conditionsReadClock = conditions.some(readsClock);
  const isTrackedAnyway =
    judge !== undefined ||
    patterns.length === 0 ||
    changes.some(({ isLogical }) => isLogical) ||
    (placement.hasPolicy && (action !== undefined || outputs.size > 0));
  const isTrackedForClock = !isTrackedAnyway && placement.hasPolicy && conditionsReadClock;
  const isTracked = isTrackedAnyway || isTrackedForClock;
  const fullName = interned(`${placement.module}::${name}`);
  const resultNames = [...scope.results.keys()];
  const { uses, usesSignatures, calls, functionsSignature } = scope;
  return {
    // What a reply needs comes first and is shared where it can be, since with many rules it is seldom in cache.
    name: fullName,
    module: placement.module,
    action,
    reason: reason.kind === 'literal' ? interned(String(reason.value)) : compileConsequence(patterns, reason),
    metadata: Object.keys(then.metadata).length === 0 ? NO_METADATA : Object.freeze(then.metadata),
    agenda: isEnabled ? placement.agenda : -1,
    isEnabled,
    term,
    noLoop,
    order: placement.order,
    salience,
    at: { file: node.file, line: node.line, column: node.column },
    source: fields.text('source'),
    quote: quoted?.kind === 'scalar' ? quoted.text : undefined,
    clauses,
    patterns: patterns.map((pattern) => pattern.template),
    judge,
    witnesses,
    grounds,
    resultNames,
    isTracked,
    isTrackedForClock,
    conditionsReadClock,
    reasonReadsClock: readsClock(reason),
    countsFacts: conditions.some(countsFacts),
    examine: examinerOf(fullName, clauses, { uses }),
    doubts: calls.functions ? [...doubts, ...scope.functionsDoubts] : doubts,
    compared: comparedBy(clauses, patterns),
    changes: changes.map(({ values, ...change }) => ({
      ...change,
      readsClock: values !== undefined && readsClock(values),
      values: values && compileConsequence<SlotValue[]>(patterns, values),
    })),
    outputs:
      outputs.size === 0
        ? undefined
        : {
            types: new Map([...outputs].map(([key, { type }]) => [key, type])),
            compute: compileConsequence(patterns, list([...outputs.values()])),
          },
    halts,
    signature: () =>
      signatureOf({ uses, usesSignatures, calls, functionsSignature }, { clauses, when: whenListing, then, isTracked }),
    listing: {
      name,
      description,
      salience,
      ...termListing,
      ...(noLoop && { no_loop: true }),
      when: whenListing,
      then: then.listing,
    },
  };
}

/** The same rule in another place. Written out, since a spread is slow and gives the engine a second shape. */
export function movedRule(rule: Rule, order: number, agenda: number): Rule {
  return {
    name: rule.name,
    module: rule.module,
    action: rule.action,
    reason: rule.reason,
    metadata: rule.metadata,
    agenda,
    isEnabled: rule.isEnabled,
    term: rule.term,
    noLoop: rule.noLoop,
    order,
    salience: rule.salience,
    at: rule.at,
    source: rule.source,
    quote: rule.quote,
    clauses: rule.clauses,
    patterns: rule.patterns,
    judge: rule.judge,
    witnesses: rule.witnesses,
    grounds: rule.grounds,
    resultNames: rule.resultNames,
    isTracked: rule.isTracked,
    isTrackedForClock: rule.isTrackedForClock,
    conditionsReadClock: rule.conditionsReadClock,
    reasonReadsClock: rule.reasonReadsClock,
    countsFacts: rule.countsFacts,
    examine: rule.examine,
    doubts: rule.doubts,
    compared: rule.compared,
    changes: rule.changes,
    outputs: rule.outputs,
    halts: rule.halts,
    signature: rule.signature,
    listing: rule.listing,
  };
}
