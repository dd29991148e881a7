// Compiles the documents of a ruleset into a program.

import { getOrAdd, isDefined } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { childOf, type DocumentNode, isNull } from '../../common/document.js';
import { quote } from '../../common/names.js';
import { type Fields, Reader, type Shape } from '../../common/reader.js';
import type { Steps } from '../../common/steps.js';
import type { Constraint } from '../../expression/constraints.js';
import { indexConditions } from '../../expression/indexing/build.js';
import {
  allQueriesOf,
  groupedQueriesOf,
  isAggregate,
  type Policy,
  type Program,
  queriesOf,
  type Rule,
  type Trigger,
  type Triggers,
} from '../program.js';
import { isNullable, originOf, type Slot, type Template, type Templates } from '../template.js';
import { type HierarchyFiles, readFunctions } from './functions.js';
import { readModules } from './modules.js';
import { readOutputs } from './outputs.js';
import { compileRule } from './rule.js';
import type { RulesetScope } from './scope.js';
import { readTemplates, warnIfOutlived } from './templates.js';
import { ACTIONS } from './then.js';
import { triggersOf, watchersOf } from './triggers.js';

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

function* indexTriggers({ slots }: Template, triggers: readonly Trigger[]): Steps<Triggers> {
  const nullable = new Set<number>();
  const isOpen = ([slot, { kind }]: [number, Constraint]): boolean =>
    kind === 'range' && isNullable(slots[slot] as Slot);
  const index = yield* indexConditions(triggers, (trigger) => {
    const constraints = trigger.constraints();
    for (const entry of constraints.bySlot) if (isOpen(entry)) nullable.add(entry[0]);
    return constraints;
  });
  if (nullable.size === 0) return { index, nullable: [], open: index };
  const open = yield* indexConditions(triggers, (trigger) => ({
    bySlot: new Map([...trigger.constraints().bySlot].filter((entry) => !isOpen(entry))),
    isWhole: false,
  }));
  return { index, nullable: [...nullable], open };
}

function* indexAll(
  tables: Templates,
  rules: readonly Rule[],
  make: (rule: Rule) => [Template, Trigger][],
): Steps<Triggers[]> {
  const groups = new Map([...tables.values()].map((table): [Template, Trigger[]] => [table, []]));
  for (const rule of rules) {
    for (const [template, trigger] of make(rule)) groups.get(template)?.push(trigger);
    yield;
  }
  const indexes: Triggers[] = [];
  for (const [table, group] of groups) {
    indexes.push(yield* indexTriggers(table, group));
    yield;
  }
  return indexes;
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

/** The program means nothing if `diagnostics` has gained an error. */
export function* compileProgram(source: RulesSource, diagnostics: Diagnostics): Steps<Program> {
  const { isFragment, uses, usesSignatures, sessionSeconds } = source;
  const reader = new Reader(diagnostics);
  const files = source.documents.map((document) => reader.fields(document, FILE)).filter(isDefined);
  const templates = yield* readTemplates(reader, files, sessionSeconds);
  const modules = readModules(reader, files);
  const [policy, policyFields] = readPolicy(reader, files) ?? [];
  const tables = new Map(templates);
  const windowOf: RulesetScope['windowOf'] = (template, seconds, at) => {
    if (seconds <= 0) diagnostics.error(at, 'invalid_value', '"within" must be a number of seconds above 0');
    warnIfOutlived(diagnostics, at, seconds, sessionSeconds);
    return getOrAdd(tables, `${template.name}\0${seconds}`, () => {
      const window: Template = {
        ...template,
        name: `${template.name}\0${seconds}`,
        index: tables.size,
        ttl: seconds,
        source: template,
        windows: [],
      };
      template.windows.push(window);
      return window;
    });
  };
  const context = { diagnostics, reader, templates, isFragment };
  const scope: RulesetScope = {
    ...context,
    ...(yield* readFunctions(context, files, source.hierarchyFiles)),
    uses,
    usesSignatures,
    windowOf,
  };

  const rules = new Map<string, Rule>();
  for (const file of files.filter((candidate) => candidate.has('rules'))) {
    if (!file.has('module')) diagnostics.error(file.node, 'missing_key', 'a file with "rules" needs "module"');
    const module = file.text('module') ?? '';
    const agenda = modules.agendas.get(module) ?? -1;
    for (const node of file.list('rules')) {
      yield;
      const rule = compileRule(scope, node, { module, agenda, order: rules.size, hasPolicy: policy !== undefined });
      if (rule && rules.has(rule.name))
        diagnostics.error(node, 'duplicate_name', `the rule ${quote(rule.name)} is already defined`);
      if (rule) rules.set(rule.name, rule);
    }
  }

  const running = [...rules.values()].filter(({ agenda }) => agenda >= 0);
  const aggregates = running.flatMap(({ clauses }) => allQueriesOf(clauses)).filter(({ asks }) => isAggregate(asks));
  const grouped = running.flatMap(({ clauses }) => groupedQueriesOf(clauses)).map(({ template }) => template);
  return {
    kind: 'rules',
    templates,
    tables,
    expiring: [...tables.values()].filter((template) => template.ttl !== undefined),
    transient: [...templates.values()].filter(({ isTransient }) => isTransient),
    scheduled: [...templates.values()].filter(({ time, windows }) => time !== undefined && windows.length > 0),
    rules,
    calendar: calendarOf([...rules.values()]),
    grouped: grouped.length === 0 ? undefined : new Set(grouped),
    triggers: yield* indexAll(tables, running, (rule) => triggersOf(rule)),
    watchers: yield* indexAll(
      tables,
      running.filter(({ judge }) => judge),
      watchersOf,
    ),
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
}
