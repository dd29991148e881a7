// The evaluate call, alone and in a batch.
import Type, { type Static } from 'typebox';
import { closed, ErrorSchema, flag, listOf, nullableText, RulesetName, record, text } from './shapes.js';

export const LONGEST_SESSION_ID = 256;

export const Fact = Type.Object({ template: Type.String(), data: record('Slot values by name.') });
export type Fact = Static<typeof Fact>;

/** Callers have always been free to send keys of their own, so one that was added later is not refused for its type. */
const tolerated = <Wanted>(description: string): Type.TOptional<Type.TUnsafe<Wanted>> =>
  Type.Optional(Type.Unsafe<Wanted>({ description }));

/** Nor is a key refused for being like one of these. */
export const TOLERATED_KEYS = ['service', 'ask', 'reasons', 'as_of'];

export const Question = Type.Object({
  facts: Type.Optional(Type.Array(Fact, { description: 'For rules, which require it.' })),
  inputs: Type.Optional(record('For a model or table: the inputs that are known.')),
  outputs: Type.Optional(Type.Array(Type.String(), { description: 'The values wanted; all by default.' })),
  explain: flag('Adds `trace`.'),
  refresh: flag('Fires every standing match again, not only new ones.'),
  reasons: tolerated<boolean>('True adds `reasons`.'),
  as_of: tolerated<string>('A date or an instant to take for now. Not with a `session_id`.'),
  service: tolerated<string>('For DMN: the name of a decision service to call. Its input decisions are then inputs.'),
  ask: tolerated<boolean>('For DMN: true makes an absent input unknown, not null, so that the reply says what to ask.'),
});
export type Question = Static<typeof Question>;

const EXAMPLE_FACTS = [
  { template: 'user', data: { id: 'ana', role: 'editor', team: 'web' } },
  { template: 'request', data: { user: 'ana', action: 'write', team: 'web' } },
];

export const EXAMPLE_REQUEST = { ruleset: 'access-control', facts: EXAMPLE_FACTS };

export const EvaluateRequest = Type.Object(
  {
    ruleset: RulesetName,
    ...Question.properties,
    session_id: Type.Optional(nullableText('Creates or continues a session.', { maxLength: LONGEST_SESSION_ID })),
    dry_run: flag('Answers, but leaves the session as it was.'),
    upgrade: flag("Moves the session to the ruleset's current version, keeping its facts."),
  },
  {
    description: 'An unknown key is ignored and named in `warnings`, unless it is a near miss of a known one.',
    examples: [EXAMPLE_REQUEST],
  },
);
export type EvaluateRequest = Static<typeof EvaluateRequest>;

const Firing = Type.Object({
  rule: Type.String(),
  action: nullableText('Null for a rule that only asserts.'),
  reason: nullableText('Null for a rule that only asserts.'),
  matched: Type.Array(Fact),
  asserted: Type.Array(Fact, { description: 'A logical fact, here or in `matched`, also has `derived_by`.' }),
  retracted: Type.Optional(Type.Array(Fact)),
  aggregates: Type.Optional(record('By name.')),
  outputs: Type.Optional(record('What it gave, by name.')),
  behind: Type.Optional(Type.Array(Fact, { description: 'Some of the facts that its `exists` and aggregates found.' })),
  standing: flag('It fired earlier, and counts under the policy because it still matches.'),
});

const Reason = Type.Object({
  id: Type.String(),
  text: Type.String(),
  met: Type.Optional(Type.Boolean({ description: 'For a criterion: whether it was satisfied.' })),
  source: Type.Optional(Type.String()),
  quote: Type.Optional(Type.String()),
});
export type Reason = Static<typeof Reason>;

const NextQuestion = Type.Object({
  input: Type.String(),
  question: Type.String(),
  type: Type.String(),
  values: Type.Optional(Type.Array(Type.Union([Type.String(), Type.Number()]))),
  domain: Type.Optional(Type.String()),
  cost: Type.Number(),
});

const names = (description: string): Type.TOptional<Type.TArray<Type.TString>> =>
  Type.Optional(Type.Array(Type.String(), { description }));

export const Decision = Type.Object(
  {
    decision: nullableText('For rules, the deciding action. For a model, its decision value, or `undetermined`.'),
    reason: nullableText('Why.'),
    reasons: Type.Optional(
      Type.Array(Reason, { description: 'If asked for: the rules, criteria, cases or rows that decided.' }),
    ),
    rule_trace: Type.Array(Type.String(), {
      description: 'The rules that gave an action, as `module::rule`, in order.',
    }),
    module_trace: Type.Array(Type.String()),
    duration_us: Type.Integer({ description: 'Time spent deciding, without HTTP or the database.' }),
    attestation_token: nullableText('Null without a signing key.'),
    metadata: record("The deciding rule's metadata."),
    ruleset_version: text("A hash of all the ruleset's files."),
    session_created: flag('With a `session_id`: whether this call began the session.'),
    warnings: Type.Optional(Type.Array(Type.String())),
    outputs: Type.Optional(record("A model's known values, a table's row, or what rules gave.")),
    complete: flag('Whether the answer is the same however the unknown inputs are filled in.'),
    missing: names('The unknown inputs that can still change the answer.'),
    shortest_path: names('The cheapest of them that could settle it.'),
    next_question: Type.Optional(NextQuestion),
    exact: flag('False if the search passed its budget, so that `missing` may hold too much.'),
    inputs_used: names('With `explain`: in order of first use.'),
    trace: Type.Optional(
      Type.Union([Type.Array(Firing), record('By value name.')], {
        description: 'With `explain`: each firing, or each value.',
      }),
    ),
  },
  {
    description: 'The decision. A denial is a 200 too.',
    examples: [
      {
        decision: 'allow',
        reason: 'ana may write in team web',
        rule_trace: ['grants::editors-write-own-team'],
        module_trace: ['grants'],
        duration_us: 12,
        attestation_token: null,
        metadata: {},
        ruleset_version: '5f1c0e9a7b3d4c2e8a6f0b1d3c5e7a90',
      },
    ],
  },
);
export type Decision = Static<typeof Decision>;

export const BatchRequest = closed(
  {
    ruleset: RulesetName,
    requests: Type.Array(Type.Unsafe<Question>({}), {
      description: 'Each as the body of evaluate, without `ruleset` or a session.',
    }),
  },
  { examples: [{ ruleset: 'access-control', requests: [{ facts: EXAMPLE_FACTS }, { facts: [] }] }] },
);
export type BatchRequest = Static<typeof BatchRequest>;

export const BatchReply = listOf(Type.Union([Decision, ErrorSchema]), {
  description: 'In order, with an error object in the place of a bad request.',
});
export type BatchReply = Static<typeof BatchReply>;
