// Callers and their tokens.
import Type, { type Static } from 'typebox';
import { closed, listOf, nullableText, text } from './shapes.js';

export const RIGHTS = ['decide', 'read', 'publish', 'audit', 'admin'] as const;
export type Right = (typeof RIGHTS)[number];

const Name = Type.String({
  minLength: 1,
  maxLength: 200,
  description: 'As the history and the logs will name the caller.',
});
const Can = Type.Array(Type.Enum(RIGHTS), { minItems: 1, maxItems: RIGHTS.length });

export const TokenRequest = closed(
  {
    name: Name,
    can: Can,
    tenant: Type.Optional(Type.String({ maxLength: 200, description: 'Only the tenant "" may name another.' })),
    rulesets: Type.Optional(
      Type.Array(Type.String({ maxLength: 1024 }), {
        maxItems: 100,
        description: 'Names, in which `*` matches anything.',
      }),
    ),
    rate: Type.Optional(Type.Number({ exclusiveMinimum: 0, description: 'Requests a second, on each replica.' })),
    expires_at: Type.Optional(
      text(
        'A date and time in ISO 8601, or a date, which means the start of that day in UTC. A maker with a JWT must give it.',
      ),
    ),
  },
  {
    description: "What is left out is as the maker's own.",
    examples: [{ name: 'checkout', can: ['decide'], rulesets: ['refunds'] }],
  },
);
export type TokenRequest = Static<typeof TokenRequest>;

export const CallerReply = Type.Object(
  {
    name: Type.String(),
    tenant: Type.String(),
    can: Type.Array(Type.Enum(RIGHTS)),
    rulesets: Type.Array(Type.String()),
    rate: Type.Union([Type.Number(), Type.Null()]),
    expires_at: nullableText('Null for never.'),
  },
  { description: 'Who a caller is, and what it may do.' },
);
export type CallerReply = Static<typeof CallerReply>;

export const NewToken = Type.Object(
  { id: Type.String(), token: text('The secret. It is shown this once.'), ...CallerReply.properties },
  { description: 'It works at once, on every replica.' },
);
export type NewToken = Static<typeof NewToken>;

export const TokenQuery = closed({ tenant: Type.Optional(text('Only those of this tenant, which may be "".')) });
export type TokenQuery = Static<typeof TokenQuery>;

export const TokenList = listOf(
  Type.Object({
    id: Type.String(),
    ...CallerReply.properties,
    expired: Type.Boolean(),
    created_at: Type.String(),
    created_by: Type.String(),
  }),
  { description: 'Newest first: those that you could have made.' },
);
export type TokenList = Static<typeof TokenList>;

export const TokenPath = Type.Object({ id: text("The token's.") });
export const Revoked = Type.Object(
  { revoked: Type.Boolean() },
  { description: 'Here at once, and on every replica within two seconds.' },
);
export type Revoked = Static<typeof Revoked>;
