// Chance in an agent's expressions: `random()`, `pick(list)`, and a distribution in the place of a value.
import type { Diagnostics } from '../../common/diagnostics.js';
import { childOf, type DocumentNode, documentOf, type Entry, keysOf, toJson } from '../../common/document.js';
import { evaluationError, present } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { ANYTHING, DECLARED_KEYS, readDeclared } from '../../expression/declared/read.js';
import { type Builtin, define } from '../../expression/feel/library/signature.js';
import { fromJson, kindOf, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { call, type Expr, NOTHING, read, type Variable } from '../../expression/tree.js';
import { ANY, BOOLEAN, NUMBER, type Type, unifyAll } from '../../expression/types.js';
import type { Chance, Sampler } from '../distributions/families.js';
import { jsonOfText, readDistribution } from '../distributions/read.js';
import type { ValueScope } from '../kinds/kind.js';
import type { Input } from '../model.js';

export const CHANCE: Variable = { name: 'chance', isAmbient: true, isVolatile: true };

const random = (_run: Run, chance: Chance): number => chance.uniform();

function pick(_run: Run, chance: Chance, items: readonly Value[]): Value {
  return items[Math.floor(chance.uniform() * items.length)] ?? null;
}

function typeOfAll(values: readonly Value[]): Type {
  const texts = values.filter((value) => typeof value === 'string');
  if (texts.length === values.length) return { kind: 'string', values: texts };
  return unifyAll(
    values.map((value) => (typeof value === 'object' && value ? ANY : ({ kind: kindOf(value) } as Type))),
  );
}

function drawing(signature: string, apply: typeof pick, typeFor: (args: readonly Expr[]) => Type): [string, Builtin[]] {
  const native = { apply, needsRun: true, strictIn: [1] };
  const [name, builtin] = define(signature, ANY, apply, {
    shortcut: (args) => call(native, [read(CHANCE), ...args], typeFor(args)),
  });
  return [name, [builtin]];
}

export const CHANCE_FUNCTIONS = new Map([
  drawing('random()', random, () => NUMBER),
  drawing('pick(list: list)', pick, ([list = NOTHING]) => {
    if (list.kind === 'literal' && Array.isArray(list.value)) return typeOfAll(list.value);
    return list.type.kind === 'list' ? list.type.item : ANY;
  }),
]);

function draw(sampler: Sampler, chance: Chance): Value {
  if (typeof sampler === 'string') throw evaluationError(`a distribution cannot be drawn from: ${sampler}`);
  return sampler(chance);
}

/** It is drawn as an input of the type that its family implies. */
export function drawnValue(
  scope: Omit<ValueScope, 'name' | 'wordings'>,
  name: string,
  node: DocumentNode,
  isWhole: boolean,
): Expr {
  const [shares, samples] = [childOf(node, 'categorical'), childOf(node, 'samples')];
  const isNumeric = isWhole || !(shares || samples || childOf(node, 'bernoulli'));
  const { reader } = scope;
  const numeric = reader.fields(documentOf({ type: isWhole ? 'integer' : 'number' }, node.file), {
    what: name,
    keys: DECLARED_KEYS,
  });
  const input: Input = {
    name,
    index: 0,
    cost: 0,
    declared: isNumeric ? readDeclared(reader, present(numeric), name) : ANYTHING,
  };
  const sampler = readDistribution(scope, input, node)?.sampler ?? NOTHING;
  const listed =
    samples?.kind === 'list' ? samples.items.map(toJson) : keysOf(shares).map((text) => jsonOfText(input, text));
  const type = isNumeric ? NUMBER : shares || samples ? typeOfAll(listed.map(fromJson)) : BOOLEAN;
  return call({ apply: draw }, [sampler, read(CHANCE)], type);
}

/** `uniform: [18, 20]` gives fractions, which `age = 19` never meets. `source` is all that the agents say. */
export function doubtExactDraw(diagnostics: Diagnostics, { key, value }: Entry, source: string): void {
  const ends = childOf(value, 'uniform');
  const [low, high] = ends?.kind === 'list' ? ends.items.map(toJson) : [];
  if (typeof low !== 'number' || typeof high !== 'number') return;
  for (const [, name, number] of source.matchAll(/(?<![\p{L}\p{N}_])([\p{L}\p{N}_]+) *!?= *(\d+)(?![\d.])/gu))
    if (name === key.text && low < Number(number) && Number(number) < high)
      diagnostics.doubt(
        key,
        'never_true',
        `${quote(name)} is drawn with a fraction, so it is never exactly ${number}; for whole numbers write ${low} + floor(random() * ${high - low + 1})`,
      );
}
