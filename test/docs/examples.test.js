// Runs the reference pages of the manual, one after another in one terminal.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ADMIN_TOKEN } from '../support/age-model.js';
import { answerWith } from '../support/club.js';
import { PROJECT } from '../support/folders.js';
import { GUIDES, readersFolder, Terminal, testPage, textOf } from '../support/manual.js';
import { startProvider } from '../support/provider.js';
import { startService } from '../support/service.js';

const files = ['README.md', 'docs/api.md', ...readdirSync(join(PROJECT, 'docs')).map((name) => `docs/${name}`)];
const pages = new Set(files.filter((file) => file.endsWith('.md') && !GUIDES.includes(file)));

const home = readersFolder(['fastify', '@modelcontextprotocol']);
const provider = await startProvider(t);
const poolDraft = answerWith(readFileSync(join(PROJECT, 'test/fixtures/pool.yaml'), 'utf8'));
provider.will(poolDraft, poolDraft);
const settings = {
  RULEWELL_MODEL_URL: provider.url,
  RULEWELL_API_TOKEN: '',
  RULEWELL_DATA_DIR: '',
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
};
const { url } = await startService(t, settings, { cwd: home });
const terminal = new Terminal(home, url, {
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_MODEL_URL: provider.url,
  ANTHROPIC_API_KEY: 'a-key',
});

for (const page of pages) t.test(page, (t) => testPage(t, page, terminal));

t.test('the architecture page lists the folders', async (t) => {
  const folders = readdirSync(join(PROJECT, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const page = textOf('docs/architecture.md');
  const listed = [...page.split('\n## ')[0].matchAll(/^\| `(\w+)` /gm)].map(([, name]) => name);
  const named = [...page.matchAll(/`(\w+\/[\w/.-]+)`/g)].map(([, path]) => path);
  const exists = (path) => ['src', '.'].some((root) => existsSync(join(PROJECT, root, path)));
  t.strictSame(
    named.filter((path) => !exists(path)),
    [],
    'and names only files that are there',
  );
  t.strictSame(listed.sort(), folders.map(({ name }) => name).sort());
});
