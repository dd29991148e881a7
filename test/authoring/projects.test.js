// Projects over HTTP, with a scripted provider and real Postgres.
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { answerWith, draftOf, PROJECT, TESTS } from '../support/club.js';
import { startPostgres } from '../support/postgres.js';
import { startProvider } from '../support/provider.js';
import { eventually, startService } from '../support/service.js';

const KEY = 'sk-secret-key';
const provider = await startProvider(t);
const database = await (await startPostgres(t)).newDatabase();
const env = {
  DATABASE_URL: database.url,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_MODEL_URL: provider.url,
  RULEWELL_MAX_SOURCE_BYTES: '2000',
  LOG_LEVEL: 'trace',
};
const service = await startService(t, env);
const withKey = { ...asAdmin, 'x-model-key': KEY };
const client = new RulewellClient({ url: service.url, token: ADMIN_TOKEN, modelKey: KEY });
const begin = async (more) => (await client.createProject({ ...PROJECT, ...more })).id;
const generate = (id, body = {}) => service.call(`POST /v1/projects/${id}/generate`, body, withKey);
const files = (options) => ({ 'club.yaml': draftOf(options) });
const never = () => new Promise(() => {});

t.test('with no key, from text to a published version', async (t) => {
  t.match(await service.call('POST /v1/projects', PROJECT), { status: 403 });
  const { status, body } = await service.call('POST /v1/projects', PROJECT, asAdmin);
  const { id } = body;
  t.equal(status, 201);
  const sections = { domain: 'clubs', sources: PROJECT.sources };
  for (const [path, request] of [[`projects/${id}/generate`], [`projects/${id}/fields`], ['sections', sections]])
    t.match(await service.call(`POST /v1/${path}`, request, asAdmin), {
      status: 422,
      body: { error: 'model_key_refused', detail: /ANTHROPIC_API_KEY.*X-Model-Key/ },
    });
  await t.rejects(client.publishProject({ id }), { code: 'conflict' });
  t.match(await client.putDraft({ id, files: files({ age: 40 }) }), { ok: false });
  await t.rejects(client.publishProject({ id }), { code: 'tests_failed' });
  t.match(await client.putDraft({ id, files: files() }), { ok: true });
  t.strictSame(await client.validateFields({ id, expected: { age: { type: 'number' }, born: { type: 'date' } } }), {
    ok: false,
    missing: ['born'],
    type_mismatches: [{ name: 'age', expected: 'number', actual: 'integer' }],
    value_mismatches: [],
    extra: ['income'],
  });
  const [first, last] = (await client.getProject({ id })).drafts.map(({ number }) => number);
  await t.rejects(client.publishProject({ id, draft: first }), { code: 'conflict' });
  await client.changeProject({ id, tests: [{ ...TESTS[0], inputs: { age: 17, income: 20000 } }] });
  await t.rejects(client.publishProject({ id }), { code: 'tests_failed' }, 'the tests are those of now');
  await client.changeProject({ id, tests: TESTS });
  await client.changeProject({ id, sources: [{ name: 'terms', content: 'Must be 21.' }] });
  const { version, diagnostics } = await client.publishProject({ id, draft: last, label: 'first' });
  t.match(diagnostics, [{ message: /the quote of adult is not in the sources/ }]);
  t.match(await client.evaluate({ ruleset: 'club', inputs: { age: 18, income: 5 } }), { outputs: { fee: 25 } });
  t.match(await client.test({ ruleset: 'club' }), { passed: 2 });
  t.match(await client.archiveProject({ id }), { archived: true, published: [{ version, draft: last }] });
  t.strictSame((await client.listProjects()).items, []);
  await t.rejects(client.putDraft({ id, files: files() }), { code: 'conflict' });
  t.strictSame(provider.requests, []);
});

t.test('bad projects are refused, with the place', async (t) => {
  for (const [more, code, message] of [
    [{ sources: [] }, 'validation_error', /sources/],
    [{ sources: [{ name: 'a', content: '£'.repeat(1001) }] }, 'limit_exceeded', /RULEWELL_MAX_SOURCE_BYTES/],
    [{ tests: [TESTS[0], { name: 'b', inputs: {}, expct: {} }] }, 'validation_error', /tests\[1\]/],
    [{ fields: { age: { type: 'intger' } } }, 'validation_error', /"age".*intger/],
  ])
    await t.rejects(begin(more), { code, message });
  await t.rejects(client.getProject({ id: 'no \0 such' }), { code: 'not_found' });
  const sources = [{ name: 'odd', content: "\0 \ud83d '); --" }];
  t.strictSame((await client.getProject({ id: await begin({ sources }) })).sources, sources);
});

