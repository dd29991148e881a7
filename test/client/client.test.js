// The client against the real service.
import t from 'tap';
import {
  AccessError,
  InvalidRequestError,
  RateLimitedError,
  RulewellClient,
  UnavailableError,
} from '../../dist/client/index.js';
import { ADMIN_TOKEN, entryAt } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { startService, TOKEN } from '../support/service.js';

const { url } = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith({ 'notes/a.yaml': notes() }),
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_EXPOSE_DOCS: '1',
});
const clientWith = (options) => new RulewellClient({ url, token: TOKEN, ...options });
const client = clientWith();
const failureOf = (call) => call.catch((error) => error);

t.test('working memory', async (t) => {
  const session_id = 'séance 1';
  t.match(await client.evaluate({ ruleset: 'notes', session_id, facts: [note('a')] }), { decision: 'allow' });
  await client.assertFact({ session_id, ...note('b') });
  t.match(await client.retract({ session_id, template: 'note', filter: { text: 'a' } }), { retracted_count: 1 });
  t.strictSame((await client.query({ session_id, template: 'note' })).facts, [{ text: 'b' }]);
  t.match(await client.getSession(session_id), { ruleset: 'notes' });
  await client.deleteSession(session_id);
  t.match(await failureOf(client.getSession(session_id)), { status: 404, code: 'session_not_found' });
});

t.test('every call that needs a token has a method of its name', async (t) => {
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  for (const [path, methods] of Object.entries(paths).filter(([path]) => /^.v1.(?!status)/.test(path)))
    for (const [method, { operationId }] of Object.entries(methods)) {
      let sent;
      const spy = (address, init) => {
        sent = `${init.method} ${new URL(address).pathname}`;
        return fetch(address, init);
      };
      await failureOf(
        clientWith({ fetch: spy })[operationId](
          /(Session|Templates|Modules|Rules)$/.test(operationId) ? 's' : { id: 'ID' },
        ),
      );
      t.equal(sent, `${method.toUpperCase()} ${path.replace('{id}', 'ID')}`);
    }
});

t.test('errors have types', async (t) => {
  const invalid = await failureOf(
    client.evaluate({ ruleset: 'notes', facts: [note(1.5), { template: 'no', data: {} }] }),
  );
  t.type(invalid, InvalidRequestError);
  t.match(invalid, { status: 422, code: 'validation_error' });
  t.type(await failureOf(client.publish({ name: 'door', files: entryAt(18) })), AccessError);
  t.type(await failureOf(clientWith({ token: 'wrong' }).listRulesets()), AccessError);
  t.match(await clientWith({ token: ADMIN_TOKEN }).publish({ name: 'door', files: entryAt(18) }), { name: 'door' });
});

t.test('a write whose reply is lost is sent again, and applied once', async (t) => {
  let tries = 0;
  const lossy = async (address, init) => {
    const response = await fetch(address, init);
    if (++tries === 1) throw new TypeError('connection reset');
    return tries === 2 ? new Response('<html>', { status: 502 }) : response;
  };
  const reply = await clientWith({ fetch: lossy }).evaluate({ ruleset: 'notes', session_id: 'r', facts: [note('a')] });
  t.match(reply, { decision: 'allow', session_created: true });
  t.equal(tries, 3);
});

t.test('a call that hangs times out, and one that is aborted is not retried', async (t) => {
  let tries = 0;
  const hanging = (_, { signal }) => {
    tries++;
    return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
  };
  const error = await failureOf(clientWith({ fetch: hanging, timeoutMs: 20, retries: 1 }).listRulesets());
  t.type(error, UnavailableError);
  t.match(error.message, 'did not answer in time');
  const aborted = await failureOf(clientWith({ fetch: hanging }).listRulesets({ signal: AbortSignal.timeout(20) }));
  t.strictSame([aborted.name, tries], ['TimeoutError', 3]);
});

t.test('waiting for a rate uses up no retries, and giving up says that nothing was done', async (t) => {
  const tokenAt = async (rate) =>
    (await clientWith({ token: ADMIN_TOKEN }).createToken({ name: 'slow', can: ['decide'], rate })).token;
  const patient = clientWith({ token: await tokenAt(1), retries: 1 });
  const replies = await Promise.all(Array.from({ length: 5 }, () => patient.getCaller()));
  t.strictSame(
    replies.map(({ name }) => name),
    Array(5).fill('slow'),
  );

  const write = { ruleset: 'notes', session_id: 'rated', facts: [note('a')] };
  const token = await tokenAt(0.001);
  const losing = async (address, init) => {
    const response = await fetch(address, init);
    if (response.ok) throw new TypeError('connection reset');
    return response;
  };
  t.type(
    await failureOf(clientWith({ token, fetch: losing }).evaluate(write)),
    UnavailableError,
    'its first try was applied',
  );
  const refused = await failureOf(clientWith({ token }).evaluate(write));
  t.type(refused, RateLimitedError);
  t.notOk(refused instanceof UnavailableError);
  t.ok(refused.retryAfterMs > 900_000);

  for (const options of [{ retries: 0 }, { rateWaitMs: 500 }]) {
    const hasty = clientWith({ token: await tokenAt(0.1), ...options });
    await hasty.getCaller();
    t.type(await failureOf(hasty.getCaller()), RateLimitedError);
  }
  const proxy = async () => new Response('Slow down', { status: 429 });
  t.type(await failureOf(clientWith({ fetch: proxy, retries: 1 }).getCaller()), UnavailableError);
});

t.test('a failed connection says why, and never quotes the token', async (t) => {
  const messageWith = async (options) => (await failureOf(clientWith({ ...options, retries: 0 }).getCaller())).message;
  t.match(await messageWith({ url: url.replace('http', 'https') }), 'could not be reached: it does not speak TLS');
  t.equal(await messageWith({ token: 'sec\nret' }), `${url} could not be reached`);
});
