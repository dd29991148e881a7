// Fills in a partial request in every way that the constraints allow.
import type { JsonObject } from '../common/json.js';
import { quote } from '../common/names.js';
import { isSame } from '../expression/feel/runtime/comparison.js';
import { type Value, valueToJson } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { applyConstraints, type Chooser, type Filling, type Violation } from '../model/constraints/apply.js';
import type { Known } from '../model/frame.js';
import { type Inputs, readInputs } from '../model/inputs.js';
import type { Input, Model } from '../model/model.js';
import { givenInputs, undecidedIn } from '../model/prepare.js';
import type { Completions } from '../wire/analysis.js';
import { inputsSchema } from './schema.js';

const MOST_ERRORS = 100;

interface Fork {
  readonly filling: Filling;
  readonly chosen: readonly Input[];
  /** The inputs before the constraints ran. */
  readonly before: Known;
}

/** Runs the constraints once for each combination of choices, like the digits of a counter. */
function* forks(run: Run, model: Model, before: Known, given: readonly Input[]): Generator<Fork> {
  const digits: { picked: number; of: number }[] = [];
  do {
    const [chosen, withChoices]: [Input[], Known] = [[], before.slice()];
    const choose: Chooser = (input, options) => {
      const digit = digits[chosen.length] ?? { picked: 0, of: options.length };
      digits[chosen.push(input) - 1] = digit;
      return options[digit.picked];
    };
    run.spend(before.length);
    const filling = applyConstraints(run, model, before.slice(), new Set(given), { choose });
    const causes = filling.violations.length > 0 ? [] : (undecidedIn(model, before, filling)?.causes() ?? []);
    // A choice may settle a guard that came before it.
    if (causes.some((input) => chosen.includes(input))) {
      for (const { index } of chosen) withChoices[index] = filling.known[index];
      for (const fork of forks(run, model, withChoices, [...given, ...chosen]))
        yield { ...fork, chosen: [...chosen, ...fork.chosen] };
    } else yield { filling, chosen, before };
    for (let last = digits.at(-1); last !== undefined && ++last.picked >= last.of; last = digits.at(-1)) digits.pop();
  } while (digits.length > 0);
}

function warnOfUndecided(run: Run, model: Model, { filling, before }: Fork): void {
  const names = (inputs: Iterable<Input>): string => [...inputs].map(({ name }) => quote(name)).join(', ');
  const causes = undecidedIn(model, before, filling)?.causes();
  if (causes === undefined) return;
  const open = names(new Set([...filling.undecided, ...filling.mayBeRequired]));
  run.warn(`a constraint may still write or require ${open}, depending on ${names(causes)}`);
}

function templateOf(run: Run, model: Model, inputs: Inputs, offered: ReadonlyMap<Input, Value[]>): JsonObject {
  const { given, forbidden, required, options } = applyConstraints(
    run,
    model,
    readInputs(run, model, inputs),
    givenInputs(model, inputs),
    {},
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
  for (const fork of forks(run, model, readInputs(run, model, inputs), [...givenInputs(model, inputs)])) {
    const { known, given, violations, required, undecided } = fork.filling;
    const broken = [...violations, ...required.values()];
    for (const violation of broken)
      if (errors.size < MOST_ERRORS) errors.set(`${violation.code} ${violation.scope} ${violation.context}`, violation);
    const present = model.inputs.filter(
      (input) => given.has(input) || ((known[input.index] ?? null) !== null && !undecided.has(input)),
    );
    const completion = Object.fromEntries(
      present.map(({ name, index }) => [name, valueToJson(run, known[index] ?? null)]),
    );
    const key = JSON.stringify(completion);
    truncated =
      ++tried > run.limits.forks || (broken.length === 0 && completions.size >= limit && !completions.has(key));
    if (truncated) break;
    if (broken.length > 0) continue;
    completions.set(key, completion);
    warnOfUndecided(run, model, fork);
    for (const input of fork.chosen) {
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
    ...(run.warnings?.length && { warnings: run.warnings }),
  };
}
