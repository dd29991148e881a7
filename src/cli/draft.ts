// `rulewell draft`: from a policy document to a folder with a tested ruleset.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { stringify } from 'yaml';
import { Diagnostics, describeDiagnostic } from '../common/diagnostics.js';
import { RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import { type BriefPaths, draftHere, readBrief } from '../operations/local-drafting.js';
import { readLimits, readProvider } from '../service/settings.js';
import type { Files } from '../wire/analysis.js';
import type { Generated, Report } from '../wire/authoring.js';
import { counted, describeAt, describeFailure, EXIT, type Output, plain, print } from './output.js';

/** The underscore keeps it out of the ruleset, since its answers are the draft's own. */
const SUGGESTED = '_suggested-tests.txt';
/** As the language model was given them. */
const SOURCES = '_sources.txt';

function inWords(
  folder: string,
  { ok, diagnostics, tests, unquoted, questions = [], suggested_tests, rounds, usage }: Generated,
): string[] {
  return [
    ...diagnostics.flatMap((diagnostic) => describeAt(folder, diagnostic)),
    ...tests.results.filter(({ passed }) => !passed).flatMap((result) => describeFailure(folder, result)),
    ...unquoted.map((id) => `unquoted: ${id}`),
    ...questions.map((question) => `question: ${question}`),
    `${folder}: ${ok ? 'ok' : 'not ok'}, with ${tests.passed} of ${counted(tests.results.length, 'test')} passed`,
    `${counted(rounds, 'round')}, ${usage.input_tokens} tokens in and ${usage.output_tokens} out`,
    `confirm or correct the ${counted(suggested_tests.length, 'case')} in ${join(folder, SUGGESTED)} before you publish`,
  ];
}

export async function draft(
  sources: string[],
  options: Output & Omit<BriefPaths, 'sources'> & { out?: string },
): Promise<void> {
  const [limits, provider, diagnostics] = [readLimits(process.env), readProvider(process.env), new Diagnostics()];
  const folder = options.out ?? parse(sources[0] ?? '').name;
  if (existsSync(folder) && readdirSync(folder).length > 0)
    throw new RulewellError('conflict', `${quote(folder)} is not empty; name another folder with --out`);
  const brief = await readBrief({ ...options, sources }, limits, diagnostics);
  const say = (line: string): unknown => process.stderr.write(`${plain(line)}\n`);
  for (const found of diagnostics.sorted()) say(`warning: ${describeDiagnostic(found)}`);
  const read = brief.sources.map(({ name, content }) => `=== ${name}\n${content}\n`).join('\n');
  let written: string[] = [];
  // Each is written as it comes, so that a failure leaves the best so far.
  const keep = (files: Files, { suggested_tests: tests }: Report): void => {
    for (const path of written) rmSync(path);
    const all: Files = {
      ...files,
      [SOURCES]: read,
      [SUGGESTED]: stringify({ tests }, { aliasDuplicateObjects: false }),
    };
    written = Object.entries(all).map(([name, text]) => {
      const path = join(folder, name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, typeof text === 'string' ? text : Buffer.from(text.base64, 'base64'));
      return path;
    });
  };
  const generated = await draftHere(
    brief,
    limits,
    provider,
    (state, round) => say(`round ${round}: ${state}`),
    keep,
  ).catch((error) => {
    if (written.length > 0) say(`the best draft so far is in ${folder}`);
    throw error;
  });
  print(options, generated, () => inWords(folder, generated));
  if (!generated.ok || generated.field_validation?.ok === false || generated.tests.passed === 0)
    process.exitCode = EXIT.failed;
}
