// The provider's SDK against a server that speaks its protocol.
import t from 'tap';
import { anthropic } from '../../dist/authoring/anthropic.js';
import { noUsage } from '../../dist/authoring/provider.js';
import { startProvider } from '../support/provider.js';

const KEY = 'sk-secret-key';
const provider = await startProvider(t);
const prompt = { system: 'Be brief.', turns: [{ role: 'user', content: 'Hello' }] };
const ask = (usage = noUsage(), settings = {}) =>
  anthropic({ key: KEY, url: provider.url, ...settings })(prompt, usage);
const thrice = (answer) => [answer, answer, answer];

t.test('a streamed answer is put together, without its thinking', async (t) => {
  const [text, usage] = ['£ and 🙂, '.repeat(30), noUsage()];
  provider.will(text);
  t.equal(await ask(usage, { model: 'another' }), text);
  t.strictSame(usage, { input_tokens: 100, output_tokens: 20 });
  t.match(provider.requests, [
    {
      url: '/v1/messages',
      headers: { authorization: `Bearer ${KEY}` },
      body: { model: 'another', stream: true, system: 'Be brief.', messages: prompt.turns },
    },
  ]);
});

for (const [name, script, code, message] of [
  ['a wrong key', [{ status: 401 }], 'model_key_refused', /refused the key \(401\)/],
  ['no credit', [{ status: 402 }], 'model_key_refused', /402/],
  ['no permission', [{ status: 403 }], 'model_key_refused', /403/],
  ['a bad request', [{ status: 400, message: `too long for ${KEY}` }], 'model_failed', /too long for \*\*\*/],
  ['an unknown model', [{ status: 404 }], 'model_failed', /RULEWELL_MODEL/],
  ['too large a request', [{ status: 413 }], 'model_failed', /did not take/],
  ['a rate limit', thrice({ status: 429 }), 'unavailable', /rate limit/],
  ['an overload', thrice({ status: 529 }), 'unavailable', /overloaded/],
  ['a fault of its own', thrice({ status: 500 }), 'unavailable', /provider failed/],
  ['an overload within the stream', thrice({ text: 'half', breaks: 529 }), 'unavailable', /overloaded/],
  ['a time-out within the stream', thrice({ text: 'half', breaks: 504 }), 'unavailable', /provider failed/],
  ['a stream that ends early', thrice({ text: 'half', breaks: 'end' }), 'model_failed', /cut off/],
  ['a connection that is reset', thrice({ text: 'half', breaks: 'reset' }), 'unavailable', /connection.*failed/],
  ['an answer that ran out of tokens', [{ text: 'half', stop: 'max_tokens' }], 'model_failed', /cut off \(max_tokens/],
  ['a refusal', [{ stop: 'refusal' }], 'model_failed', /refused to answer/],
]) {
  t.test(name, async (t) => {
    provider.will(...script, 'too late');
    await t.rejects(ask(), { code, message });
    t.equal(provider.requests.length, script.length, 'is tried as often as is of use');
  });
}

t.test('a retry waits as long as it is told to, and a broken stream is paid for', async (t) => {
  const usage = noUsage();
  provider.will({ status: 429, headers: { 'retry-after-ms': '200' } }, { text: 'half', breaks: 529 }, 'whole');
  t.equal(await ask(usage), 'whole');
  t.ok(provider.requests[1].at - provider.requests[0].at >= 190);
  t.equal(usage.input_tokens, 200);
});

t.test('a redirect is not followed', async (t) => {
  const other = await startProvider(t);
  provider.will(...thrice({ status: 307, headers: { location: `${other.url}/v1/messages` } }));
  await t.rejects(ask(), { code: 'unavailable' });
  t.strictSame(other.requests, []);
});

t.test('a key that cannot be one is refused, and not repeated', async (t) => {
  t.throws(() => anthropic({ url: provider.url }, 'two words'), { code: 'model_key_refused', message: /^(?!.*words)/ });
});
