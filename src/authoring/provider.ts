// All that drafting needs of a language model. Another provider is another file that gives a `Provider`.
import { RulewellError } from '../common/errors.js';
import type { Usage } from '../wire/authoring.js';

export interface Turn {
  readonly role: 'user' | 'assistant';
  readonly content: string;
}

export interface Prompt {
  readonly system: string;
  readonly turns: readonly Turn[];
}

/** Adds what it spends to `usage`, even if it then throws `model_key_refused`, `model_failed` or `unavailable`. */
export type Provider = (prompt: Prompt, usage: Usage) => Promise<string>;

/** Only the operator sets these. */
export interface ProviderSettings {
  readonly key: string | undefined;
  readonly model: string | undefined;
  readonly url: string | undefined;
}

export const noUsage = (): Usage => ({ input_tokens: 0, output_tokens: 0 });

export function modelFailed(detail: string): RulewellError {
  return new RulewellError('model_failed', detail);
}
