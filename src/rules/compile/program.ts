// Compiles the documents of a ruleset into a program.

import { isDefined } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode } from '../../common/document.js';
import { quote } from '../../common/names.js';
import { Reader, type Shape } from '../../common/reader.js';
import type { Steps } from '../../common/steps.js';
import { type ConditionIndex, indexConditions } from '../../expression/condition-index.js';
import type { FeelScope } from '../../expression/feel/index.js';
import type { Program, Rule, Trigger } from '../program.js';
import { type HierarchyFiles, readFunctions } from './functions.js';
import { readModules } from './modules.js';
import { compileRule } from './rule.js';
import type { RulesetScope } from './scope.js';
import { readTemplates } from './templates.js';

/** A file with any of these keys is part of a ruleset of rules. */
export const RULES_KEYS = ['templates', 'modules', 'focus_order', 'functions', 'module', 'rules'];

const FILE: Shape = {
  what: 'a ruleset file',
  keys: [...RULES_KEYS, 'ruleset', 'version', 'description'],
  lenient: true,
};

export interface RulesSource {
  /** In load order. */
  readonly documents: readonly DocumentNode[];
  readonly hierarchyFiles: HierarchyFiles;
  readonly uses: FeelScope['functions'];
  readonly isFragment: boolean;
}

/** The program means nothing if `diagnostics` has gained an error. */
export function* compileProgram(source: RulesSource, diagnostics: Diagnostics): Steps<Program> {
  const reader = new Reader(diagnostics);
  const files = source.documents.map((document) => reader.fields(document, FILE)).filter(isDefined);
  const templates = readTemplates(reader, files);
  const modules = readModules(reader, files);
  const context = { diagnostics, reader, templates, isFragment: source.isFragment };
  const scope: RulesetScope = { ...context, ...readFunctions(context, files, source.hierarchyFiles) };

  const rules = new Map<string, Rule>();
  const triggersByTemplate = [...templates.values()].map((): Trigger[] => []);
  for (const file of files.filter((candidate) => candidate.has('rules'))) {
    if (!file.has('module')) diagnostics.error(file.node, 'missing_key', 'a file with "rules" needs "module"');
    const module = file.text('module') ?? '';
    const agenda = modules.agendas.get(module) ?? -1;
    for (const node of file.list('rules')) {
      yield;
      const compiled = compileRule(scope, node, { module, agenda, order: rules.size });
      if (compiled === undefined) continue;
      const { rule, triggers } = compiled;
      if (rules.has(rule.name))
        diagnostics.error(node, 'duplicate_name', `the rule ${quote(rule.name)} is already defined`);
      rules.set(rule.name, rule);
      for (const [template, trigger] of triggers) triggersByTemplate[template.index]?.push(trigger);
    }
  }

  const triggers: ConditionIndex<Trigger>[] = [];
  for (const group of triggersByTemplate) triggers.push(yield* indexConditions(group));
  const expiring = [...templates.values()].filter((template) => template.ttl !== undefined);
  return {
    kind: 'rules',
    templates,
    expiring,
    rules,
    triggers,
    runOrder: modules.runOrder,
    moduleListings: modules.listings,
  };
}
