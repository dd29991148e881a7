// Questions about rulesets.
import Type, { type Static } from 'typebox';
import { closed, DiagnosticSchema, listOf, nullableText, RulesetName, record, text } from './shapes.js';

export const RulesetState = Type.Object({
  name: Type.String(),
  source: Type.Enum(['disk', 'published']),
  state: Type.Enum(['ok', 'stale', 'broken', 'archived'], {
    description: '`stale`: the files have errors, and the last good version is serving. `broken`: no version loads.',
  }),
  version: nullableText('The version that is serving.'),
  loaded_at: nullableText('When that version was loaded.'),
  diagnostics: Type.Array(DiagnosticSchema, { description: 'Errors and warnings in the files as they are now.' }),
});
export type RulesetState = Static<typeof RulesetState>;

export const RulesetList = listOf(RulesetState, { description: 'In name order.' });
export type RulesetList = Static<typeof RulesetList>;

export const CompileRequest = closed(
  { yaml_content: text('One ruleset file.') },
  { examples: [{ yaml_content: 'templates:\n  - name: user\n    slots: [{name: id, type: string}]\n' }] },
);
export type CompileRequest = Static<typeof CompileRequest>;

export const CompileReply = Type.Object(
  { clips: text('Always empty: Rulewell does not compile to CLIPS.'), errors: Type.Array(Type.String()) },
  { description: "The file's errors.", examples: [{ clips: '', errors: [] }] },
);
export type CompileReply = Static<typeof CompileReply>;

export const RulesetQuery = closed({ ruleset: RulesetName });
export type RulesetQuery = Static<typeof RulesetQuery>;

export const SchemaReply = Type.Object(
  {
    kind: Type.Enum(['rules', 'model', 'table']),
    description: nullableText('As the ruleset gives it.'),
    inputs: Type.Array(record('An input: its `name`, `type` and whatever else is declared.')),
    templates: Type.Array(record('A template, as `GET /v1/templates` lists it.')),
    outputs: Type.Array(record('An output: its `name` and `type`.')),
    decision: nullableText('The value that is the decision.'),
    services: Type.Optional(Type.Array(record('For DMN: the `name`, `inputs` and `outputs` of a decision service.'))),
    json_schema: record('Of `inputs`, or for rules of `facts`.'),
  },
  { description: 'What the ruleset takes and gives.' },
);
export type SchemaReply = Static<typeof SchemaReply>;

export const ExpressionRequest = closed(
  { expression: text('In FEEL.'), inputs: Type.Optional(record('The names that it may use.')) },
  { examples: [{ expression: 'price * 3', inputs: { price: 1.1 } }] },
);
export type ExpressionRequest = Static<typeof ExpressionRequest>;

export const ExpressionReply = Type.Object(
  { result: Type.Unknown(), warnings: Type.Array(Type.String()) },
  { description: 'Its value, and why any part of it was null.', examples: [{ result: 3.3, warnings: [] }] },
);
export type ExpressionReply = Static<typeof ExpressionReply>;
