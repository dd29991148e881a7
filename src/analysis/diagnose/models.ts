// Why a model or table did not give the expected answer, and what would.

import { isDeepStrictEqual } from 'node:util';
import { invalidField } from '../../common/errors.js';
import { isObject, type Json, type JsonObject, own } from '../../common/json.js';
import { didYouMean, quote } from '../../common/names.js';
import { fromJson, valueToJson } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { and, call, childrenOf, compare, type Expr, literal, UNKNOWN } from '../../expression/tree.js';
import { ANY, BOOLEAN } from '../../expression/types.js';
import { cellOf } from '../../model/assemble.js';
import type { Frame } from '../../model/frame.js';
import { flatInputs, type Inputs, readInputs } from '../../model/inputs.js';
import { type Branch, branchesOf, type Model, type ModelValue } from '../../model/model.js';
import { givenInputs, prepare } from '../../model/prepare.js';
import { IS_SAME, KEY_OF } from '../../model/table/cell-functions.js';
import { traceValues } from '../../model/trace.js';
import type { Diagnosis } from '../../wire/analysis.js';
import { blankDecision } from '../../wire/blank-decision.js';
import type { Answering } from '../examples.js';
import { inputsOf, unlessRefused } from '../examples.js';
import { searchChanges } from './changes.js';
import { freedomOf } from './freedom.js';
import { slipIn, textsOf } from './slips.js';

/** The expected value of each output that matters. */
function expectations({ decision, table, outputs, valuesByName }: Model, expected: unknown): [string, unknown][] {
  const names = table ? [...table.columns.keys()] : [...valuesByName.keys()];
  const only =
    decision?.name ?? (table ? names : outputs.map(({ name }) => name)).find((_, __, all) => all.length === 1);
  if (!isObject(expected) && only === undefined)
    throw invalidField('expected', 'this ruleset has no decision, so "expected" must be an object of outputs');
  const entries = isObject(expected) ? Object.entries(expected) : [[only as string, expected] as [string, unknown]];
  for (const [name] of entries)
    if (!names.includes(name))
      throw invalidField('expected', `there is no output ${quote(name)}${didYouMean(name, names)}`);
  return entries;
}

const namesFields = (json: unknown): json is JsonObject => isObject(json) && Object.keys(json).length > 0;

/** As in a test, an object matches on the keys that it names. */
function matches(found: unknown, json: unknown): boolean {
  if (!namesFields(json) || !isObject(found)) return isDeepStrictEqual(found ?? null, json);
  return Object.entries(json).every(([key, part]) => matches(own(found, key), part));
}

function matching(value: Expr, json: unknown): Expr {
  if (namesFields(json))
    return and(Object.entries(json).map(([key, part]) => matching(call(KEY_OF, [value, literal(key)], ANY), part)));
  if (value.type.kind.startsWith('d') && typeof json === 'string')
    return compare('=', call({ apply: String }, [value], ANY), literal(json));
  return typeof json === 'object' && json !== null
    ? call(IS_SAME, [value, literal(fromJson(json))], BOOLEAN)
    : compare('=', value, literal(json));
}

function goalOf({ table, values, valuesByName }: Model, wanted: readonly [string, unknown][]): Expr {
  const valueFor = (name: string): Expr =>
    table
      ? call(KEY_OF, [cellOf(values[0] as ModelValue), literal(name)], ANY)
      : cellOf(valuesByName.get(name) as ModelValue);
  return and(wanted.map(([name, json]) => matching(valueFor(name), json)));
}

function takenIn(frame: Frame): Set<string> {
  return new Set(traceValues(frame).flatMap(([{ name }, , { taken = [] }]) => taken.map((id) => `${name} ${id}`)));
}

function blockersOf(
  before: Frame,
  after: Frame | undefined,
  wanted: readonly [string, unknown][],
): Diagnosis['blockers'] {
  const [was, will] = [takenIn(before), after && takenIn(after)];
  return before.model.values.flatMap(({ name, index, definition }) => {
    const isUnread = before.cells[index] === undefined && after?.cells[index] === undefined;
    const choice = isUnread ? undefined : definition.choice?.();
    const branches = branchesOf(choice);
    const isTaken = (taken: Set<string> | undefined, { id }: Branch): boolean => taken?.has(`${name} ${id}`) === true;
    const worded = (branch: Branch, how: string): Diagnosis['blockers'] => [
      { id: branch.id, text: `${branch.title ? `${branch.title}: ` : ''}${branch.text} (${how})` },
    ];
    if (definition.kind === 'criteria') {
      const met = new Set(branches.filter((branch) => isTaken(was, branch)).map(({ group }) => group));
      const isInTheWay = after
        ? after.cells[index] === 'eligible'
        : !wanted.some(([, json]) => json === 'not_eligible');
      return branches.flatMap((branch) =>
        isInTheWay && !met.has(branch.group)
          ? worded(branch, before.evaluate(branch.condition) === UNKNOWN ? 'not known yet' : 'not satisfied')
          : [],
      );
    }
    const gives = ({ result }: Branch): boolean =>
      result?.kind === 'literal' && wanted.some(([output, json]) => output === name && json === result.value);
    const needed = new Set(
      branches.filter((branch) => !isTaken(was, branch) && (after ? isTaken(will, branch) : gives(branch))),
    );
    const last = branches.findLastIndex((branch) => needed.has(branch));
    return branches.flatMap((branch, position) => {
      if (needed.has(branch)) return before.evaluate(branch.condition) === true ? [] : worded(branch, 'does not hold');
      if (!isTaken(was, branch) || isTaken(will, branch)) return [];
      // Where every row that passes counts, their order does not.
      if (choice?.mode !== 'first') return after ? worded(branch, 'holds') : [];
      return position < last || (last < 0 && after) ? worded(branch, 'holds first') : [];
    });
  });
}

