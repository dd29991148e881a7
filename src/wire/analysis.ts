// Questions that take reasoning: check, diagnose, explain and complete.
import Type, { type Static } from 'typebox';
import { Question } from './evaluate.js';
import { closed, DiagnosticSchema, nullableText, RulesetName, record, text, Warnings } from './shapes.js';

export const Files = Type.Unsafe<Record<string, string | { base64: string }>>({
  type: 'object',
  additionalProperties: {
    anyOf: [Type.String(), closed({ base64: Type.String({ pattern: '^[A-Za-z0-9+/=\\s]*$' }) })],
  },
  description: 'A whole ruleset, as each path and its text; or, for a workbook, `{base64}`.',
});
export type Files = Static<typeof Files>;

export const RulesetOrFiles = closed(
  { ruleset: Type.Optional(RulesetName), files: Type.Optional(Files) },
  { description: 'One of the two.', examples: [{ ruleset: 'bursary' }] },
);
export type RulesetOrFiles = Static<typeof RulesetOrFiles>;

const ColumnReading = Type.Object({
  file: Type.String(),
  line: Type.Integer(),
  column: Type.Integer(),
  name: Type.String(),
  role: Type.String({ description: '`condition` or `result`.' }),
  type: Type.String(),
  text: Type.String({ description: 'How it was understood, with some of its cells.' }),
});

export const CheckReply = Type.Object(
  {
    ok: Type.Boolean({ description: 'No diagnostic is an error.' }),
    diagnostics: Type.Array(DiagnosticSchema),
    columns: Type.Optional(Type.Array(ColumnReading, { description: 'Of each plain table.' })),
  },
  { description: 'Every error, and every warning that could be proved.', examples: [{ ok: true, diagnostics: [] }] },
);
export type CheckReply = Static<typeof CheckReply>;

export const DiagnoseRequest = closed(
  {
    ruleset: RulesetName,
    facts: Question.properties.facts,
    inputs: Question.properties.inputs,
    service: Question.properties.service,
    as_of: Question.properties.as_of,
    fixed: Type.Optional(Type.Array(Type.String(), { description: 'Inputs that advice must not change.' })),
    expected: Type.Unknown({ description: 'The decision; or, for a model or table, an object of outputs.' }),
  },
  { examples: [{ ruleset: 'bursary', inputs: { 'student.age': 15 }, expected: 'eligible' }] },
);
export type DiagnoseRequest = Static<typeof DiagnoseRequest>;

const Change = Type.Object({ input: Type.String(), from: Type.Unknown(), to: Type.Unknown() });

export const Diagnosis = Type.Object(
  {
    actual: Type.Unknown(),
    expected: Type.Unknown(),
    is_failure: Type.Boolean(),
    diagnosis: text('In words.'),
    blockers: Type.Array(Type.Object({ id: Type.String(), text: Type.String() })),
    changes: Type.Union([Type.Array(Change), Type.Null()], {
      description: 'Verified. Null if there is none, and for rules.',
    }),
    exact: Type.Boolean({ description: 'False if a smaller change, or any at all, may have been missed.' }),
    warnings: Warnings,
  },
  { description: 'What stands between the request and the expected answer.' },
);
export type Diagnosis = Static<typeof Diagnosis>;

export const Explained = Type.Object({
  id: Type.String(),
  kind: Type.String(),
  title: nullableText('As the ruleset gives it.'),
  source: nullableText('As the ruleset gives it.'),
  quote: Type.Optional(text('The words of a policy that it rests on.')),
  rule_text: text('In plain words.'),
  parent: nullableText('The id of the value or branch that it belongs to.'),
  file: Type.String(),
  line: Type.Integer(),
});
export type Explained = Static<typeof Explained>;

export const Paging = {
  limit: Type.Optional(Type.String({ pattern: '^[1-9][0-9]{0,3}$', description: 'Items in a page, from 1 to 9999.' })),
  cursor: Type.Optional(
    Type.String({ pattern: '^[0-9]{1,15}$', description: 'The `next_cursor` of the page before.' }),
  ),
};
const NextCursor = nullableText('Null on the last page.');

export const ExplainQuery = closed({ ruleset: RulesetName, ...Paging });
export type ExplainQuery = Static<typeof ExplainQuery>;

export function pageOf<T extends Type.TSchema>(
  item: T,
  description: string,
): Type.TObject<{ items: Type.TArray<T>; count: Type.TInteger; next_cursor: typeof NextCursor }> {
  return Type.Object({ items: Type.Array(item), count: Type.Integer(), next_cursor: NextCursor }, { description });
}

export const Explanation = pageOf(Explained, 'Every rule, value, case, column, row, branch and criterion.');
export type Explanation = Static<typeof Explanation>;

export const TestResult = Type.Object({
  name: Type.String(),
  file: Type.String(),
  line: Type.Integer(),
  passed: Type.Boolean(),
  message: Type.Optional(text('What differed.')),
  diagnosis: Type.Optional(Diagnosis),
  warnings: Warnings,
});
export type TestResult = Static<typeof TestResult>;

export const TestReply = Type.Object(
  {
    passed: Type.Integer(),
    failed: Type.Integer(),
    results: Type.Array(TestResult),
    coverage: Type.Object({
      total: Type.Integer({ description: 'Rules, rows, cases, branches and criteria.' }),
      reached: Type.Integer({ description: 'Those that fired or held in some test.' }),
      unreached: Type.Array(Explained, { description: 'The first 1,000 of the others.' }),
    }),
  },
  { description: "How the ruleset's tests went." },
);
export type TestReply = Static<typeof TestReply>;

export const CompleteRequest = closed(
  {
    ruleset: RulesetName,
    inputs: Question.properties.inputs,
    limit: Type.Optional(Type.Integer({ minimum: 1, description: 'The most completions to give; 100 by default.' })),
  },
  { examples: [{ ruleset: 'laptop', inputs: { role: 'developer' } }] },
);
export type CompleteRequest = Static<typeof CompleteRequest>;

export const Completions = Type.Object(
  {
    completions: Type.Array(record('A full set of inputs.')),
    errors: Type.Array(Type.Unsafe<object>(record('`{code, message, scope, value, values, context}`')), {
      description: 'When no completion is left.',
    }),
    template: record('A JSON Schema of what may still be filled in.'),
    truncated: Type.Boolean(),
    warnings: Warnings,
  },
  { description: 'The ways to fill in the request.' },
);
export type Completions = Static<typeof Completions>;
