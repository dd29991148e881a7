// Form fields made from a ruleset's schema.
import type { VNode } from 'preact';
import type { Declared, Template } from '../subject.js';
import { shown, type Texts } from '../typed.js';
import { TextField } from './common.js';

function exampleOf({ type, values, items, fields }: Omit<Declared, 'name'>): unknown {
  if (type === 'list') return items ? [exampleOf(items)] : [];
  if (fields) return Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, exampleOf(field)]));
  return values?.[0] ?? (type === 'number' || type === 'integer' ? 1 : type === 'boolean' ? true : type);
}

function optionsOf({ type, values, allowed_values }: Declared): [string, string][] | undefined {
  if (type === 'boolean')
    return [
      ['true', 'yes'],
      ['false', 'no'],
    ];
  return (values ?? allowed_values)?.map((value) => [String(value), String(value)]);
}

interface FieldProps {
  readonly declared: Declared;
  readonly value: string;
  onInput(text: string): void;
}

export function Field({ declared, value, onInput }: FieldProps): VNode {
  const { name, type, question, description, domain, required } = declared;
  const fallback = (declared.default ?? undefined) === undefined ? undefined : `${shown(declared.default)} by default`;
  const options = optionsOf(declared);
  const isJson = type === 'list' || type === 'object';
  const kind = isJson ? `JSON, such as ${shown(exampleOf(declared))}` : type === 'any' ? 'text or JSON' : type;
  const hints = [description, !options && type !== 'string' && [kind, domain].join(' ').trim(), required && 'required'];
  return (
    <TextField
      label={question ?? name}
      hint={hints.filter(Boolean).join(' · ')}
      type={isJson ? 'lines' : type === 'date' ? 'date' : 'text'}
      options={options && [['', fallback ?? 'not given'], ...options]}
      placeholder={fallback}
      value={value}
      onInput={onInput}
    />
  );
}

export function Fields(props: { fields: readonly Declared[]; texts: Texts; onChange(texts: Texts): void }): VNode {
  return (
    <>
      {props.fields.map((declared) => (
        <Field
          key={declared.name}
          declared={declared}
          value={props.texts.get(declared.name) ?? ''}
          onInput={(text) => props.onChange(new Map(props.texts).set(declared.name, text))}
        />
      ))}
    </>
  );
}

export interface Draft {
  readonly template: Template;
  readonly texts: Texts;
}

interface FactProps {
  readonly templates: readonly Template[];
  readonly draft: Draft;
  onChange(draft: Draft): void;
}

export function FactFields({ templates, draft, onChange }: FactProps): VNode {
  const pick = (wanted: string): void =>
    onChange({ template: templates.find(({ name }) => name === wanted) ?? draft.template, texts: new Map() });
  return (
    <>
      <TextField
        label="Template"
        options={templates.map(({ name }) => [name, name])}
        value={draft.template.name}
        onInput={pick}
      />
      <Fields fields={draft.template.slots} texts={draft.texts} onChange={(texts) => onChange({ ...draft, texts })} />
    </>
  );
}