export function diagnoseModel(
  run: Run,
  model: Model,
  given: Inputs,
  expected: unknown,
  steps: number,
  answer: Answering,
  fixed: readonly string[] = [],
): Diagnosis {
  const wanted = expectations(model, expected);
  // A change is made to the request, so it starts from the inputs as they are before any constraint writes them.
  const known = readInputs(run, model, given);
  const inputs = Object.fromEntries(flatInputs(model, given));
  const { locked, directions } = freedomOf(model, known, givenInputs(model, given), fixed);
  const play = (on: Run, tried: Inputs): { frame: Frame; actual: unknown; isMet: boolean } => {
    const reply = blankDecision('');
    const frame = answer(
      on,
      { ...model, decision: undefined, isWorded: false },
      tried,
      { outputs: wanted.map(([name]) => name) },
      reply,
    );
    const found = wanted.map(([name]) => own(reply.outputs ?? {}, name));
    const actual = isObject(expected) ? reply.outputs : reply.complete ? (found[0] ?? null) : 'undetermined';
    return {
      frame,
      actual,
      isMet: reply.complete === true && wanted.every(([, json], index) => matches(found[index], json)),
    };
  };
  const { frame, actual, isMet } = play(run, inputs);
  if (isMet || actual === expected)
    return {
      actual,
      expected,
      is_failure: false,
      diagnosis: 'the answer is as expected',
      blockers: [],
      changes: [],
      exact: true,
    };

  for (const { index } of prepare(run, model, inputs).required) known[index] = undefined;
  const search = searchChanges(run, model, and([goalOf(model, wanted), directions]), known, locked, steps);
  const works = (changed: JsonObject): boolean =>
    unlessRefused(run, (fresh) => play(fresh, { ...inputs, ...changed }).isMet) === true;
  let changed = search.candidates
    // One that is locked and unknown cannot be advised either.
    .map((witness) => ({ ...witness, changes: witness.changes.filter(([source]) => !locked.has(source)) }))
    .map((witness) => unlessRefused(run, () => inputsOf(run, model, witness)))
    .find((option) => option && works(option));
  // The solver may name an unknown input that makes no difference.
  for (const name of Object.keys(changed ?? {})) {
    const { [name]: _dropped, ...fewer } = changed ?? {};
    if (works(fewer)) changed = fewer;
  }
  const fromOf = (name: string): Json => valueToJson(run, known[model.inputsByName.get(name)?.index ?? 0] ?? null);
  const changes = changed ? Object.entries(changed).map(([input, to]) => ({ input, from: fromOf(input), to })) : null;
  const exact = search.isExact && (changes !== null || search.candidates.length === 0);
  const blockers = blockersOf(frame, changed && play(run, { ...inputs, ...changed }).frame, wanted);
  const mend = changes?.map(({ input, to }) => `${input} were ${JSON.stringify(to)}`).join(' and ');
  const held = model.inputs.filter(({ changeable, declared }) => changeable && declared.default !== undefined);
  const unsent = held.filter(({ index, name }) => locked.has(index) && !fixed?.includes(name));
  const heldBack = unsent.map(({ name }) => `; ${name} took its default, so send it to let it change`).join('');
  const outlook = mend
    ? `it would be if ${mend}`
    : exact
      ? `no input ${locked.size > 0 || childrenOf(directions).length > 0 ? 'that may be changed ' : ''}can make it so${heldBack}`
      : 'no change that makes it so was found, though one may exist';
  const hints = (changes ? [] : wanted).map(([name, json]) => {
    const texts = textsOf(model, model.valuesByName.get(name) ?? (model.values[0] as ModelValue));
    return slipIn(run, json, isObject(expected) ? texts : texts.add('undetermined'));
  });
  const diagnosis = `the answer is ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}; ${outlook}${hints.join('')}`;
  return { actual, expected, is_failure: true, diagnosis, blockers, changes, exact };
}
