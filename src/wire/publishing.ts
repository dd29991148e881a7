// Publishing, the decision log, comparison and attestation.
import Type, { type Static } from 'typebox';
import { Files, Paging, pageOf, TestReply, TestResult } from './analysis.js';
import { closed, DiagnosticSchema, flag, listOf, nullableText, RulesetName, record, text, Warnings } from './shapes.js';

const PublishedName = Type.String({
  pattern: '^[A-Za-z0-9_][A-Za-z0-9_.-]*(/[A-Za-z0-9_][A-Za-z0-9_.-]*)*$',
  maxLength: 128,
  description: 'Letters, digits, `_`, `.` and `-`, in parts with `/` between.',
});

const Replaces = Type.Optional(
  nullableText('The version that you take to be live, or null for none. If another is, the reply is 409.'),
);

export const PublishRequest = closed(
  {
    name: PublishedName,
    files: Files,
    label: Type.Optional(Type.String({ maxLength: 1000 })),
    force: flag('Publishes even if tests fail.'),
    replaces: Replaces,
  },
  { examples: [{ name: 'fees', files: { 'fees.csv': 'in:age,out:fee\n< 18,=0\n,=5\n' }, label: 'first draft' }] },
);
export type PublishRequest = Static<typeof PublishRequest>;

export const PublishReply = Type.Object(
  { name: Type.String(), version: Type.String(), tests: TestReply, diagnostics: Type.Array(DiagnosticSchema) },
  { description: 'The version is live here, and within a second on every replica.' },
);
export type PublishReply = Static<typeof PublishReply>;

export const VersionRequest = closed(
  { name: PublishedName, version: Type.Optional(Type.String()) },
  { examples: [{ name: 'fees' }] },
);
export type VersionRequest = Static<typeof VersionRequest>;

export const ActivateRequest = closed(
  { ...VersionRequest.properties, replaces: Replaces },
  { examples: [{ name: 'fees' }] },
);
export type ActivateRequest = Static<typeof ActivateRequest>;

export const VersionReply = Type.Object(
  { name: Type.String(), version: nullableText('The version that is now live, if any.') },
  { description: 'Done.' },
);
export type VersionReply = Static<typeof VersionReply>;

const Who = nullableText('Its name. Null for what was stored before callers had names.');
const Version = Type.Object({
  version: Type.String(),
  label: nullableText('As published.'),
  published_at: Type.String(),
  caller: Who,
  active: Type.Boolean(),
  archived: Type.Boolean(),
});
const Happening = Type.Object({
  action: Type.String(),
  version: nullableText('Null when the whole name was archived.'),
  at: Type.String(),
  caller: Who,
});

export const VersionList = Type.Object(
  { ...listOf(Version).properties, history: Type.Array(Happening) },
  { description: 'Newest first.' },
);
export type VersionList = Static<typeof VersionList>;

export const ReloadRequest = closed({ ruleset_path: RulesetName }, { examples: [{ ruleset_path: 'refunds' }] });
export type ReloadRequest = Static<typeof ReloadRequest>;

export const ReloadReply = Type.Object(
  { hash_before: nullableText('Null if it was not loaded.'), hash_after: Type.String() },
  { description: 'This replica has read the files again.' },
);
export type ReloadReply = Static<typeof ReloadReply>;

const Period = {
  since: Type.Optional(text('A date, or a date and time, in ISO 8601.')),
  until: Type.Optional(text('The first moment that is left out.')),
};
const optionalText = Type.Optional(Type.String());

export const DecisionQuery = closed({
  ruleset: optionalText,
  version: optionalText,
  session_id: optionalText,
  session_id_json: Type.Optional(text('In the place of `session_id`: the id as a JSON string.')),
  decision: optionalText,
  ...Period,
  ...Paging,
});
export type DecisionQuery = Static<typeof DecisionQuery>;

