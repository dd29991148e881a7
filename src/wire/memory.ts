// The calls on a session's working memory.
import Type, { type Static } from 'typebox';
import { Fact, LONGEST_SESSION_ID } from './evaluate.js';
import { closed, listOf, nullableText, record, text } from './shapes.js';

const SessionId = Type.String({ maxLength: LONGEST_SESSION_ID, description: 'A session that evaluate began.' });
const EXAMPLE = { session_id: 'agent-7', template: 'tool_call' };
const EXAMPLE_DATA = { id: 'c1', tool: 'read_file', target: 'payroll.csv', sensitivity: 'secret' };

export const LONGEST_KEY = 255;
const asJson = (header: string): Type.TOptional<Type.TString> =>
  Type.Optional(text(`In the place of ${header}: the same as a JSON string, for text that a header would change.`));

export const SessionHeaders = Type.Object({
  'x-session-id': Type.Optional(text("The session's id. This or its JSON form is required.")),
  'x-session-id-json': asJson('X-Session-Id'),
});

export const WriteHeaders = Type.Object({
  'idempotency-key': Type.Optional(
    Type.String({
      minLength: 1,
      maxLength: LONGEST_KEY,
      description: 'A repeat in the same session gets the first reply.',
    }),
  ),
  'idempotency-key-json': asJson('Idempotency-Key'),
});

export const AssertRequest = closed(
  { session_id: SessionId, ...Fact.properties },
  { examples: [{ ...EXAMPLE, data: EXAMPLE_DATA }] },
);
export type AssertRequest = Static<typeof AssertRequest>;

export const FilterRequest = closed(
  {
    session_id: SessionId,
    template: Type.String(),
    filter: Type.Optional(
      Type.Unsafe<Record<string, unknown> | null>({
        type: ['object', 'null'],
        additionalProperties: true,
        description: 'Slot values that must all be equal. Without it, every fact of the template.',
      }),
    ),
  },
  { examples: [{ ...EXAMPLE, filter: { tool: 'read_file' } }] },
);
export type FilterRequest = Static<typeof FilterRequest>;

export const AssertReply = Type.Object(
  { success: Type.Boolean(), warnings: Type.Optional(Type.Array(Type.String())) },
  { description: 'The fact is stored.', examples: [{ success: true }] },
);
export type AssertReply = Static<typeof AssertReply>;

export const QueryReply = Type.Object(
  { facts: Type.Array(record('Slot values by name.')), warnings: Type.Optional(Type.Array(Type.String())) },
  { description: 'Oldest first.', examples: [{ facts: [EXAMPLE_DATA] }] },
);
export type QueryReply = Static<typeof QueryReply>;

export const RetractReply = Type.Object(
  { retracted_count: Type.Integer(), warnings: Type.Optional(Type.Array(Type.String())) },
  { description: 'How many facts went.', examples: [{ retracted_count: 1 }] },
);
export type RetractReply = Static<typeof RetractReply>;

export const SessionReply = Type.Object(
  {
    session_id: Type.String(),
    ruleset: Type.String(),
    ruleset_version: Type.String(),
    facts: Type.Array(Fact, { description: 'Oldest first.' }),
    inputs: record('The inputs given so far.'),
    expires_at: nullableText('When the session ends if it stays idle; null for never.'),
  },
  { description: 'The session. Looking at it does not count as activity.' },
);
export type SessionReply = Static<typeof SessionReply>;

export const DeleteReply = Type.Object(
  { deleted: Type.Boolean() },
  { description: 'The session is gone.', examples: [{ deleted: true }] },
);
export type DeleteReply = Static<typeof DeleteReply>;

export const Definitions = listOf(record('One definition, with the keys that Fathom lists.'), {
  description: "From the session's version of its ruleset.",
});
export type Definitions = Static<typeof Definitions>;
