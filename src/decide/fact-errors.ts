// Looks through facts that have been refused, for every other fault in them.
import { invalidField, placed } from '../common/errors.js';
import { type Checks, failing } from '../common/faults.js';
import { own } from '../common/json.js';
import type { Run } from '../expression/run.js';
import { checkSlot, describeSlot, describeUnknownSlot, findTemplate, type Templates } from '../rules/template.js';
import type { Fact } from '../wire/evaluate.js';

export function* checksOfFact(run: Run, templates: Templates, { template: name, data }: Fact): Checks {
  const template = templates.get(name);
  if (template === undefined) {
    yield () => findTemplate(templates, name);
    return;
  }
  for (const key in data)
    if (!template.slotsByName.has(key)) yield failing(invalidField(key, describeUnknownSlot(template, key)));
  for (const slot of template.slots) {
    const json = own(data, slot.name);
    if (json !== undefined) yield () => checkSlot(run, template, slot, json);
    else if (slot.mustBeGiven) yield failing(invalidField(slot.name, `${describeSlot(template, slot)} is required`));
  }
}

/** Those before `start` have passed. */
export function* checksOfFacts(run: Run, templates: Templates, facts: readonly Fact[], start: number): Checks {
  for (let index = start; index < facts.length; index++)
    for (const check of checksOfFact(run, templates, facts[index] as Fact))
      yield () => {
        try {
          check();
        } catch (error) {
          throw placed(error, `facts[${index}]`);
        }
      };
}