const LoggedDecision = Type.Object({
  id: Type.String(),
  decided_at: text('The time that the evaluation saw.'),
  ruleset: Type.String(),
  version: Type.String(),
  session_id: nullableText('Null if it was stateless.'),
  caller: Who,
  request: record('Its facts or inputs.'),
  reply: record('Without its trace.'),
});

export const DecisionPage = pageOf(LoggedDecision, 'Newest first.');
export type DecisionPage = Static<typeof DecisionPage>;

export const CompareRequest = closed(
  {
    ruleset: RulesetName,
    files: Type.Optional(Files),
    against: Type.Optional(text('In the place of `files`: another ruleset, or `name@version`.')),
    ...Period,
    examples: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 1000, description: 'The most changed decisions to show; 20 by default.' }),
    ),
  },
  { examples: [{ ruleset: 'fees', files: { 'fees.csv': 'in:age,out:fee\n< 16,=0\n,=5\n' } }] },
);
export type CompareRequest = Static<typeof CompareRequest>;

const Outcome = Type.Object({
  decision: Type.Optional(nullableText('Absent for a refusal.')),
  reason: nullableText('Or the detail of the refusal.'),
  outputs: Type.Optional(record('Of a model or table.')),
  metadata: Type.Optional(record('Of the deciding rule.')),
  error: optionalText,
  warnings: Warnings,
});
export type Outcome = Static<typeof Outcome>;

const ChangedDecision = Type.Object({
  id: Type.String(),
  decided_at: Type.String(),
  request: record('Its facts or inputs.'),
  before: Outcome,
  after: Outcome,
});
export type ChangedDecision = Static<typeof ChangedDecision>;

const Difference = Type.Object({
  status: Type.Enum(['found', 'none', 'unknown'], {
    description: '`none` is proved; `unknown` is neither found nor ruled out.',
  }),
  inputs: Type.Optional(record('On which the versions differ.')),
  service: Type.Optional(Type.String({ description: 'The DMN decision service that they are for, if any.' })),
  before: Type.Optional(record('The decision and outputs.')),
  after: Type.Optional(record('The decision and outputs.')),
});
export type Difference = Static<typeof Difference>;

export const Comparison = Type.Object(
  {
    version: Type.String(),
    candidate_version: Type.String(),
    tests: Type.Object(
      { passed: Type.Integer(), failed: Type.Integer(), failures: Type.Array(TestResult) },
      { description: "The current version's tests, on the candidate." },
    ),
    decisions: Type.Object({
      total: Type.Integer(),
      replayed: Type.Integer(),
      changed: Type.Integer({
        description: 'Another decision or a refusal; or, where there is no decision, other outputs.',
      }),
      outputs_changed: Type.Integer({ description: 'The same decision, with other outputs or metadata.' }),
      already_changed: Type.Integer({
        description: 'Not as logged, but as the current version answers too: an earlier change did that.',
      }),
      not_replayed: Type.Unsafe<Record<string, number>>({
        type: 'object',
        additionalProperties: { type: 'integer' },
        description: 'By cause: `masked` or `session_facts`.',
      }),
      transitions: Type.Array(
        Type.Object({
          from: nullableText('A decision.'),
          to: nullableText('A decision or an error code.'),
          count: Type.Integer(),
        }),
      ),
      examples: Type.Array(ChangedDecision),
      output_examples: Type.Array(ChangedDecision, { description: 'Of those in `outputs_changed`.' }),
    }),
    difference: Type.Union([Difference, Type.Null()], { description: 'Null for rules.' }),
    warnings: Warnings,
  },
  { description: 'What the candidate would change.' },
);
export type Comparison = Static<typeof Comparison>;

export const KeySet = Type.Object(
  { keys: Type.Array(record('A JSON Web Key.')) },
  { description: 'A JWK set, which is empty if decisions are not signed.' },
);

export const PublicKey = Type.Object(
  { ...KeySet.properties, pem: Type.String() },
  { description: 'The key that verifies `attestation_token`.' },
);
export type PublicKey = Static<typeof PublicKey>;
