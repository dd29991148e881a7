// `rulewell draft`, with a scripted provider.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { answerWith, draftOf, POLICY, TESTS } from '../support/club.js';
import { rulewell } from '../support/command.js';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { startProvider } from '../support/provider.js';
import { CLI, NODE } from '../support/service.js';

const provider = await startProvider(t);
const env = { ANTHROPIC_API_KEY: 'sk-key', RULEWELL_MODEL_URL: provider.url };
const fixture = (name) => readFileSync(join(PROJECT, 'test/fixtures/documents', name));
const cwd = folderWith({
  'club.md': POLICY,
  'notepad.txt': Buffer.from(`\ufeff${POLICY.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'club.pdf': fixture('club.pdf'),
  'club.docx': fixture('club.docx'),
  'broken.pdf': fixture('club.pdf').subarray(0, 200),
  'old.doc': Buffer.from('d0cf11e0a1b11ae1', 'hex'),
  'cases.yaml': { tests: TESTS },
  'wrong.yaml': 'tests:\n  - name: a\n    expect: [',
});
const draft = (line, more = env) => rulewell(`draft ${line}`, { cwd, env: more });

t.test('it shows its progress, and writes a ruleset whose tests run', async (t) => {
  provider.will(answerWith(draftOf({ age: 40 }), 'first.yaml'), answerWith(draftOf()));
  t.match(await draft('club.md --tests cases.yaml'), { code: 0, out: /ok, with 2 of 2/, errors: /round 2: judging/ });
  t.strictSame(readdirSync(join(cwd, 'club')), ['_sources.txt', '_suggested-tests.txt', 'policy.yaml', 'tests']);
  t.match(await rulewell('test club', { cwd }), { code: 0, out: /2 passed/ });
  t.match(await rulewell('check --strict club', { cwd }), { code: 0 });
  t.match(await draft('club.md --tests cases.yaml'), { code: 2, errors: /not empty/ });
});

for (const file of ['club.pdf', 'club.docx', 'notepad.txt'])
  t.test(`quotes are found in ${file}`, async (t) => {
    provider.will(answerWith(draftOf()));
    const { out } = await draft(`${file} --tests cases.yaml --out from-${file} --json`);
    t.match(JSON.parse(out), { ok: true, rounds: 1 });
    const read = readFileSync(join(cwd, `from-${file}`, '_sources.txt'), 'utf8');
    const column = (text) =>
      read
        .split('\n')
        .find((line) => line.includes(text))
        .indexOf(text);
    if (file === 'club.pdf') t.strictSame([column('£5'), column('£1[^2]')], [column('Night'), column('Day')]);
    if (file === 'club.docx')
      t.match(read, /UK members only.*1\. A member must be 18 or over\.\s+2\. The.*Locker \| +\| £5.*£1\[\^2\]/s);
  });

t.test('what cannot be drafted costs nothing', async (t) => {
  provider.will();
  t.match(await draft('broken.pdf --tests cases.yaml'), { code: 2, errors: /broken.pdf.*cannot be read as a PDF/ });
  t.match(await draft('old.doc --tests cases.yaml'), { code: 2, errors: /save it as .docx/ });
  t.match(await draft('club.md --tests wrong.yaml --out x'), { code: 2, errors: /wrong.yaml:3/ });
  const noKey = { RULEWELL_MODEL_URL: provider.url };
  t.match(await draft('club.md --tests cases.yaml --out x', noKey), { code: 2, errors: /ANTHROPIC_API_KEY/ });
  t.strictSame(provider.requests, []);
});

t.test('the SDK and the readers load only when they are used', async (t) => {
  const noting = `import { appendFileSync } from 'node:fs';
    export const load = (url, context, next) => (appendFileSync('loaded', url), next(url, context));`;
  const register = "import { register } from 'node:module'; register('./noting.mjs', import.meta.url);";
  const loadedBy = async (line) => {
    writeFiles(cwd, { 'noting.mjs': noting, 'register.mjs': register, loaded: '' });
    await promisify(execFile)(NODE[0], [...NODE.slice(1), '--import', './register.mjs', CLI, ...line.split(' ')], {
      cwd,
      env: { ...env, PATH: process.env.PATH },
    });
    return [...new Set(readFileSync(join(cwd, 'loaded'), 'utf8').match(/@anthropic-ai|unpdf|mammoth/g))];
  };
  t.strictSame(await loadedBy('openapi'), [], 'not with the routes');
  provider.will(answerWith(draftOf()));
  t.strictSame(await loadedBy('draft club.pdf --tests cases.yaml --out lazy'), ['unpdf', '@anthropic-ai']);
});

t.test('every file of tests counts, and so do the fields', async (t) => {
  writeFiles(cwd, { 'more.yaml': [{ ...TESTS[0], name: 'again' }], 'fields.yaml': { born: { type: 'date' } } });
  provider.will(answerWith(draftOf()));
  const line = 'club.md --tests more.yaml --tests cases.yaml --fields fields.yaml --out both';
  t.match(await draft(line, { ...env, RULEWELL_MAX_DRAFT_ROUNDS: '1' }), { code: 1, out: /born is missing.*3 of 3/s });
});