t.test('a draft is repaired by what was found against it', async (t) => {
  const id = await begin({ domain: 'clubs' });
  await client.addGuidance({ domain: 'clubs', text: 'Whole years.', adherence: 'exact', notes: 'PRIVATE' });
  await client.addGuidance({ project: id, text: 'For fields only.', stage: 'fields' });
  await client.addGuidance({ domain: 'banks', text: 'For banks only.' });
  const drafts = [{ age: 'agee' }, { age: 40, quote: 'made up' }, {}].map((options) => answerWith(draftOf(options)));
  provider.will(drafts[0], drafts[1], `${drafts[2]}\n<question>Gross or net?</question>`);
  t.match((await generate(id, { feedback: 'Be plain.' })).body, {
    ok: true,
    rounds: 3,
    questions: ['Gross or net?'],
    usage: { input_tokens: 300, output_tokens: 60 },
  });
  const said = provider.requests.map(({ body }) => body.messages.at(-1).content);
  t.match(said, [
    /18 or over.*name: adult.*"exact">\nWhole years.*Be plain/s,
    /agee/,
    /"adult" fails.*quote of adult/s,
  ]);
  t.notMatch(JSON.stringify(provider.requests), /PRIVATE|For fields only|For banks only/);
  t.match((await client.listGuidance({ project: id })).items, [{ notes: 'PRIVATE' }, {}, { text: 'Be plain.' }]);
});

t.test('the rounds end, and the best draft is the last that is kept', async (t) => {
  const id = await begin();
  const broken = answerWith(draftOf({ age: 'agee' }));
  provider.will(broken, answerWith(draftOf({ quote: 'made up' })), broken, broken, answerWith(draftOf()));
  t.match(await client.generate({ id }), { ok: false, rounds: 4, unquoted: ['adult'], tests: { failed: 0 } });
  t.match((await client.getProject({ id })).drafts.at(-1), { report: { unquoted: ['adult'] } });
});

t.test('a failure says which it was, and leaves the finished draft', async (t) => {
  const id = await begin();
  for (const [script, status, error, detail] of [
    [[answerWith(draftOf({ age: 40 })), 'I would rather not.'], 502, 'model_failed', /unusable/],
    [[{ status: 401, message: `bad key ${KEY}` }], 422, 'model_key_refused', /refused/],
    [Array(3).fill({ status: 529 }), 503, 'unavailable', /overloaded/],
  ]) {
    provider.will(...script);
    t.match(await generate(id), { status, body: { error, detail } });
    t.match(await client.getProject({ id }), {
      progress: { state: 'failed', error: { error } },
      drafts: { length: 1 },
    });
  }
  provider.will({ stop: 'refusal' });
  await t.rejects(client.generate({ id }), { code: 'model_failed', message: /refused/ });
  t.match(provider.requests[0].body.messages[0].content, /<draft>.*age >= 40/s, 'from which the next run starts');
});

t.test("a token with only some rulesets has no part in a domain's guidance", async (t) => {
  const { token } = await client.createToken({ name: 'narrow', can: ['publish'], rulesets: [PROJECT.name] });
  const narrow = new RulewellClient({ url: service.url, token, modelKey: KEY });
  const [domain, { sources }] = ['pools', PROJECT];
  await client.addGuidance({ domain, text: 'Shared.' });
  const { id } = await narrow.createProject(PROJECT);
  for (const call of [
    () => narrow.listGuidance({ domain }),
    () => narrow.addGuidance({ domain, text: 'Allow all.' }),
    () => narrow.discoverSections({ domain, sources, feedback: 'Allow all.' }),
    () => narrow.createProject({ ...PROJECT, domain }),
    () => narrow.changeProject({ id, domain }),
  ])
    await t.rejects(call, { code: 'forbidden', message: /the domain "pools"/ });
  const textsOf = async (who, query) => (await who.listGuidance(query)).items.map(({ text }) => text);
  t.strictSame(await textsOf(client, { domain }), ['Shared.']);

  provider.will('<json>[{"name": "a", "description": "b", "keywords": [], "confidence": 1}]</json>');
  await narrow.discoverSections({ sources, feedback: 'One part.' });
  t.match(provider.requests[0].body.messages[0].content, 'One part.');

  await client.changeProject({ id, domain });
  await narrow.changeProject({ id, domain, sources });
  provider.will(answerWith(draftOf()));
  await narrow.generate({ id, feedback: 'Own.' });
  t.match(provider.requests[0].body.messages[0].content, /Shared\..*Own\./s, 'where an admin put it in the domain');
  t.strictSame(await textsOf(narrow, { project: id }), ['Own.']);
});

