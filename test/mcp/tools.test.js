// `rulewell mcp`, through the SDK's own client.

import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { draftOf, PROJECT } from '../support/club.js';
import { dmn } from '../support/dmn-files.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { CLI, NODE, startService } from '../support/service.js';

const root = folderWith({
  'notes/a.yaml': notes(),
  'door/door.yaml': entryAt(18)['door.yaml'],
  'twice.dmn': dmn('twice', 'n * 2'),
});

async function connect(t, args, env = {}) {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({ command: NODE[0], args: [...NODE.slice(1), CLI, 'mcp', ...args], env }),
  );
  t.teardown(() => client.close());
  const call = async (name, args = {}) =>
    JSON.parse((await client.callTool({ name, arguments: args })).content[0].text);
  return { client, call };
}

t.test('over a local root', async (t) => {
  const { client, call } = await connect(t, [root]);
  t.notOk((await client.listTools()).tools.some(({ name }) => ['publish', 'archive'].includes(name)));
  t.match(await call('list_rulesets'), { items: [{ name: 'door' }, { name: 'notes' }, { name: 'twice.dmn' }] });
  t.match(await call('next_question', { ruleset: 'twice.dmn', inputs: {} }), { next_question: { input: 'n' } });
  t.match(await call('decide', { ruleset: 'twice.dmn', inputs: { n: 4 } }), { outputs: { twice: 8 } });
  t.match(await call('check', { files: { 'a.dmn': dmn('a', '\n< 5') } }), { ok: false, diagnostics: [{ line: 4 }] });
  const door = { ruleset: 'door' };
  t.match(await call('get_schema', door), { inputs: [{ name: 'age' }] });
  t.match(await call('next_question', { ...door, inputs: {} }), { next_question: { input: 'age' } });
  t.match(await call('explain', door), { items: [{}] });
  t.match(await call('diagnose', { ...door, inputs: { age: 3 }, expected: 'in' }), { is_failure: true });
  const drawn = { distributions: { age: { uniform: [20, 30] } }, samples: 5 };
  t.match(await call('simulate', { ...door, ...drawn }), { summary: { door: { frequencies: { in: 1 } } } });
  t.match(await call('check', door), { ok: true });
  t.match(await call('test', { files: entryAt(40) }), { failed: 1 });
  const session = { session_id: 's', template: 'note' };
  t.match(await call('decide', { ruleset: 'notes', session_id: 's', facts: [note('a')] }), { decision: 'allow' });
  await call('assert_fact', { ...session, data: { text: 'b' } });
  await call('retract_facts', { ...session, filter: { text: 'a' } });
  t.strictSame((await call('query_facts', session)).facts, [{ text: 'b' }]);
  t.match(await client.callTool({ name: 'decide', arguments: {} }), { isError: true });

  await t.test('a message that is too large, either way, leaves the connection open', async (t) => {
    const add = (text) => call('assert_fact', { ...session, data: { text } });
    await t.rejects(add('"id":7,}\\'.repeat(1e6)), /too large.*RULEWELL_MAX_BODY_BYTES/);
    await add('x'.repeat(6e6));
    t.equal((await call('query_facts', session)).facts.length, 2, 'what fits once is sent once');
    await add('y'.repeat(6e6));
    t.match(await call('query_facts', session), { error: 'limit_exceeded', detail: /MCP message/ });
    t.equal((await call('query_facts', { ...session, filter: { text: 'b' } })).facts.length, 1);
  });
});

t.test('over a running service, with the admin token', async (t) => {
  const env = { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN };
  const service = await startService(t, env);
  const { call } = await connect(t, ['--url', service.url], env);
  await call('publish', { name: 'gate', files: entryAt(18) });
  t.match(await service.ok('POST /v1/evaluate', { ruleset: 'gate', inputs: { age: 18 } }), { decision: 'in' });
  await call('archive', { name: 'gate' });
  t.match(await call('decide', { ruleset: 'gate', inputs: {} }), { error: 'ruleset_not_found' });
});

t.test('with both tokens, only the tools that need the admin token use it', async (t) => {
  const service = await startService(t, { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_RULESET_ROOT: root });
  const connectAs = async (rights) => {
    const { token } = await service.ok('POST /v1/tokens', { name: 'bot', can: ['decide', 'read'], ...rights }, asAdmin);
    return connect(t, ['--url', service.url], { RULEWELL_API_TOKEN: token, RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN });
  };
  const { client, call } = await connectAs({ rulesets: ['gate'] });
  t.equal(client.getInstructions(), undefined);
  await call('publish', { name: 'gate', files: entryAt(18) });
  t.match(await call('decide', { ruleset: 'gate', inputs: { age: 18 } }), { decision: 'in' });
  for (const name of ['decide', 'explain']) t.match(await call(name, { ruleset: 'door' }), { error: 'forbidden' });
  const apart = await connectAs({ tenant: 'lending' });
  t.match(
    apart.client.getInstructions(),
    'RULEWELL_API_TOKEN is in the tenant "lending" and RULEWELL_ADMIN_TOKEN in ""',
  );
});

t.test('an assistant drafts with no key, and is not shown notes', async (t) => {
  const { client, call } = await connect(t, [root], { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN });
  const { resources } = await client.listResources();
  t.match(await client.readResource(resources[0]), { contents: [{ text: /^# How to write/ }] });
  const { id } = await call('create_project', PROJECT);
  await call('add_guidance', { project: id, text: 'Whole years.', notes: 'PRIVATE' });
  t.match(await call('list_guidance', { project: id }), { items: [{ text: 'Whole years.', notes: undefined }] });
  t.match(await call('generate', { id }), { error: 'model_key_refused' });
  t.match(await call('put_draft', { id, files: { 'a.yaml': draftOf() } }), { ok: true });
  t.match(await call('validate_fields', { id, expected: { age: { type: 'integer' } } }), { ok: true });
  t.match(await call('publish_project', { id }), { name: 'club' });
  t.match(await call('decide', { ruleset: 'club', inputs: { age: 18, income: 0 } }), { decision: 'eligible' });
  t.match(await call('get_project', { id }), { published: [{ name: 'club' }] });
});
