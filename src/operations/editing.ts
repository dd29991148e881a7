// For editors: a ruleset's files and outline, and trying files that are not published.

import { invalidField } from '../common/errors.js';
import { contentsOf, filesToSend } from '../ruleset/files/uploaded.js';
import type * as wire from '../wire/editing.js';
import type { RulesetQuery } from '../wire/rulesets.js';
import type { Caller } from './caller.js';
import type { Services } from './services.js';

export async function getFiles({ registry }: Services, caller: Caller, query: RulesetQuery): Promise<wire.FilesReply> {
  const ruleset = await registry.get(caller.identity, query.ruleset);
  return { files: filesToSend(ruleset), version: ruleset.version };
}

/** A named ruleset is outlined as it serves, whatever its files on disk have become. */
export async function outline(
  { registry, tasks }: Services,
  caller: Caller,
  { ruleset, files, sheets }: wire.OutlineRequest,
): Promise<string> {
  if ((files === undefined) === (ruleset === undefined))
    throw invalidField('ruleset', 'give either "ruleset" or "files"');
  const source = files ? { entry: '', files: contentsOf(files) } : await registry.get(caller.identity, ruleset ?? '');
  return tasks.runToText(
    'outline',
    source,
    { sheets: sheets ? (files ? 'all' : 'tables') : 'none' },
    caller.abandoned(),
  );
}

/** It is no decision of the service's, so it is neither logged nor signed. */
export function tryFiles(
  { tasks }: Services,
  caller: Caller,
  { files, ...question }: wire.TryRequest,
): Promise<string> {
  return tasks.runToText('try', { entry: '', files: contentsOf(files) }, question, caller.abandoned());
}
