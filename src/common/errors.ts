// The one error type, and the closed set of codes that callers can rely on.
import type { Diagnostic } from './diagnostics.js';

export const STATUS_BY_CODE = {
  invalid_request: 400,
  invalid_ruleset_path: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  session_not_found: 404,
  ruleset_not_found: 404,
  request_timeout: 408,
  conflict: 409,
  payload_too_large: 413,
  validation_error: 422,
  invalid_ruleset: 422,
  invalid_expression: 422,
  constraint_violation: 422,
  evaluation_error: 422,
  limit_exceeded: 422,
  tests_failed: 422,
  model_key_refused: 422,
  rate_limited: 429,
  internal_error: 500,
  invalid_setting: 500,
  model_failed: 502,
  unavailable: 503,
} as const;

export type ErrorCode = keyof typeof STATUS_BY_CODE;

export interface ErrorExtras {
  field?: string;
  diagnostics?: Diagnostic[];
  /** The constraints that were broken. */
  errors?: object[];
  /** The run in which some failed. */
  tests?: object;
  /** Seconds until a request would be let in. */
  retry_after?: number;
}

export interface ErrorBody extends ErrorExtras {
  error: ErrorCode;
  detail: string;
}

export class RulewellError extends Error {
  override readonly name = 'RulewellError';

  constructor(
    readonly code: ErrorCode,
    detail: string,
    readonly extras: ErrorExtras = {},
    options?: ErrorOptions,
  ) {
    super(detail, options);
  }

  /** The same error, saying where it arose. */
  within(place: string): RulewellError {
    return new RulewellError(this.code, `${place}: ${this.message}`, this.extras);
  }

  toJSON(): ErrorBody {
    return { error: this.code, detail: this.message, ...this.extras };
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is RulewellError {
  return error instanceof RulewellError && codes.includes(error.code);
}

/** Adds a place to one of our errors, and leaves any other as it is. */
export function placed(error: unknown, place: string): unknown {
  return error instanceof RulewellError ? error.within(place) : error;
}

export function invalidField(field: string, detail: string): RulewellError {
  return new RulewellError('validation_error', detail, { field });
}

export function evaluationError(detail: string): RulewellError {
  return new RulewellError('evaluation_error', detail);
}

/** The `code` of a system or driver error, such as ENOENT or an SQL state. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || (systemCode(error) ?? error.name) : String(error);
}

/** For a value that the code's own invariants guarantee. */
export function present<T>(value: T | undefined): T {
  if (value === undefined) throw new RulewellError('internal_error', 'a value that must exist is missing');
  return value;
}
