// Compiles the documents of a ruleset into a program.

import { getOrAdd, isDefined } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { childOf, type DocumentNode, isNull } from '../../common/document.js';
import { type Fields, Reader, type Shape } from '../../common/reader.js';
import type { Steps } from '../../common/steps.js';
import {
  allQueriesOf,
  groupedQueriesOf,
  isAggregate,
  type Policy,
  type Program,
  queriesOf,
  type Rule,
} from '../program.js';
import { originOf, type Template, type Templates } from '../template.js';
import { type HierarchyFiles, readFunctions } from './functions.js';
import { indexAll } from './indexes.js';
import { readModules } from './modules.js';
import { readOutputs } from './outputs.js';
import { basisOf, Outdated, type Parts } from './parts.js';
import { Rulebook } from './rulebook.js';
import type { RulesetScope } from './scope.js';
import { readTemplates, warnIfOutlived } from './templates.js';
import { ACTIONS } from './then.js';
import { triggersOf, watchersOf } from './triggers.js';
import { Windows } from './windows.js';

/** A file with any of these keys is part of a ruleset of rules. */
export const RULES_KEYS = ['templates', 'modules', 'focus_order', 'functions', 'module', 'rules'];

const FILE: Shape = {
  what: 'a ruleset file',
  keys: [...RULES_KEYS, 'policy', 'uses', 'tests', 'ruleset', 'version', 'description'],
  lenient: true,
};

const POLICY: Shape = { what: '"policy"', keys: ['default_decision', 'combine', 'outputs'] };

export interface RulesSource extends Pick<RulesetScope, 'uses' | 'usesSignatures' | 'isFragment'> {
  /** In load order. */
  readonly documents: readonly DocumentNode[];
  readonly hierarchyFiles: HierarchyFiles;
  /** Changes whenever a file that the documents refer to does, however indirectly. */
  readonly referredHash: string;
  /** How long an idle session lives; 0 is for ever. */
  readonly sessionSeconds: number;
}

function readPolicy(reader: Reader, files: readonly Fields[]): [Policy, Fields] | undefined {
  const [node, second] = files.map((file) => file.get('policy')).filter(isDefined);
  if (second) reader.diagnostics.error(second, 'duplicate_name', `the ruleset already has a policy, in ${node?.file}`);
  const fields = node && reader.fields(node, POLICY);
  const written = childOf(node, 'default_decision');
  const fallback = written && isNull(written) ? null : (fields?.choice('default_decision', ACTIONS) ?? 'deny');
  return (
    fields && [{ fallback, combine: fields.choice('combine', ['last', 'first', 'deny_overrides']) ?? 'last' }, fields]
  );
}

/** The templates whose logical facts can, through some chain of rules, support their own kind. */
function circularTemplates(rules: readonly Rule[]): Set<Template> {
  const feeds = new Map<Template, Set<Template>>();
  for (const { patterns, clauses, changes } of rules) {
    for (const { template } of changes.filter(({ isLogical }) => isLogical)) {
      const read = [
        ...patterns,
        ...queriesOf(clauses).flatMap((query) => (query.asks === 'not' ? [] : [query.template])),
        ...groupedQueriesOf(clauses).map((query) => query.template),
      ];
      for (const from of read) getOrAdd(feeds, originOf(from), () => new Set()).add(template);
    }
  }
  const returnsTo = (start: Template): boolean => {
    const reached = new Set(feeds.get(start));
    for (const template of reached) for (const next of feeds.get(template) ?? []) reached.add(next);
    return reached.has(start);
  };
  return new Set([...feeds.keys()].filter(returnsTo));
}

function suspectsAmong(running: readonly Rule[], all: Templates): Program['suspects'] {
  const rules = running.filter(({ doubts, compared }) => doubts.length + compared.length > 0);
  const templates = [...all.values()].filter(({ doubts }) => doubts.length > 0);
  return rules.length + templates.length === 0 ? undefined : { rules, templates };
}

function calendarOf(all: readonly Rule[]): Program['calendar'] {
  const rules = all.filter(({ term }) => term !== undefined);
  const dates = new Set(rules.flatMap(({ term }) => (term ? [term.from, term.until] : [])).filter(Number.isFinite));
  return rules.length === 0 ? undefined : { rules, dates: [...dates].sort((a, b) => a - b) };
}

