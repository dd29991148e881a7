// A ruleset in plain words.
import type { Position } from '../common/position.js';
import type { Choice, Constraint, Model } from '../model/model.js';
import { describeTerm } from '../rules/compile/term.js';
import type { Program, Rule } from '../rules/program.js';
import type { Explained } from '../wire/analysis.js';
import { inReadingOrder } from './diagnose/rules.js';

type Labels = Pick<Explained, 'id' | 'kind' | 'rule_text'> &
  Partial<Record<'title' | 'source' | 'quote' | 'parent', string | undefined>>;

function item({ id, kind, title, source, quote, rule_text, parent }: Labels, { file, line }: Position): Explained {
  return {
    id,
    kind,
    title: title || null,
    source: source ?? null,
    ...(quote && { quote }),
    rule_text,
    parent: parent ?? null,
    file,
    line,
  };
}

function explainRule(rule: Rule): Explained {
  const { action, changes, halts, listing } = rule;
  const reason = (listing.then as { reason: string }).reason;
  const deeds = [
    ...(action ? [`${action}${reason ? ` ("${reason}")` : ''}`] : []),
    ...Object.entries((listing.then as { outputs?: object }).outputs ?? {}).map(
      ([name, text]) => `give ${name} = ${text}`,
    ),
    ...changes.map(({ text }) => text),
    ...(halts ? ['stop'] : []),
  ];
  const dates = describeTerm(rule);
  const rule_text = `${rule.isEnabled ? '' : '(disabled) '}${dates && `${dates}, `}when ${inReadingOrder(rule)
    .map(({ text }) => text)
    .join(', and ')}: ${deeds.join(', and ')}${rule.noLoop ? '; its own changes do not match it again' : ''}`;
  return item(
    {
      id: rule.name,
      kind: 'rule',
      title: String(listing.description),
      source: rule.source,
      quote: rule.quote,
      rule_text,
    },
    rule.at,
  );
}

function explainChoice(choice: Choice | undefined, parent: string): Explained[] {
  return (choice?.branches ?? []).flatMap((branch) => [
    item(
      { ...branch, rule_text: branch.reason ? `${branch.text} ("${branch.reason.text}")` : branch.text, parent },
      branch.at,
    ),
    ...explainChoice(branch.next, branch.id),
  ]);
}

function explainConstraints(constraints: readonly Constraint[], parent?: string): Explained[] {
  return constraints.flatMap(({ name, input, guard, each, effects, inner, message, at }, index) => {
    const demands = [
      effects.set && `${input?.name} is set to ${effects.set.text}`,
      effects.append && `${effects.append.text} is added to ${input?.name}`,
      effects.one_of && `${input?.name} must be one of ${effects.one_of.text}`,
      effects.require && `${input?.name} must be given`,
      effects.forbid && `${input?.name} must not be given`,
      effects.check && `it must hold that ${effects.check.text}`,
      inner.length > 0 && 'the constraints within apply',
    ];
    const rule_text = `${each ? `for each item of ${each.text}, ` : ''}${guard ? `when ${guard.text}, ` : ''}${demands.filter(Boolean).join(', and ')}`;
    const id = name ?? `${parent ?? 'constraints'}/${index + 1}`;
    return [item({ id, kind: 'constraint', title: message, rule_text, parent }, at), ...explainConstraints(inner, id)];
  });
}

export function explain(program: Program | Model): Explained[] {
  if (program.kind === 'rules') return [...program.rules.values()].map(explainRule);
  // A knowledge model's table stands in each value that calls it.
  const listed = new Set<string>();
  const isNew = ({ id }: Explained): boolean => !program.dmn || listed.size < listed.add(id).size;
  const values = program.values.flatMap(({ name, description, definition, at }) => [
    item({ id: name, kind: definition.kind, title: description, rule_text: definition.text }, at),
    ...(definition.columns ?? []).map((column) =>
      item(
        { id: `${name}/${column.name}`, kind: 'column', title: column.name, rule_text: column.text, parent: name },
        column.at,
      ),
    ),
    ...explainChoice(definition.choice?.(), name).filter(isNew),
  ]);
  return [...values, ...explainConstraints(program.constraints)];
}
