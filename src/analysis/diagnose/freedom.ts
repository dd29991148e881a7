// What advice may change.
import { invalidField } from '../../common/errors.js';
import { didYouMean, quote } from '../../common/names.js';
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { comparison } from '../../expression/feel/lower/operators.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { and, type Expr, member, type Primitive } from '../../expression/tree.js';
import { cellOf } from '../../model/assemble.js';
import type { Known } from '../../model/frame.js';
import type { Input, Model } from '../../model/model.js';

export interface Freedom {
  /** The cells of the inputs that stay as they are. */
  readonly locked: ReadonlySet<number>;
  /** That each input with one direction has not gone the other way. */
  readonly directions: Expr;
}

function named(model: Model, name: string): readonly Input[] {
  const input = model.inputNamed(name);
  if (input) return [input];
  if (model.groups.has(name)) return model.inputs.filter((field) => field.name.startsWith(`${name}.`));
  const whole = model.inputs.find((other) => name.startsWith(`${other.name}.`));
  const hint = whole
    ? `; advice leaves all of ${quote(whole.name)} as it is, unless each field is declared as an input with a dot in its name`
    : didYouMean(name, model.inputsByName.keys());
  throw invalidField('fixed', `there is no input ${quote(name)}${hint}`);
}

/** False is below true, and an enum rises in the order declared. */
function notBack(input: Input, from: Value): Expr {
  const isUp = input.changeable === 'up';
  const listed: readonly Primitive[] | undefined =
    input.declared.name === 'boolean' ? [false, true] : input.declared.values;
  if (listed === undefined || typeof from === 'number')
    return comparison(
      { report: () => undefined },
      { from: 0, to: 0 },
      isUp ? '>=' : '<=',
      cellOf(input),
      simpleLiteral(from),
    );
  const position = listed.indexOf(from as Primitive);
  return member(cellOf(input), isUp ? listed.slice(position) : listed.slice(0, position + 1));
}

/** An input that took its default is the model's own setting, and no applicant's to change. */
export function freedomOf(model: Model, known: Known, given: ReadonlySet<Input>, fixed: readonly string[]): Freedom {
  const { inputs } = model;
  const stays = (input: Input): boolean =>
    input.changeable === false || (input.declared.default !== undefined && !given.has(input));
  const directed = inputs.filter(
    ({ changeable, index }) => typeof changeable === 'string' && (known[index] ?? null) !== null,
  );
  return {
    locked: new Set(
      [...fixed.flatMap((name) => named(model, name)), ...inputs.filter(stays)].map(({ index }) => index),
    ),
    directions: and(directed.map((input) => notBack(input, known[input.index] as Value))),
  };
}
