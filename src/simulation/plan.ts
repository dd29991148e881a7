// Checks a request to simulate, and works out what to draw and in which order.
import { Diagnostics } from '../common/diagnostics.js';
import { type DocumentNode, documentOf, type ScalarNode } from '../common/document.js';
import { invalidField } from '../common/errors.js';
import { quote } from '../common/names.js';
import { Reader } from '../common/reader.js';
import { readFormula } from '../expression/feel/index.js';
import type { Run } from '../expression/run.js';
import type { Expr } from '../expression/tree.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { cellOf } from '../model/assemble.js';
import { drawingOrder, inputsBehind, readDistribution } from '../model/distributions/read.js';
import type { Known } from '../model/frame.js';
import { flatInputs, readInputs } from '../model/inputs.js';
import type { Distribution, Input, Model, ModelValue } from '../model/model.js';
import { requested } from '../model/outputs.js';
import { givenInputs } from '../model/prepare.js';
import type { Simulation } from '../wire/simulate.js';

export interface Plan {
  readonly known: Known;
  readonly fixed: ReadonlySet<Input>;
  readonly drawn: readonly (readonly [Input, Distribution])[];
  readonly evidence: Expr | undefined;
  readonly outputs: readonly ModelValue[];
}

export function refuseLacking(lacking: readonly Input[]): void {
  const names = lacking.map(({ name }) => quote(name)).join(', ');
  if (lacking[0]) throw invalidField(lacking[0].name, `${names} must have a value or a distribution`);
}

/** `data` holds the files that the request's distributions name. */
export function planOf(run: Run, model: Model, request: Simulation, data: ReadonlyMap<string, Sheet>): Plan {
  const { inputs = {}, distributions: asked = {}, given } = request;
  const [known, fixed, outputs] = [
    readInputs(run, model, inputs),
    givenInputs(model, inputs),
    requested(model, request.outputs),
  ];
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
  const needed = inputsBehind(model, [...outputs.map(cellOf), ...samplers, ...(evidence ? [evidence] : [])]);
  const lacking = needed
    .filter((input) => known[input.index] === undefined && !distributions.has(input))
    .sort((a, b) => a.index - b.index);
  refuseLacking(lacking);
  return {
    known,
    fixed,
    drawn: order.map((input) => [input, distributions.get(input) as Distribution]),
    evidence,
    outputs,
  };
}
