// `rulewell publish` and `compare`, against a running service.

import { basename, resolve } from 'node:path';
import { RulewellClient } from '../client/index.js';
import { filesToSend } from '../operations/local.js';
import { badSetting } from '../service/settings.js';
import type { Files } from '../wire/analysis.js';
import type { Comparison, Outcome } from '../wire/publishing.js';
import { counted, describeAt, describeFailure, EXIT, NO_TESTS, type Output, print, progress } from './output.js';
import { open } from './request.js';

interface Options extends Output {
  readonly url: string;
  readonly name?: string;
}

const TICK_MS = 1000;

const nameOf = (path: string, { name }: Options): string =>
  name ?? basename(resolve(path)).replace(/#.+/, (sheet) => sheet.replace(/[^\w.-]+/g, '-'));

export function adminClient(options: { readonly url: string }): RulewellClient {
  const [token] = (process.env.RULEWELL_ADMIN_TOKEN || process.env.FATHOM_ADMIN_TOKEN || '').split(',');
  if (!token)
    throw badSetting('RULEWELL_ADMIN_TOKEN', "must hold the service's admin token, or another with the right");
  if (!/^https?:\/\//i.test(options.url)) throw badSetting('--url', 'must start with http:// or https://');
  return new RulewellClient({ url: options.url, token: token.trim() });
}

/** Sends only the files that the ruleset reads. */
async function withFiles<Reply>(
  path: string,
  options: Options,
  send: (client: RulewellClient, name: string, files: Files) => Promise<Reply>,
): Promise<[Reply, folder: string]> {
  const client = adminClient(options);
  const { ruleset, folder } = await open(path, options);
  const name = nameOf(path, options);
  const show = progress();
  let seconds = 0;
  const ticker = setInterval(() => show(`waiting for ${options.url}: ${++seconds} s`), TICK_MS);
  try {
    return [await send(client, name, filesToSend(ruleset)), folder];
  } finally {
    clearInterval(ticker);
    show();
  }
}

export async function publish(path: string, options: Options & { label?: string; force?: boolean }): Promise<void> {
  const { label, force } = options;
  const [reply, folder] = await withFiles(path, options, (client, name, files) =>
    client.publish({ name, files, label, force }),
  );
  const { name, version, tests, diagnostics } = reply;
  print(options, reply, () => [
    ...diagnostics.flatMap((diagnostic) => describeAt(folder, diagnostic)),
    ...(tests.results.length === 0 ? [NO_TESTS] : []),
    `published ${name}@${version}, with ${counted(tests.passed, 'test')} passed and ${tests.failed} failed`,
  ]);
}

const outcomeInWords = ({ error, decision, outputs }: Partial<Outcome>): string =>
  error ?? decision ?? JSON.stringify(outputs ?? null);

function comparisonInWords(name: string, comparison: Comparison): string[] {
  const { version, tests, decisions, difference, warnings = [] } = comparison;
  const skipped = Object.entries(decisions.not_replayed).map(
    ([cause, count]) => `${count} could not be replayed (${cause})`,
  );
  const verdicts = {
    none: 'no input tells the two versions apart',
    unknown: 'no input was found that tells them apart, though one may exist',
    found: `they differ on ${JSON.stringify(difference?.inputs)}`,
  };
  return [
    `compared with ${name}@${version}`,
    ...tests.failures.flatMap((failure) => describeFailure('', failure)),
    `${tests.failed} of ${counted(tests.passed + tests.failed, 'current test')} would fail`,
    ...decisions.examples.map(
      ({ decided_at, request, before, after }) =>
        `${decided_at} ${JSON.stringify(request).slice(0, 200)}: ${outcomeInWords(before)} -> ${outcomeInWords(after)}`,
    ),
    [`${decisions.changed} of ${counted(decisions.replayed, 'logged decision')} would change`, ...skipped].join('; '),
    ...(decisions.outputs_changed > 0
      ? [`${decisions.outputs_changed} more would have other outputs or metadata`]
      : []),
    ...(decisions.already_changed > 0
      ? [`${decisions.already_changed} more differ from the log, but not from the current version`]
      : []),
    ...(difference ? [verdicts[difference.status]] : []),
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
}

export async function compare(path: string, options: Options & { since?: string }): Promise<void> {
  const [reply] = await withFiles(path, options, (client, ruleset, files) =>
    client.compare({ ruleset, files, since: options.since }),
  );
  print(options, reply, () => comparisonInWords(nameOf(path, options), reply));
  const { tests, decisions, difference } = reply;
  if (tests.failed + decisions.changed + decisions.outputs_changed > 0 || difference?.status === 'found')
    process.exitCode = EXIT.failed;
}
