// Drafting a ruleset from a policy document.
import Type, { type Static } from 'typebox';
import { Files, TestReply } from './analysis.js';
import { PublishRequest } from './publishing.js';
import { closed, DiagnosticSchema, ErrorSchema, listOf, nullableText, record, text } from './shapes.js';

const MOST_SOURCES = 10;
const short = (description: string): Type.TString => Type.String({ minLength: 1, maxLength: 200, description });
const prose = (description: string): Type.TString => Type.String({ minLength: 1, maxLength: 20_000, description });
const names = (description: string): Type.TArray<Type.TString> =>
  Type.Array(Type.String(), { description, maxItems: 10_000 });
const share = (description: string): Type.TNumber => Type.Number({ minimum: 0, maximum: 1, description });

const Source = closed({ name: short('As the drafter will cite it.'), content: Type.String({ minLength: 1 }) });
export type Source = Static<typeof Source>;
const Sources = Type.Array(Source, { minItems: 1, maxItems: MOST_SOURCES, description: 'The policy, as text.' });
const Domain = short('A subject, such as "lending". Its projects share its guidance.');
const Feedback = Type.Optional(prose('What to do otherwise. It is kept as guidance.'));
const Tests = Type.Array(record('A ruleset test: `name`, `inputs` or `facts`, and `expect`.'), { maxItems: 1000 });
export const Fields = Type.Unsafe<Record<string, Record<string, unknown>>>({
  type: 'object',
  additionalProperties: { type: 'object' },
  description: "As a model's `inputs`.",
});
export type Fields = Static<typeof Fields>;

const Usage = Type.Object({ input_tokens: Type.Integer(), output_tokens: Type.Integer() });
export type Usage = Static<typeof Usage>;

export const ModelHeaders = Type.Object({
  'x-model-key': Type.Optional(text("The provider's key, in the place of the service's own. It is never kept.")),
});
export const GenerateHeaders = Type.Object({
  ...ModelHeaders.properties,
  prefer: Type.Optional(text('`respond-async` gives 202 at once.')),
});

const EXAMPLE_SOURCES = [{ name: 'terms', content: 'A member must be 18 or over.' }];

export const SectionsRequest = closed(
  { domain: Type.Optional(Domain), sources: Sources, feedback: Feedback },
  {
    description: 'Without a `domain`, the feedback is followed and not kept.',
    examples: [{ domain: 'clubs', sources: EXAMPLE_SOURCES }],
  },
);
export type SectionsRequest = Static<typeof SectionsRequest>;

export const Section = Type.Object({
  name: Type.String(),
  description: Type.String(),
  keywords: Type.Array(Type.String()),
  confidence: share("The language model's own estimate."),
});
export const Sections = Type.Object(
  { ...listOf(Section).properties, usage: Usage },
  { description: 'Parts that can be tested alone.' },
);
export type Sections = Static<typeof Sections>;

export const SectionsCheckRequest = closed(
  { expected: names('The sections that you expect.'), discovered: names('Those that were found.') },
  { examples: [{ expected: ['Age limits'], discovered: ['age_limits', 'fees'] }] },
);
export type SectionsCheckRequest = Static<typeof SectionsCheckRequest>;
export const SectionsCheck = Type.Object(
  { matched: names('As expected.'), missing: names('Expected only.'), extra: names('Discovered only.') },
  { description: 'Names match whatever their case, spaces and punctuation.' },
);
export type SectionsCheck = Static<typeof SectionsCheck>;

const PROJECT = {
  name: PublishRequest.properties.name,
  domain: Type.Optional(Domain),
  sources: Sources,
  tests: Tests,
  fields: Type.Optional(Fields),
};
export const ProjectRequest = closed(PROJECT, {
  examples: [
    {
      name: 'club',
      sources: EXAMPLE_SOURCES,
      tests: [{ name: 'adult', inputs: { age: 18 }, expect: { decision: 'eligible' } }],
    },
  ],
});
export type ProjectRequest = Static<typeof ProjectRequest>;
export const ProjectChange = closed(
  {
    name: Type.Optional(PROJECT.name),
    domain: Type.Optional(nullableText('Null takes it away.', { minLength: 1, maxLength: 200 })),
    sources: Type.Optional(Sources),
    tests: Type.Optional(Tests),
    fields: Type.Optional(Type.Unsafe<Fields | null>({ ...Fields, type: ['object', 'null'] })),
  },
  { description: 'Each field that is given replaces the old one whole.', examples: [{ domain: 'clubs' }] },
);
export type ProjectChange = Static<typeof ProjectChange>;
export const ProjectPath = Type.Object({ id: text("The project's.") });

export const FieldsCheckRequest = closed(
  { expected: Fields },
  { examples: [{ expected: { age: { type: 'integer' } } }] },
);
export type FieldsCheckRequest = Static<typeof FieldsCheckRequest>;
export const FieldsCheck = Type.Object(
  {
    ok: Type.Boolean({ description: 'Nothing is missing or mismatched. An extra field does not count against it.' }),
    missing: names('Expected only.'),
    type_mismatches: Type.Array(Type.Object({ name: Type.String(), expected: Type.String(), actual: Type.String() })),
    value_mismatches: Type.Array(
      Type.Object({ name: Type.String(), missing: names('Expected only.'), extra: names('Found only.') }),
    ),
    extra: names('Found only.'),
  },
  { description: 'How the fields differ from those expected.' },
);
export type FieldsCheck = Static<typeof FieldsCheck>;

