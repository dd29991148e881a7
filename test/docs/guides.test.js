// Runs each guide as a newcomer would: on a first run with no settings, in a terminal that has seen no other page.
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dataFolder } from '../support/data-folders.js';
import { GUIDES, readersFolder, Terminal, testPage } from '../support/manual.js';
import { startService } from '../support/service.js';

const home = readersFolder();
renameSync(dataFolder(), join(home, '.rulewell'));
const { url } = await startService(t, { RULEWELL_API_TOKEN: '', RULEWELL_DATA_DIR: '' }, { cwd: home });

for (const page of GUIDES) t.test(page, (t) => testPage(t, page, new Terminal(home, url)));
