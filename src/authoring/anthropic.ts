// A provider that speaks Anthropic's Messages API. Its SDK is loaded at the first call.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Anthropic } from '@anthropic-ai/sdk';
import { messageOf, RulewellError } from '../common/errors.js';
import { modelFailed, type Provider, type ProviderSettings } from './provider.js';

const USUAL_MODEL: Anthropic.Model = 'claude-opus-5-5';
const USUAL_URL = 'https://api.anthropic.com';
const MOST_TOKENS = 32_000;
/** The SDK retries a refusal to start, for as long as `retry-after` says. We retry a stream that breaks off. */
const RETRIES = 2;
const FIRST_PAUSE_MS = 500;
/** The SDK's own time-out ends once the stream has begun. */
const LONGEST_ANSWER_MS = 20 * 60_000;

type Sdk = typeof import('@anthropic-ai/sdk');

function textOf({ stop_reason, content }: Anthropic.Message): string {
  if (stop_reason === 'refusal') throw modelFailed('the language model refused to answer');
  if (stop_reason !== 'end_turn')
    throw modelFailed(
      `the language model's answer was cut off (${stop_reason}); split the sources into sections, with a project for each`,
    );
  return content.map((block) => (block.type === 'text' ? block.text : '')).join('');
}

function failureOf({ APIError, APIConnectionError }: Sdk, error: unknown, key: string): RulewellError {
  const { status, type } = error instanceof APIError ? error : { status: undefined, type: undefined };
  if (status === 401 || status === 402 || status === 403)
    return new RulewellError(
      'model_key_refused',
      `the provider refused the key (${status}); check X-Model-Key or ANTHROPIC_API_KEY`,
    );
  const said = messageOf(error).replaceAll(key, '***').slice(0, 300);
  const unavailable = (why: string): RulewellError =>
    new RulewellError('unavailable', `${why}, even after ${RETRIES} retries: ${said}`);
  if (status === 429 || type === 'rate_limit_error') return unavailable("the provider's rate limit was met");
  if (status === 529 || type === 'overloaded_error') return unavailable('the provider is overloaded');
  if (error instanceof APIConnectionError) return unavailable('the connection to the provider failed');
  if ((status ?? 0) >= 500 || status === 408 || type === 'api_error' || type === 'timeout_error')
    return unavailable('the provider failed');
  if (status === undefined) return modelFailed(`the language model's answer was cut off: ${said}`);
  return modelFailed(`the provider did not take the request${status === 404 ? '; check RULEWELL_MODEL' : ''}: ${said}`);
}

/** `given` is the request's own key. */
export function anthropic(settings: ProviderSettings, given: string | undefined, stopped?: AbortSignal): Provider {
  const key = given?.trim() || settings.key;
  if (key === undefined)
    throw new RulewellError(
      'model_key_refused',
      'drafting needs a key for the language model: set ANTHROPIC_API_KEY, or send X-Model-Key',
    );
  if (!/^[!-~]+$/.test(key))
    throw new RulewellError(
      'model_key_refused',
      'the key for the language model holds a space or a character that no key has',
    );
  return async ({ system, turns }, usage) => {
    const sdk = await import('@anthropic-ai/sdk');
    const client = new sdk.Anthropic({
      apiKey: key,
      authToken: null,
      baseURL: settings.url ?? USUAL_URL,
      maxRetries: RETRIES,
      logLevel: 'off',
      // A redirect would carry the key to another host.
      fetchOptions: { redirect: 'error' },
    });
    const request = { model: settings.model ?? USUAL_MODEL, max_tokens: MOST_TOKENS, system, messages: [...turns] };
    for (let attempt = 0; ; attempt++) {
      const signal = AbortSignal.any([AbortSignal.timeout(LONGEST_ANSWER_MS), ...(stopped ? [stopped] : [])]);
      const stream = client.messages.stream(request, { signal });
      const outcome = await stream.finalMessage().catch((error: unknown) => ({ error }));
      const spent = ('error' in outcome ? stream.currentMessage : outcome)?.usage;
      usage.input_tokens += spent?.input_tokens ?? 0;
      usage.output_tokens += spent?.output_tokens ?? 0;
      if (!('error' in outcome)) return textOf(outcome);
      stopped?.throwIfAborted();
      if (!stream.response || signal.aborted || attempt === RETRIES) throw failureOf(sdk, outcome.error, key);
      await sleep(FIRST_PAUSE_MS * 2 ** attempt);
    }
  };
}
