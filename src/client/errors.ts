// What a call through the client can throw.
import type { ErrorBody } from '../wire/shapes.js';

export class RulewellApiError extends Error {
  override readonly name: string = 'RulewellApiError';

  constructor(
    /** 0 if no reply came. */
    readonly status: number,
    readonly body: ErrorBody,
    options?: ErrorOptions,
  ) {
    super(body.detail, options);
  }

  get code(): ErrorBody['error'] {
    return this.body.error;
  }
}

/** 400, 413 or 422: sending it again will not help. */
export class InvalidRequestError extends RulewellApiError {
  override readonly name = 'InvalidRequestError';
}

/** 401 or 403. */
export class AccessError extends RulewellApiError {
  override readonly name = 'AccessError';
}

/** The caller is past its rate, for longer than the client may wait. Nothing was done. */
export class RateLimitedError extends RulewellApiError {
  override readonly name = 'RateLimitedError';

  get retryAfterMs(): number {
    return (this.body.retry_after ?? 1) * 1000;
  }
}

/** 5xx, a proxy's 429, a time-out or no connection, after every retry. A write may or may not have happened. */
export class UnavailableError extends RulewellApiError {
  override readonly name = 'UnavailableError';
}

export function errorFor(status: number, body: ErrorBody): RulewellApiError {
  if (body.error === 'rate_limited') return new RateLimitedError(status, body);
  if (status >= 500 || status === 408 || status === 429) return new UnavailableError(status, body);
  if (status === 401 || status === 403) return new AccessError(status, body);
  return [400, 413, 422].includes(status) ? new InvalidRequestError(status, body) : new RulewellApiError(status, body);
}
