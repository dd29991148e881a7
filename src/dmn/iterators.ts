// The boxed conditional, filter and iterators. Unlike FEEL's own, they are null where a test is not true, false or null.
import { quote } from '../common/names.js';
import type { Steps } from '../common/steps.js';
import { itemsIn, namesWithin } from '../expression/feel/lower/collections.js';
import { extended, type Names, withRun } from '../expression/feel/lower/context.js';
import { keep } from '../expression/feel/runtime/collections.js';
import { describeValue, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import {
  call,
  choose,
  deciding,
  type Expr,
  list,
  literal,
  NOTHING,
  read,
  sharing,
  type Variable,
} from '../expression/tree.js';
import { ANY, BOOLEAN, listType, type Type, unify } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import type { Scope } from './assembly.js';
import { nameOf } from './elements.js';

/** Lowers the expression inside a child of the element. */
export type PartReader = (child: string, names?: Names) => Steps<Expr>;

function areTruths(run: Run, answers: readonly Value[], what: string): boolean {
  const other = answers.find((answer) => answer !== null && typeof answer !== 'boolean');
  if (other !== undefined) run.warn(`${quote(what)} must be true or false, not ${describeValue(other)}, so it is null`);
  return other === undefined;
}

const ARE_TRUTHS = withRun(areTruths, 0);
const KEEP = { apply: keep, strictIn: [0, 1] };

function unlessMistyped(answers: Expr, what: string, result: Expr): Expr {
  const isSure = answers.type.kind === 'list' && answers.type.item.kind === 'boolean';
  return isSure ? result : choose(call(ARE_TRUTHS, [answers, literal(what)], BOOLEAN), result, NOTHING, result.type);
}

function loop(mode: 'for' | 'some' | 'every', variable: Variable, items: Expr, body: Expr): Expr {
  return {
    kind: 'loop',
    mode,
    over: [{ variable, value: items }],
    body,
    type: mode === 'for' ? listType(body.type) : BOOLEAN,
  };
}

const itemTypeOf = ({ type }: Expr): Type => (type.kind === 'list' ? type.item : ANY);

export function* readConditional({ path }: Scope, _element: XmlElement, part: PartReader): Steps<Expr> {
  const [test, whenTrue, otherwise] = [yield* part('if'), yield* part('then'), yield* part('else')];
  const chosen = (condition: Expr): Expr =>
    choose(deciding(condition, `the "if" of ${path}`), whenTrue, otherwise, unify(whenTrue.type, otherwise.type));
  if (test.type.kind === 'boolean') return chosen(test);
  return sharing(test, (condition) => unlessMistyped(list([condition]), 'if', chosen(condition)));
}

export function* readFilter({ assembly, names, path }: Scope, element: XmlElement, part: PartReader): Steps<Expr> {
  const source = itemsIn(yield* part('in'));
  const variable: Variable = { name: 'item' };
  const report: Parameters<typeof namesWithin>[0]['report'] = (_span, code, message) =>
    assembly.diagnostics.warn(element, code, message);
  const test = yield* part(
    'match',
    namesWithin({ names, report }, { from: 0, to: 0 }, read(variable, itemTypeOf(source))),
  );
  return sharing(source, (items) =>
    sharing(loop('for', variable, items, deciding(test, `the "match" of ${path}`)), (answers) =>
      unlessMistyped(answers, 'match', call(KEEP, [items, answers], source.type)),
    ),
  );
}

export function* readIterator({ names }: Scope, element: XmlElement, part: PartReader): Steps<Expr> {
  const mode = element.name as 'for' | 'some' | 'every';
  const items = itemsIn(yield* part('in'));
  const variable: Variable = { name: nameOf(element, 'iteratorVariable') };
  const inner = extended(names, new Map([[variable.name, read(variable, itemTypeOf(items))]]));
  const body = yield* part(mode === 'for' ? 'return' : 'satisfies', inner);
  if (mode === 'for' || body.type.kind === 'boolean') return loop(mode, variable, items, body);
  const answer: Variable = { name: 'answer' };
  return sharing(loop('for', variable, items, body), (answers) =>
    unlessMistyped(answers, 'satisfies', loop(mode, answer, answers, read(answer))),
  );
}
