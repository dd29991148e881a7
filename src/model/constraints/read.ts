// Reads a model's constraints.

import type { DocumentNode } from '../../common/document.js';
import { didYouMean, quote } from '../../common/names.js';
import type { Reader, Shape } from '../../common/reader.js';
import { type FeelScope, type Formula, readFormula } from '../../expression/feel/index.js';
import { extended } from '../../expression/feel/lower/context.js';
import { deciding, read } from '../../expression/tree.js';
import { ANY, describeType, kindOfType, mayBe, type Type } from '../../expression/types.js';
import { ITEM } from '../frame.js';
import type { Constraint, Model } from '../model.js';

const ON_INPUT = ['one_of', 'require', 'forbid', 'set', 'append'];
const EFFECTS = [...ON_INPUT, 'check', 'constraints'];
const CONSTRAINT: Shape = {
  what: 'a constraint',
  keys: ['name', 'input', 'when', 'each', 'code', 'message', ...EFFECTS],
};

type Scope = FeelScope & { readonly reader: Reader };

const itemOf = (type: Type): Type => (type.kind === 'list' ? type.item : ANY);

function readConstraint(outer: Scope, model: Model, node: DocumentNode): Constraint[] {
  const { diagnostics } = outer;
  const fields = outer.reader.fields(node, CONSTRAINT);
  if (fields === undefined) return [];
  const formula = (scope: Scope, key: string, wanted: Type): Formula | undefined => {
    const source = fields.get(key);
    const found = source && readFormula(scope, source);
    const isFitting = (a: Type, b: Type): boolean =>
      b.kind === 'any' || (mayBe(a, kindOfType(b)) && (a.kind !== 'list' || isFitting(a.item, itemOf(b))));
    if (source && found && !isFitting(found.expr.type, wanted)) {
      const items = wanted.kind === 'list' ? ` whose items are ${describeType(wanted.item)}` : '';
      diagnostics.error(source, 'type_mismatch', `"${key}" needs ${describeType(wanted)}${items}`);
    }
    return found;
  };

  const name = fields.scalar('input');
  const input = name && model.inputsByName.get(name.text);
  if (name && !input)
    diagnostics.error(
      name,
      'unknown_name',
      `there is no input ${quote(name.text)}${didYouMean(name.text, model.inputsByName.keys())}`,
    );
  const needing = ON_INPUT.find((key) => fields.has(key));
  if (needing && !name) diagnostics.error(node, 'missing_key', `"${needing}" needs "input"`);
  if (!EFFECTS.some((key) => fields.has(key)))
    diagnostics.error(node, 'missing_key', `a constraint needs one of ${EFFECTS.join(', ')}`);
  const type = input?.declared.type ?? ANY;
  if (fields.has('append') && !mayBe(type, 'list'))
    diagnostics.error(node, 'type_mismatch', '"append" needs an input that is a list');

  const list = formula(outer, 'each', { kind: 'list', item: ANY });
  const scope = list
    ? { ...outer, names: extended(outer.names, new Map([['item', read(ITEM, itemOf(list.expr.type))]])) }
    : outer;
  const effects = {
    one_of: formula(scope, 'one_of', { kind: 'list', item: type }),
    check: formula(scope, 'check', { kind: 'boolean' }),
    set: formula(scope, 'set', type),
    append: formula(scope, 'append', itemOf(type)),
    require: fields.boolean('require') ?? false,
    forbid: fields.boolean('forbid') ?? false,
  };
  const each = list && { ...list, input: list.expr.kind === 'cell' ? model.inputs[list.expr.index] : undefined };
  const labels = { name: fields.text('name'), code: fields.text('code'), message: fields.text('message') };
  const inner = readConstraints(scope, model, fields.list('constraints'));
  const when = formula(scope, 'when', { kind: 'boolean' });
  const guard = when && { ...when, expr: deciding(when.expr, when.text) };
  return [{ at: node, ...labels, input, guard, each, effects, inner }];
}

export function readConstraints(scope: Scope, model: Model, nodes: readonly DocumentNode[]): Constraint[] {
  return nodes.flatMap((node) => readConstraint(scope, model, node));
}