/**
 * The program means nothing if `diagnostics` has gained an error. The files that `earlier` has are not compiled again,
 * and it throws `Outdated` if that could give another program.
 */
export function* compileProgram(
  source: RulesSource,
  diagnostics: Diagnostics,
  earlier?: Parts,
): Steps<[Program, Parts]> {
  const { isFragment, uses, usesSignatures, sessionSeconds } = source;
  const reader = new Reader(diagnostics);
  const files = source.documents.map((document) => reader.fields(document, FILE)).filter(isDefined);
  const declared = yield* readTemplates(reader, files, sessionSeconds);
  // Compiled rules know their templates by identity.
  const templates = earlier?.templates ?? declared;
  const modules = readModules(reader, files);
  const [policy, policyFields] = readPolicy(reader, files) ?? [];
  const windows = new Windows(templates, earlier?.tables);
  const { tables } = windows;
  const context = { diagnostics, reader, templates, isFragment };
  const scope: RulesetScope = {
    ...context,
    ...(yield* readFunctions(context, files, source.hierarchyFiles)),
    uses,
    usesSignatures,
    windowOf(template, seconds, at): Template {
      if (seconds <= 0) diagnostics.error(at, 'invalid_value', '"within" must be a number of seconds above 0');
      warnIfOutlived(diagnostics, at, seconds, sessionSeconds);
      return windows.on(template, seconds);
    },
  };
  const hasPolicy = policy !== undefined;
  const basis = yield* basisOf(files, source, {
    templates: declared,
    functionsDoubts: scope.functionsDoubts,
    hasPolicy,
  });
  if (earlier && earlier.basis !== basis) throw new Outdated();

  const book = new Rulebook(scope, windows, modules.agendas, hasPolicy);
  for (const file of files.filter((candidate) => candidate.has('rules')))
    yield* book.add(file, earlier?.files.get(file.node.file));
  windows.confirm();
  const { rules } = book;

  const running = [...rules.values()].filter(({ agenda }) => agenda >= 0);
  // Only a rule with a judge has queries.
  const judged = running.filter(({ judge }) => judge);
  const aggregates = judged.flatMap(({ clauses }) => allQueriesOf(clauses)).filter(({ asks }) => isAggregate(asks));
  const grouped = judged.flatMap(({ clauses }) => groupedQueriesOf(clauses)).map(({ template }) => template);
  const [triggers, triggerFilings] = yield* indexAll(
    tables,
    running,
    (rule) => triggersOf(rule),
    earlier?.triggerFilings,
  );
  const [watchers, watcherFilings] = yield* indexAll(tables, judged, watchersOf, earlier?.watcherFilings);
  const program: Program = {
    kind: 'rules',
    templates,
    tables,
    expiring: [...tables.values()].filter((template) => template.ttl !== undefined),
    transient: [...templates.values()].filter(({ isTransient }) => isTransient),
    scheduled: [...templates.values()].filter(({ time, windows }) => time !== undefined && windows.length > 0),
    rules,
    calendar: calendarOf([...rules.values()]),
    grouped: grouped.length === 0 ? undefined : new Set(grouped),
    triggers,
    watchers,
    patternless: running.filter(({ patterns }) => patterns.length === 0),
    hasTrackedRules: running.some(({ isTracked }) => isTracked),
    timed: new Set(running.filter(({ conditionsReadClock }) => conditionsReadClock)),
    restated: new Set(
      running.filter(
        ({ reasonReadsClock, changes }) =>
          (policy && reasonReadsClock) || changes.some(({ isLogical, readsClock }) => isLogical && readsClock),
      ),
    ),
    suspects: suspectsAmong(running, templates),
    outgrowsFirstFormat:
      running.some(({ isTrackedForClock, outputs, action }) => isTrackedForClock || (policy && outputs && !action)) ||
      [...templates.values()].some(({ slots }) => slots.some(({ rich }) => rich !== undefined)),
    aggregated: new Set(aggregates.map(({ template }) => originOf(template))),
    circular: circularTemplates(running),
    policy,
    outputs: readOutputs(reader, policyFields, [...rules.values()], isFragment),
    runOrder: modules.runOrder,
    moduleListings: modules.listings,
  };
  return [program, { basis, templates, tables, files: book.files, triggerFilings, watcherFilings }];
}
