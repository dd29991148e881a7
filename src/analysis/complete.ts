// Fills in a partial request in every way that the constraints allow.
import type { JsonObject } from '../common/json.js';
import { isSame } from '../expression/feel/runtime/comparison.js';
import { type Value, valueToJson } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { applyConstraints, type Chooser, type Filling, type Violation } from '../model/constraints/apply.js';
import { type Inputs, readInputs } from '../model/inputs.js';
import type { Input, Model } from '../model/model.js';
import { givenInputs } from '../model/prepare.js';
import type { Completions } from '../wire/analysis.js';
import { inputsSchema } from './schema.js';

const MOST_ERRORS = 100;

/** Runs the constraints once for each combination of choices, like the digits of a counter. */
function* forks(run: Run, model: Model, inputs: Inputs): Generator<[Filling, chosen: Set<Input>]> {
  const [known, given] = [readInputs(run, model, inputs), givenInputs(model, inputs)];
  const digits: { picked: number; of: number }[] = [];
  do {
    const chosen = new Set<Input>();
    let place = 0;
    const choose: Chooser = (input, options) => {
      const digit = digits[place] ?? { picked: 0, of: options.length };
      digits[place++] = digit;
      chosen.add(input);
      return options[digit.picked];
    };
    run.spend(known.length);
    yield [applyConstraints(run, model, known.slice(), new Set(given), choose), chosen];
    for (let last = digits.at(-1); last !== undefined && ++last.picked >= last.of; last = digits.at(-1)) digits.pop();
  } while (digits.length > 0);
}

function templateOf(run: Run, model: Model, inputs: Inputs, offered: ReadonlyMap<Input, Value[]>): JsonObject {
  const { given, forbidden, required, options } = applyConstraints(
    run,
    model,
    readInputs(run, model, inputs),
    givenInputs(model, inputs),
  );
  const schema = inputsSchema(model);
  const open = model.inputs.filter((input) => !given.has(input) && !forbidden.has(input));
  const properties = open.map((input) => {
    const values = offered.get(input) ?? options.get(input);
    return [
      input.name,
      { ...schema.properties[input.name], ...(values && { enum: values.map((value) => valueToJson(run, value)) }) },
    ];
  });
  return {
    ...schema,
    properties: Object.fromEntries(properties),
    required: [...required.keys()].map(({ name }) => name),
  };
}

export function complete(run: Run, model: Model, inputs: Inputs, limit: number): Completions {
  const completions = new Map<string, JsonObject>();
  const errors = new Map<string, Violation>();
  const offered = new Map<Input, Value[]>();
  let [truncated, tried] = [false, 0];
  for (const [{ known, given, violations, required }, chosen] of forks(run, model, inputs)) {
    const broken = [...violations, ...required.values()];
    for (const violation of broken)
      if (errors.size < MOST_ERRORS) errors.set(`${violation.code} ${violation.scope} ${violation.context}`, violation);
    const present = model.inputs.filter((input) => given.has(input) || (known[input.index] ?? null) !== null);
    const completion = Object.fromEntries(
      present.map(({ name, index }) => [name, valueToJson(run, known[index] ?? null)]),
    );
    const key = JSON.stringify(completion);
    truncated =
      ++tried > run.limits.forks || (broken.length === 0 && completions.size >= limit && !completions.has(key));
    if (truncated) break;
    if (broken.length > 0) continue;
    completions.set(key, completion);
    for (const input of chosen) {
      const [values, value] = [offered.get(input) ?? [], known[input.index] ?? null];
      offered.set(input, values.some((other) => isSame(run, other, value)) ? values : [...values, value]);
    }
  }
  const template = templateOf(run, model, inputs, truncated ? new Map() : offered);
  return {
    completions: [...completions.values()],
    errors: completions.size === 0 ? [...errors.values()] : [],
    template,
    truncated,
  };
}
