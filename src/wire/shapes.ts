// Pieces that the schemas share. One schema gives validation, types and the API document.
import Type, { type TProperties, type TSchema } from 'typebox';
import type { Diagnostic } from '../common/diagnostics.js';
import type { ErrorBody } from '../common/errors.js';

/** An object that refuses unknown keys. */
export function closed<P extends TProperties>(properties: P, options: Type.TSchemaOptions = {}): Type.TObject<P> {
  return Type.Object(properties, { additionalProperties: false, ...options });
}

export function text(description: string): Type.TString {
  return Type.String({ description });
}

export function flag(description: string): Type.TOptional<Type.TBoolean> {
  return Type.Optional(Type.Boolean({ description }));
}

export function nullableText(description: string, options: Type.TSchemaOptions = {}): Type.TUnsafe<string | null> {
  return Type.Unsafe<string | null>({ type: ['string', 'null'], description, ...options });
}

/** An object with keys that users choose. */
export function record(description: string): Type.TUnsafe<Record<string, unknown>> {
  return Type.Unsafe<Record<string, unknown>>({ type: 'object', additionalProperties: true, description });
}

export function listOf<T extends TSchema>(
  item: T,
  options: Type.TSchemaOptions = {},
): Type.TObject<{ items: Type.TArray<T>; count: Type.TInteger }> {
  return Type.Object({ items: Type.Array(item), count: Type.Integer() }, options);
}

export function listed<T>(items: T[]): { items: T[]; count: number } {
  return { items, count: items.length };
}

export const RulesetName = text(
  'A folder or file under the ruleset root ("" is the root itself), a published name, or `name@version`.',
);

export const Warnings = Type.Optional(Type.Array(Type.String(), { description: 'Why the answer may not be right.' }));

export const DiagnosticSchema = Type.Unsafe<Diagnostic>(
  Type.Object({
    severity: Type.Enum(['error', 'warning']),
    code: Type.String(),
    message: Type.String(),
    file: text("From the ruleset's own folder."),
    line: Type.Integer(),
    column: Type.Integer(),
    example: Type.Optional(record('Inputs or facts that show it.')),
  }),
);

export type { ErrorBody };

export const ErrorSchema = Type.Unsafe<ErrorBody>(
  Type.Object(
    {
      error: text('A stable code.'),
      detail: text('The cause and its place, in words.'),
      field: Type.Optional(text('The request field or slot at fault.')),
      diagnostics: Type.Optional(Type.Array(DiagnosticSchema)),
      errors: Type.Optional(Type.Array(record('A broken constraint.'))),
      retry_after: Type.Optional(Type.Integer({ description: 'With `rate_limited`: the seconds to wait.' })),
      tests: Type.Optional(record('With `tests_failed`: as `POST /v1/test` gives them.')),
    },
    {
      description: 'A refusal. Nothing was changed, except perhaps after a 503.',
      examples: [{ error: 'validation_error', detail: 'facts[0]: slot "role" of "user" is required', field: 'role' }],
    },
  ),
);
