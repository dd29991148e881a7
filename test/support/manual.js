// Runs pages of the manual: each `sh` and `js` block, whose comments are parts of its output, and each `yaml` and `csv`.
// A block whose fence has a title, as in ```yaml title="fees.yaml", is a file that is saved for the blocks after it.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { shellWord } from '../../dist/common/text.js';
import { check, test } from '../../dist/jobs/tasks.js';
import { folderWith, PROJECT, writeFiles } from './folders.js';
import { load, runAt } from './rulesets.js';
import { CLI, NODE } from './service.js';

/** The pages that need nothing from any other, and start from a first run. */
export const GUIDES = ['docs/tutorial.md', 'docs/choosing.md', 'docs/recipes.md'];

export const textOf = (page) => readFileSync(join(PROJECT, page), 'utf8');

/** Stands for the reader's clone, with these installed packages. */
export function readersFolder(packages = []) {
  const home = folderWith({ 'node_modules/.keep': '' });
  symlinkSync(join(PROJECT, 'rulesets'), join(home, 'rulesets'));
  symlinkSync(PROJECT, join(home, 'node_modules/rulewell'));
  for (const name of packages) symlinkSync(join(PROJECT, 'node_modules', name), join(home, 'node_modules', name));
  return home;
}

/** The reader's terminal. Functions and exported variables last from one block to the next. */
export class Terminal {
  #state = `npx() { shift; ${[...NODE, CLI].map(shellWord).join(' ')} "$@"; }\n`;

  constructor(home, url, env = {}) {
    this.home = home;
    this.url = url;
    this.env = { PATH: process.env.PATH, RULEWELL_URL: url, ...env };
  }

  save(name, text) {
    writeFiles(this.home, { [name]: text.replaceAll('http://127.0.0.1:8080', this.url) });
  }

  async run(language, code) {
    if (language === 'js') this.save('example.mjs', code);
    const commands = language === 'js' ? `${NODE.map(shellWord).join(' ')} example.mjs 2> errors` : code;
    this.save('example.sh', `set -e\nexec 2>&1\n${this.#state}${commands}\n{ declare -f; export -p; } > state`);
    const options = { cwd: this.home, env: this.env, timeout: 60_000 };
    const { stdout } = await promisify(execFile)('bash', ['example.sh'], options).catch((error) => {
      throw new Error(`${error.stdout}${language === 'js' ? this.#read('errors') : error.stderr}`);
    });
    this.#state = this.#read('state');
    return stdout;
  }

  #read(name) {
    return readFileSync(join(this.home, name), 'utf8');
  }
}

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

async function testCommands(t, terminal, language, code, title) {
  const parts = [...code.matchAll(/^(?:#|\/\/) (.*)/gm)].flatMap(([, line]) => line.split('...'));
  const output = await terminal.run(language, code);
  t.match(output, new RegExp(parts.map(escaped).join('.*'), 's'), title);
  if (!parts.join().includes('"error"')) t.notMatch(output, '"error":', title);
}

async function testRuleset(t, terminal, language, code, title) {
  const loaded = await load({ [`example.${language}`]: code });
  t.strictSame(
    check(runAt(), loaded).diagnostics.filter(({ code }) => code !== 'gap'),
    [],
    title,
  );
  t.equal(loaded.ruleset && test(runAt(), loaded.ruleset).failed, 0, title);
  // Agents do nothing until they are simulated.
  if (/^agents:/m.test(code)) {
    terminal.save('agents.yaml', code);
    const output = await terminal.run('sh', 'npx rulewell simulate agents.yaml --samples 5 --seed 1 --json');
    t.match(JSON.parse(output), { samples: 5, series: Object }, title);
  }
}

export async function testPage(t, page, terminal) {
  const text = textOf(page);
  for (const [, language, file, code] of text.matchAll(/^```(sh|js|yaml|csv)(?: title="(.+?)")?\n(.*?)^```/gms)) {
    const title = file ?? code.slice(0, 60);
    if (file) terminal.save(file, code);
    if (language === 'sh' || language === 'js') {
      if (!file) await testCommands(t, terminal, language, code, title);
    } else if (!file?.includes('/')) {
      // A file in a folder is only a part of a ruleset, which the page's commands put to the test.
      await testRuleset(t, terminal, language, code, title);
    }
  }
  for (const [, file, anchor] of text.matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = file === '' ? page : join(dirname(page), file);
    t.ok(
      existsSync(join(PROJECT, target)) && (!anchor || anchorsOf(textOf(target)).includes(anchor)),
      `link to ${file}#${anchor}`,
    );
  }
}
