// Runs the manual: each `sh` and `js` block, whose comments are parts of its output, and loads each `yaml` and `csv`.
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import t from 'tap';
import { shellWord } from '../../dist/common/text.js';
import { check, test } from '../../dist/jobs/tasks.js';
import { ADMIN_TOKEN } from '../support/age-model.js';
import { answerWith } from '../support/club.js';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { startProvider } from '../support/provider.js';
import { load, runAt } from '../support/rulesets.js';
import { CLI, NODE, startService } from '../support/service.js';

const pages = ['README.md', 'docs/api.md', ...readdirSync(join(PROJECT, 'docs')).map((name) => `docs/${name}`)];
const texts = new Map(
  pages.filter((page) => page.endsWith('.md')).map((page) => [page, readFileSync(join(PROJECT, page), 'utf8')]),
);

const home = folderWith({ 'node_modules/.keep': '' });
symlinkSync(join(PROJECT, 'rulesets'), join(home, 'rulesets'));
symlinkSync(PROJECT, join(home, 'node_modules/rulewell'));
symlinkSync(join(PROJECT, 'node_modules/fastify'), join(home, 'node_modules/fastify'));
symlinkSync(join(PROJECT, 'node_modules/@modelcontextprotocol'), join(home, 'node_modules/@modelcontextprotocol'));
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
const env = {
  PATH: process.env.PATH,
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_URL: url,
  RULEWELL_MODEL_URL: provider.url,
  ANTHROPIC_API_KEY: 'a-key',
};

/** The shell functions that earlier blocks defined. */
let functions = `npx() { shift; ${[...NODE, CLI].map(shellWord).join(' ')} "$@"; }\n`;

async function run(language, given) {
  const code = given.replaceAll('http://127.0.0.1:8080', url);
  writeFiles(home, {
    'example.mjs': code,
    'example.sh': `set -e\nexec 2>&1\n${functions}${code}\ndeclare -f > functions`,
  });
  const [command, ...args] = language === 'sh' ? ['bash', 'example.sh'] : [...NODE, 'example.mjs'];
  const { stdout } = await promisify(execFile)(command, args, { cwd: home, env, timeout: 60_000 }).catch((error) => {
    throw new Error(`${error.stdout}${error.stderr}`);
  });
  if (language === 'sh') functions = readFileSync(join(home, 'functions'), 'utf8');
  return stdout;
}

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

for (const [page, text] of texts) {
  t.test(page, async (t) => {
    for (const [, language, code] of text.matchAll(/^```(sh|js|yaml|csv)\n(.*?)^```/gms)) {
      const title = code.slice(0, 60);
      if (language === 'sh' || language === 'js') {
        const parts = [...code.matchAll(/^(?:#|\/\/) (.*)/gm)].flatMap(([, line]) => line.split('...'));
        const output = await run(language, code);
        t.match(output, new RegExp(parts.map(escaped).join('.*'), 's'), title);
        if (!parts.join().includes('"error"')) t.notMatch(output, '"error":', title);
        continue;
      }
      const loaded = await load({ [`example.${language}`]: code });
      t.strictSame(
        check(runAt(), loaded).diagnostics.filter(({ code }) => code !== 'gap'),
        [],
        title,
      );
      t.equal(loaded.ruleset && test(runAt(), loaded.ruleset).failed, 0, title);
      // Agents do nothing until they are simulated.
      if (/^agents:/m.test(code)) {
        writeFiles(home, { 'agents.yaml': code });
        const output = await run('sh', 'npx rulewell simulate agents.yaml --samples 5 --seed 1 --json');
        t.match(JSON.parse(output), { samples: 5, series: Object }, title);
      }
    }
    for (const [, file, anchor] of text.matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file === '' ? page : join(dirname(page), file);
      t.ok(
        existsSync(join(PROJECT, target)) && (!anchor || anchorsOf(texts.get(target)).includes(anchor)),
        `link to ${file}#${anchor}`,
      );
    }
  });
}

t.test('the architecture page lists the folders', async (t) => {
  const folders = readdirSync(join(PROJECT, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const page = texts.get('docs/architecture.md');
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
