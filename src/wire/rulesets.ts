// Questions about rulesets.
import Type, { type Static } from 'typebox';
import { closed, DiagnosticSchema, listOf, nullableText, text } from './shapes.js';

export const RulesetState = Type.Object({
  name: Type.String(),
  state: Type.Enum(['ok', 'stale', 'broken'], {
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