export const FeedbackRequest = closed({ feedback: Feedback }, { examples: [{}] });
export type FeedbackRequest = Static<typeof FeedbackRequest>;

export const FoundFields = Type.Object({
  fields: Fields,
  completeness: share("The language model's own estimate of how much of the text these cover."),
  missing_pathways: names('The ways through the text that they leave out.'),
});
export const Discovery = Type.Object(
  { ...FoundFields.properties, validation: Type.Optional(FieldsCheck), usage: Usage },
  { description: 'The inputs that the text needs.' },
);
export type Discovery = Static<typeof Discovery>;

export const STAGES = ['sections', 'fields', 'rules'] as const;
export type Stage = (typeof STAGES)[number];
const GUIDANCE = {
  project: Type.Optional(text("A project's id.")),
  domain: Type.Optional(Domain),
  text: prose('For the drafter.'),
  stage: Type.Optional(Type.Enum(STAGES, { description: '`rules` by default.' })),
  adherence: Type.Optional(Type.Enum(['exact', 'guided', 'loose'], { description: '`guided` by default.' })),
  notes: Type.Optional(prose('For people. They never reach a language model.')),
};
export const GuidanceRequest = closed(GUIDANCE, {
  description: 'With one of `project` and `domain`.',
  examples: [{ domain: 'clubs', text: 'An age is in whole years.' }],
});
export type GuidanceRequest = Static<typeof GuidanceRequest>;
export const GuidanceQuery = closed({ project: GUIDANCE.project, domain: GUIDANCE.domain });
export type GuidanceQuery = Static<typeof GuidanceQuery>;
export const Guidance = Type.Object(
  { id: Type.String(), ...GUIDANCE, created_at: Type.String() },
  { description: 'As it is kept.' },
);
export type Guidance = Static<typeof Guidance>;
export const GuidanceList = listOf(Guidance, { description: 'Oldest first.' });
export type GuidanceList = Static<typeof GuidanceList>;

export const DraftRequest = closed(
  { files: Files },
  { examples: [{ files: { 'club.yaml': 'inputs: {age: {type: integer}}\nvalues: {adult: age >= 18}\n' } }] },
);
export type DraftRequest = Static<typeof DraftRequest>;

export const Report = Type.Object(
  {
    ok: Type.Boolean({ description: "It loads, the project's tests pass, and nothing is unquoted." }),
    files: Files,
    diagnostics: Type.Array(DiagnosticSchema),
    tests: TestReply,
    unquoted: names('The criteria, cases and rules whose `quote` is missing, or is not in the sources.'),
    suggested_tests: Type.Array(record("A test with the draft's own answer, to confirm or correct.")),
    fields: Type.Optional(Fields),
    field_validation: Type.Optional(FieldsCheck),
    questions: Type.Optional(names('What the language model found unclear, and how it read it.')),
  },
  { description: 'What was found of a draft.' },
);
export type Report = Static<typeof Report>;

export const Generated = Type.Object(
  { ...Report.properties, rounds: Type.Integer(), usage: Usage },
  { description: "The best draft's report, and what all the rounds cost." },
);
export type Generated = Static<typeof Generated>;

export const Progress = Type.Object(
  {
    id: Type.String(),
    state: Type.Enum(['drafting', 'judging', 'done', 'failed', 'interrupted']),
    round: Type.Integer(),
    usage: Usage,
    draft: Type.Optional(Type.Integer({ description: 'The number of its best draft so far.' })),
    error: Type.Optional(ErrorSchema),
  },
  { description: 'How one call of generate is going.' },
);
export type Progress = Static<typeof Progress>;

export const ProjectPublishRequest = closed(
  {
    label: PublishRequest.properties.label,
    force: PublishRequest.properties.force,
    draft: Type.Optional(
      Type.Integer({ description: 'The number of the draft that you have read. Refused if it is no longer the last.' }),
    ),
  },
  { examples: [{ label: 'first' }] },
);
export type ProjectPublishRequest = Static<typeof ProjectPublishRequest>;

const ProjectHead = Type.Object({
  id: Type.String(),
  name: Type.String(),
  domain: nullableText('Whose guidance it gets too.'),
  archived: Type.Boolean(),
  created_at: Type.String(),
});
export const ProjectList = listOf(ProjectHead, { description: 'Newest first, without the archived.' });
export type ProjectList = Static<typeof ProjectList>;

export const Project = Type.Object(
  {
    ...ProjectHead.properties,
    sources: Sources,
    tests: Tests,
    fields: Type.Unsafe<Fields | null>({ ...Fields, type: ['object', 'null'] }),
    discovery: Type.Unsafe<Discovery | null>({ ...Discovery, type: ['object', 'null'] }),
    drafts: Type.Array(Type.Object({ number: Type.Integer(), created_at: Type.String(), report: Report }), {
      description: 'Oldest first. Each report is as it was when the draft was made.',
    }),
    published: Type.Array(
      Type.Object({ name: Type.String(), version: Type.String(), draft: Type.Integer(), created_at: Type.String() }),
    ),
    runs: Type.Array(Progress, { description: 'Each call of generate, oldest first.' }),
    progress: Type.Unsafe<Progress | null>({
      ...Progress,
      type: ['object', 'null'],
      description: 'The last of `runs`.',
    }),
  },
  { description: 'A project, with all that was made of it.' },
);
export type Project = Static<typeof Project>;
