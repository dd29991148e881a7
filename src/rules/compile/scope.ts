// What the parts of a ruleset can see of each other while it compiles.
import type { Diagnostics, Position } from '../../common/diagnostics.js';
import type { ScalarNode } from '../../common/document.js';
import type { Reader } from '../../common/reader.js';
import type { ClipsFunctions } from '../../expression/clips/functions.js';
import type { Expr, Variable } from '../../expression/tree.js';
import { describeUnknownSlot, describeUnknownTemplate, type Slot, type Template, type Templates } from '../template.js';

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
  /** One file checked apart from the ruleset that defines its templates and functions. */
  readonly isFragment: boolean;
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
  usesFunctions: boolean;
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
    diagnostics.error(name, 'unknown_name', describeUnknownSlot(template, name.text))
  );
}
