// The form of a request: a model's inputs, or the facts for rules.
import type { VNode } from 'preact';
import type { Question } from '../../wire/evaluate.js';
import type { Shape, Template } from '../subject.js';
import { recordOf, type Texts, textsOf } from '../typed.js';
import { Button } from './common.js';
import { type Draft, FactFields, Fields } from './fields.js';

export interface Filled {
  readonly texts: Texts;
  readonly facts: readonly Draft[];
}

/** Each new fact starts as the next template, since a request often has one of each. */
function withAnother(templates: readonly Template[], drafts: readonly Draft[]): readonly Draft[] {
  const template = templates[drafts.length % templates.length];
  return template ? [...drafts, { template, texts: new Map() }] : drafts;
}

export function filledWith({ inputs, templates }: Shape, question?: Question): Filled {
  const facts = question?.facts?.flatMap(({ template: wanted, data }) => {
    const template = templates.find(({ name }) => name === wanted);
    return template ? { template, texts: textsOf(template.slots, data) } : [];
  });
  return { texts: textsOf(inputs, question?.inputs ?? {}), facts: facts ?? withAnother(templates, []) };
}

/** An edit may have changed a template since the fact was begun. */
const current = ({ templates }: Shape, { template, texts }: Draft): Draft => ({
  template: templates.find(({ name }) => name === template.name) ?? template,
  texts,
});

/** Throws if a field cannot be sent as it is. */
export function questionOf(shape: Shape, { texts, facts }: Filled): Question {
  if (shape.schema.kind !== 'rules') return { inputs: recordOf(shape.inputs, texts) };
  const drafts = facts.map((draft) => current(shape, draft));
  return {
    facts: drafts.map(({ template, texts: own }) => ({ template: template.name, data: recordOf(template.slots, own) })),
  };
}

export function RequestFields({
  shape,
  filled,
  onChange,
}: {
  shape: Shape;
  filled: Filled;
  onChange(filled: Filled): void;
}): VNode {
  const { texts, facts } = filled;
  if (shape.schema.kind !== 'rules')
    return <Fields fields={shape.inputs} texts={texts} onChange={(next) => onChange({ facts, texts: next })} />;
  const setFacts = (next: readonly Draft[]): void => onChange({ texts, facts: next });
  return (
    <>
      {[...facts.entries()].map(([place, draft]) => (
        <fieldset key={place}>
          <legend>Fact {place + 1}</legend>
          <FactFields
            templates={shape.templates}
            draft={current(shape, draft)}
            onChange={(next) => setFacts(facts.with(place, next))}
          />
          <Button onClick={() => setFacts(facts.toSpliced(place, 1))}>Remove fact {place + 1}</Button>
        </fieldset>
      ))}
      <Button onClick={() => setFacts(withAnother(shape.templates, facts))}>Add a fact</Button>
    </>
  );
}

/** In one line. */
export function describeRequest({ inputs = {}, facts = [] }: Question): string {
  const pairs = (record: object): string =>
    Object.entries(record)
      .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
      .join(', ');
  return [pairs(inputs), ...facts.map(({ template, data }) => `${template} (${pairs(data)})`)]
    .filter(Boolean)
    .join('; ');
}
