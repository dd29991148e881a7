// What the parts of a ruleset can see of each other while it compiles.

import type { Diagnostics } from '../../common/diagnostics.js';
import type { ScalarNode } from '../../common/document.js';
import type { Position } from '../../common/position.js';
import type { Reader } from '../../common/reader.js';
import type { ClipsFunctions } from '../../expression/clips/functions.js';
import type { FeelScope } from '../../expression/feel/index.js';
import type { Expr, Variable } from '../../expression/tree.js';
import { isCompound } from '../slots.js';
import {
  describeUnknownSlot,
  describeUnknownTemplate,
  isNullable,
  originOf,
  type Slot,
  type Template,
  type Templates,
} from '../template.js';

export interface Hierarchy {
  readonly name: string;
  readonly ranks: ReadonlyMap<string, number>;
}

export interface RulesetScope {
  readonly diagnostics: Diagnostics;
  readonly reader: Reader;
  readonly templates: Templates;
  readonly functions: ClipsFunctions;
  readonly firstHierarchy: Hierarchy | undefined;
  /** Changes whenever a function or a hierarchy does. */
  readonly functionsSignature: string;
  /** From the load, for the rules that call them. */
  readonly functionsDoubts: readonly string[];
  /** One file checked apart from the ruleset that defines its templates and functions. */
  readonly isFragment: boolean;
  /** The tables and models that FEEL may call, and what changes when they do. */
  readonly uses: FeelScope['functions'];
  readonly usesSignatures: { readonly all: string; readonly tables: ReadonlyMap<string, string> };
  windowOf(template: Template, seconds: number, at: Position): Template;
}

export interface Pattern {
  readonly row: Variable;
  /** Undefined when the name is unknown, which is reported once and not again for each use. */
  readonly template: Template | undefined;
}

export interface RuleScope extends RulesetScope {
  /** By name, with the question mark. */
  readonly variables: Map<string, Expr>;
  /** By name, without the dollar sign. */
  readonly aliases: Map<string, Pattern>;
  /** The aggregates so far, by name. */
  readonly results: Map<string, Expr>;
  /** Whether it calls the ruleset's functions or hierarchies. An object, since a query copies the scope. */
  readonly calls: { functions: boolean };
}

/** Written out, since a spread would take a tenth of the time that a simple rule does. */
export function scopeOfRule(ruleset: RulesetScope): RuleScope {
  return {
    diagnostics: ruleset.diagnostics,
    reader: ruleset.reader,
    templates: ruleset.templates,
    functions: ruleset.functions,
    firstHierarchy: ruleset.firstHierarchy,
    functionsSignature: ruleset.functionsSignature,
    functionsDoubts: ruleset.functionsDoubts,
    isFragment: ruleset.isFragment,
    uses: ruleset.uses,
    usesSignatures: ruleset.usesSignatures,
    windowOf: ruleset.windowOf,
    variables: new Map(),
    aliases: new Map(),
    results: new Map(),
    calls: { functions: false },
  };
}

type Named = Position & Pick<ScalarNode, 'text'>;

export function resolveTemplate(
  scope: Pick<RulesetScope, 'templates' | 'diagnostics' | 'isFragment'>,
  name: Named,
): Template | undefined {
  const template = scope.templates.get(name.text);
  if (template || scope.isFragment) return template;
  return scope.diagnostics.error(name, 'unknown_name', describeUnknownTemplate(scope.templates, name.text));
}

export function resolveSlot(diagnostics: Diagnostics, template: Template | undefined, name: Named): Slot | undefined {
  if (template === undefined) return undefined;
  return (
    template.slotsByName.get(name.text) ??
    diagnostics.error(name, 'unknown_name', describeUnknownSlot(originOf(template), name.text))
  );
}

/** For Fathom's operators and CLIPS, which know neither null nor lists. */
export function resolvePlainSlot(
  diagnostics: Diagnostics,
  template: Template | undefined,
  name: Named,
): Slot | undefined {
  const slot = resolveSlot(diagnostics, template, name);
  if (!slot?.rich || !(isNullable(slot) || isCompound(slot.rich))) return slot;
  return diagnostics.error(
    name,
    'unsupported',
    `the slot "${slot.name}" can be null or hold several values, so test it with "where"`,
  );
}
