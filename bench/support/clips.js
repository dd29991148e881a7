// Runs a program in CLIPS, which times itself, so that its start and its loading are not counted.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from '../../test/support/folders.js';

/** `constructs` must define `(main)`, which prints a line of JSON. Returns what runs it once. */
export function clipsProgram(constructs) {
  const folder = folderWith({ 'a.clp': constructs, 'run.bat': '(load* a.clp)\n(reset)\n(main)\n(exit)\n' });
  return async () => {
    const options = { cwd: folder, timeout: 300_000 };
    const { stdout } = await promisify(execFile)('clips', ['-f2', join(folder, 'run.bat')], options);
    const line = /^\[.*\]$/m.exec(stdout.replace(/^\[[A-Z]+\d+\].*/gm, '!'));
    if (line === null) throw new Error(`CLIPS said: ${stdout.slice(0, 1000)}`);
    return JSON.parse(line[0]);
  };
}
