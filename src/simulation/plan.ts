// Checks a request to simulate, and works out what to draw and in which order.
import { Diagnostics } from '../common/diagnostics.js';
import { type DocumentNode, documentOf, type ScalarNode } from '../common/document.js';
import { invalidField } from '../common/errors.js';
import { didYouMean, quote } from '../common/names.js';
import { Reader } from '../common/reader.js';
import { readFormula } from '../expression/feel/index.js';
import type { Run } from '../expression/run.js';
import { cellsOf, type Expr } from '../expression/tree.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { cellOf } from '../model/assemble.js';
import { drawingOrder, inputsBehind, readDistribution } from '../model/distributions/read.js';
import type { Known } from '../model/frame.js';
import { flatInputs, readInputs } from '../model/inputs.js';
import type { Distribution, Input, Model, ModelValue } from '../model/model.js';
import { requested, unknownOutput } from '../model/outputs.js';
import { givenInputs } from '../model/prepare.js';
import type { Simulation } from '../wire/simulate.js';

export interface Choice {
  readonly input: Input;
  readonly options: readonly (boolean | number | string)[];
  /** The output or measure by which they are judged. */
  readonly aim: string;
  /** 1 where more of it is better. */
  readonly sign: 1 | -1;
}

export interface Plan {
  /** What is known before a draw: once, or for each option of the choice. */
  readonly starts: readonly Known[];
  readonly choice: Choice | undefined;
  readonly fixed: ReadonlySet<Input>;
  readonly drawn: readonly (readonly [Input, Distribution])[];
  readonly evidence: Expr | undefined;
  /** What is summed up. */
  readonly names: readonly string[];
  /** The values that must be known for that. */
  readonly outputs: readonly ModelValue[];
}

function choiceOf(
  model: Model,
  fixed: ReadonlySet<Input>,
  { input: name, maximize, minimize }: NonNullable<Simulation['choose']>,
): Choice {
  const refuse = (problem: string): never => {
    throw invalidField('choose', problem);
  };
  const input =
    model.inputNamed(name) ?? refuse(`there is no input ${quote(name)}${didYouMean(name, model.inputsByName.keys())}`);
  if (fixed.has(input)) refuse(`${quote(name)} is to be chosen, so it cannot be in "inputs" too`);
  const options = input.declared.name === 'boolean' ? [false, true] : input.declared.values;
  const aim = maximize ?? minimize;
  if (aim === undefined || (maximize !== undefined && minimize !== undefined))
    return refuse('give either "maximize" or "minimize"');
  const aims = model.agents?.measures ?? [...(model.table?.columns ?? model.valuesByName).keys()];
  if (!aims.includes(aim))
    refuse(`there is no ${model.agents ? 'measure' : 'output'} ${quote(aim)}${didYouMean(aim, aims)}`);
  return {
    input,
    options:
      options ??
      refuse(`only a boolean or an enum can be chosen, and ${quote(name)} is of type ${input.declared.name}`),
    aim,
    sign: maximize === undefined ? -1 : 1,
  };
}

function targetsOf(
  model: Model,
  asked: readonly string[] | undefined,
  choice: Choice | undefined,
): Pick<Plan, 'names' | 'outputs'> {
  const { agents, table, values, inputs } = model;
  if (table) return { names: [...table.columns.keys()], outputs: model.outputs };
  if (agents) {
    const cells = new Set(agents.exprs.flatMap((expr) => [...cellsOf(expr)]));
    return {
      names:
        asked?.map((name) => (agents.measures.includes(name) ? name : unknownOutput(name, agents.measures))) ??
        agents.measures,
      outputs: [...cells].flatMap((index) => values[index - inputs.length] ?? []),
    };
  }
  const outputs = requested(model, asked);
  return {
    names: outputs.map(({ name }) => name),
    outputs: [...outputs, ...requested(model, choice ? [choice.aim] : [])],
  };
}

export function refuseLacking(lacking: readonly Input[]): void {
  const names = lacking.map(({ name }) => quote(name)).join(', ');
  if (lacking[0]) throw invalidField(lacking[0].name, `${names} must have a value or a distribution`);
}

/** `data` holds the files that the request's distributions name. */
export function planOf(run: Run, model: Model, request: Simulation, data: ReadonlyMap<string, Sheet>): Plan {
  const { inputs = {}, distributions: asked = {}, given } = request;
  const [known, fixed] = [readInputs(run, model, inputs), new Set(givenInputs(model, inputs))];
  const choice = request.choose && choiceOf(model, fixed, request.choose);
  if (choice) fixed.add(choice.input);
  const starts = choice?.options.map((option) => known.with(choice.input.index, option)) ?? [known];
  const { names, outputs } = targetsOf(model, request.outputs, choice);
  const diagnostics = new Diagnostics();
  const sheets = { get: (reference: ScalarNode) => data.get(reference.text) };
  const scope = { ...model.scope, diagnostics, reader: new Reader(diagnostics), sheets };
  const reading = <T>(field: string, json: unknown, read: (node: DocumentNode) => T): T => {
    const result = read(documentOf(json, field));
    const problem = diagnostics.sorted().find(({ severity }) => severity === 'error');
    if (problem) throw invalidField(field, `${field}: ${problem.message}`);
    run.tell(diagnostics.unclaimed());
    return result;
  };

  const distributions = new Map(model.distributions);
  for (const [name, json] of flatInputs({ ...model, table: undefined, dmn: undefined }, asked)) {
    const input = model.inputsByName.get(name) as Input;
    distributions.set(
      input,
      reading(`distributions.${name}`, json, (node) => readDistribution(scope, input, node)) as Distribution,
    );
  }
  for (const input of fixed) distributions.delete(input);
  const order = reading('distributions', null, () => drawingOrder(model, distributions, scope));
  const evidence =
    given === undefined ? undefined : reading('given', given, (node) => readFormula(scope, node, '"given"').expr);

  const samplers = [...distributions.values()].map(({ sampler }) => sampler);
  const needed = inputsBehind(model, [
    ...outputs.map(cellOf),
    ...(model.agents?.exprs ?? []),
    ...samplers,
    ...(evidence ? [evidence] : []),
  ]);
  const lacking = needed
    .filter((input) => starts[0]?.[input.index] === undefined && !distributions.has(input))
    .sort((a, b) => a.index - b.index);
  refuseLacking(lacking);
  return {
    starts,
    choice,
    names,
    fixed,
    drawn: order.map((input) => [input, distributions.get(input) as Distribution]),
    evidence,
    outputs,
  };
}