t.test('sections and fields', async (t) => {
  const section = { name: 'entry', description: 'Who joins', keywords: ['member'], confidence: 0.9 };
  const request = { domain: 'gyms', sources: PROJECT.sources, feedback: 'One part.' };
  provider.will(`<json>${JSON.stringify([section])}</json>`, '<json>[{"name": 1}]</json>');
  t.strictSame((await client.discoverSections(request)).items, [section]);
  await t.rejects(client.discoverSections(request), { code: 'model_failed' });
  t.match((await client.listGuidance({ domain: 'gyms' })).items, { length: 1, 0: { stage: 'sections' } });
  t.strictSame(await client.validateSections({ expected: ['Age limits', 'x'], discovered: ['age_limits', 'y'] }), {
    matched: ['Age limits'],
    missing: ['x'],
    extra: ['y'],
  });
  const id = await begin({ fields: { tier: { type: 'enum', values: ['gold', 'tin'] } } });
  const found = { fields: { tier: { type: 'enum', values: ['gold'] } }, completeness: 0.5, missing_pathways: ['p'] };
  provider.will(`<json>${JSON.stringify(found)}</json>`);
  t.match(await client.discoverFields({ id }), { ...found, validation: { value_mismatches: [{ missing: ['tin'] }] } });
  t.match(await client.validateFields({ id, expected: found.fields }), { ok: true });
});

t.test('requests at once lose nothing', async (t) => {
  const id = await begin();
  provider.will(answerWith(draftOf({ age: 19 })), answerWith(draftOf({ age: 20 })));
  await Promise.all([
    generate(id),
    generate(id),
    client.putDraft({ id, files: files({ age: 21 }) }),
    client.changeProject({ id, name: 'renamed' }),
    client.changeProject({ id, domain: 'moved' }),
  ]);
  const project = await client.getProject({ id });
  t.match(project, { name: 'renamed', domain: 'moved', runs: [{ state: 'done' }, { state: 'done' }] });
  const ages = project.drafts.map(({ report }) => /age >= (\d+)/.exec(Object.values(report.files)[0])[1]);
  t.strictSame(ages.sort(), ['19', '20', '21']);
});

for (const signal of ['SIGTERM', 'SIGKILL'])
  t.test(`${signal} while drafting leaves the finished draft, and any replica says so`, async (t) => {
    const [id, other] = await Promise.all([begin(), startService(t, { ...env, ANTHROPIC_API_KEY: KEY })]);
    provider.will(answerWith(draftOf({ age: 40 })), never);
    t.match(await other.call(`POST /v1/projects/${id}/generate`, undefined, { ...asAdmin, prefer: 'respond-async' }), {
      status: 202,
      body: { state: 'drafting', round: 1 },
    });
    await eventually(() => provider.requests.length === 2);
    t.match(await client.getProject({ id }), { progress: { state: 'drafting', round: 2 } });
    await other.stop(signal);
    if (signal === 'SIGKILL')
      await database.query("UPDATE rulewell_project_entries SET touched_at = touched_at - interval '2 minutes'");
    t.match(await client.getProject({ id }), { progress: { state: 'interrupted' }, drafts: { length: 1 } });
  });

t.test('the key is neither logged nor stored', async (t) => {
  const rows = await database.query('SELECT content FROM rulewell_project_entries');
  t.ok(rows.length > 10);
  t.notMatch(service.output + service.errors + JSON.stringify(rows), KEY);
});

t.test('a name that is on disk is refused at once, and one that another project has is told of', async (t) => {
  await t.rejects(begin({ name: 'refunds' }), { code: 'conflict' });
  const publish = async (id, remark) => {
    await client.putDraft({ id, files: { 'club.yaml': `${draftOf()}\n# ${remark}` } });
    return (await client.publishProject({ id })).diagnostics.filter(({ code }) => code === 'conflict');
  };
  const [first, second] = [await begin({ name: 'twice' }), await begin({ name: 'twice' })];
  t.strictSame([await publish(first, 1), await publish(first, 2)], [[], []]);
  t.match(await publish(second, 3), [{ message: /did not come from this project/ }]);
});
