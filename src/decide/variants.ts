// Which of a DMN ruleset's models a request means.
import { invalidField } from '../common/errors.js';
import { describeJson } from '../common/json.js';
import { didYouMean, quote } from '../common/names.js';
import type { Run } from '../expression/run.js';
import { type Dmn, type Model, takesAnyInput } from '../model/model.js';
import type { Program } from '../rules/program.js';
import type { Question } from '../wire/evaluate.js';

function serviceNamed({ services }: Dmn, name: unknown): Model {
  const found = typeof name === 'string' ? services.get(name) : undefined;
  if (found) return found;
  if (typeof name !== 'string') throw invalidField('service', `"service" must be text, not ${describeJson(name)}`);
  const listed = [...services.keys()].slice(0, 20).map(quote).join(', ');
  const hint = didYouMean(name, services.keys()) || (listed && `; the services are ${listed}`);
  throw invalidField('service', `there is no decision service ${quote(name)}${hint}`);
}

export function variantFor(run: Run, program: Program | Model, { service, ask }: Question): Program | Model {
  if (service === undefined && ask === undefined) return program;
  if (program.kind === 'rules' || program.dmn === undefined) {
    if (service !== undefined) run.warn('the key "service" is only for DMN, and was ignored');
    const asksAnyway = ask === true && program.kind === 'model' && !takesAnyInput(program);
    if (ask !== undefined && !asksAnyway) run.warn('the key "ask" is only for DMN, and was ignored');
    return program;
  }
  if (ask !== undefined && typeof ask !== 'boolean')
    throw invalidField('ask', `"ask" must be true or false, not ${describeJson(ask)}`);
  const model = service === undefined ? program : serviceNamed(program.dmn, service);
  return (ask && model.dmn?.asking) || model;
}
