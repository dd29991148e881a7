// A table inside a model, whose columns read the model's inputs and values.

import { once } from '../../common/collections.js';
import type { DocumentNode } from '../../common/document.js';
import { didYouMean, looseFinder, looseName, quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import type { Steps } from '../../common/steps.js';
import { BROKEN } from '../../expression/feel/index.js';
import { pathOn } from '../../expression/feel/lower/collections.js';
import { compare, type Expr, NOTHING, TRUE } from '../../expression/tree.js';
import type { Definition } from '../model.js';
import { compileTable } from '../table/compile.js';
import type { PlainHost } from '../table/plain/read.js';
import type { TableHost } from '../table/slots.js';
import { definitionOf } from './expression.js';
import type { ValueScope } from './kind.js';

function hostIn({ names, diagnostics }: ValueScope): TableHost {
  // A header turns each space of a name into an underscore.
  const find = (parts: readonly string[]): Expr | undefined =>
    names.find(parts.join('.')) ?? names.find(parts.join('.').replaceAll('_', ' '));
  const resolve = (parts: readonly string[], at: Position): Expr | undefined => {
    const base = find(parts) ?? (parts.length > 1 ? resolve(parts.slice(0, -1), at) : undefined);
    if (base === undefined || find(parts)) return base;
    return pathOn(
      { report: (_span, code, message) => diagnostics.error(at, code, message) },
      { from: 0, to: 0 },
      base,
      parts.at(-1) ?? '',
    );
  };
  return {
    isInModel: true,
    input(path, name, at) {
      const parts = [...path, ...name.split('.')];
      const found = resolve(parts, at);
      const full = parts.join('.');
      if (!found)
        diagnostics.error(
          at,
          'unknown_name',
          `the model has no input or value ${quote(full)}${didYouMean(full, names.all())}`,
        );
      return found ?? BROKEN.expr;
    },
    hasScope(path, at) {
      const scope = path.length === 0 ? undefined : resolve(path, at);
      return scope ? compare('!=', scope, NOTHING) : TRUE;
    },
  };
}

/** A header names an input or value of the model, in any spelling: `Order total ($)` is `order_total`. */
function plainHostIn(scope: ValueScope): PlainHost {
  const { names } = scope;
  const nameFor = once(() =>
    looseFinder([...names.all()].filter((name) => name !== scope.name).map((name) => [name, name] as const)),
  );
  const input: PlainHost['input'] = ({ name, header }) => {
    const found = nameFor()(name) ?? nameFor()(looseName(name));
    if (found !== undefined) return names.find(found);
    if (name.includes('.')) return hostIn(scope).input([], name, header);
    return header.error(
      'unknown_name',
      `the model has no input or value ${quote(looseName(name))}${didYouMean(looseName(name), names.all())}`,
    );
  };
  return { input, scope };
}

export function* readTable(scope: ValueScope, node: DocumentNode): Steps<Definition> {
  const reference = scope.reader.scalar(node, '"table"');
  const sheet = reference && scope.sheets.get(reference);
  return (
    (sheet &&
      (yield* compileTable(
        scope.name,
        sheet,
        { prefixed: hostIn(scope), plain: plainHostIn(scope) },
        scope.diagnostics,
      ))) ??
    definitionOf(scope.name, BROKEN)
  );
}
