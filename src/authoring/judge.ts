// Judges a draft, whoever wrote it, by the loader, the solver, the owner's tests and the sources.

import { isMap, parseDocument, stringify } from 'yaml';
import type { Diagnostic } from '../common/diagnostics.js';
import { startOf } from '../common/position.js';
import type { Appraisal } from '../jobs/appraise.js';
import { YAML_FILE } from '../ruleset/files/reader.js';
import { contentsOf } from '../ruleset/files/uploaded.js';
import type { RulesetFiles } from '../ruleset/load.js';
import type { Files, TestReply } from '../wire/analysis.js';
import type { FieldsCheck, Report } from '../wire/authoring.js';
import type { Brief } from './prompts.js';
import { quoteFinder } from './quotes.js';
import { compareFields } from './validation.js';

export type Appraiser = (files: RulesetFiles) => Promise<Appraisal>;

const TESTS_FILE = 'tests/project.yaml';
const ONLY_TESTS = /^tests\/|\.test\.ya?ml$/i;

function withoutTests(text: string): string | undefined {
  const document = /\btests\b/.test(text) ? parseDocument(text) : undefined;
  if (!document || document.errors.length > 0 || !isMap(document.contents) || !document.delete('tests')) return text;
  return document.contents.items.length === 0
    ? undefined
    : document.toString({ lineWidth: 0, verifyAliasOrder: false });
}

/** Its own tests are taken out, with a word on each file that had any. */
function stripped(given: Files): [Files, Diagnostic[]] {
  const notices: Diagnostic[] = [];
  const kept = [...contentsOf(given)].flatMap(([path, bytes]): [string, Files[string]][] => {
    const text = bytes.toString();
    const isText = Buffer.from(text).equals(bytes);
    const rest = ONLY_TESTS.test(path) ? undefined : isText && YAML_FILE.test(path) ? withoutTests(text) : text;
    if (rest !== text)
      notices.push({
        ...startOf(path),
        severity: 'warning',
        code: 'ignored_file',
        message: "a draft is judged by the project's tests, so its own were taken out",
      });
    return rest === undefined ? [] : [[path, isText ? rest : { base64: bytes.toString('base64') }]];
  });
  return [Object.fromEntries(kept), notices];
}

/** As it is published. */
export function withTests(files: Files, tests: Brief['tests'] = []): Files {
  return { ...files, [TESTS_FILE]: stringify({ tests }, { aliasDuplicateObjects: false }) };
}

/** A draft could still lose them, by `ignore`, or bring others by a way that is not foreseen. */
function hasOnlyTests({ results }: TestReply, tests: Brief['tests'] = []): boolean {
  return results.length === tests.length && results.every(({ file }) => file === TESTS_FILE);
}

/** What does not count against `ok`, and must not pass unseen. */
function cautionsOf(
  { tests = [] }: Pick<Brief, 'tests'>,
  { parts, unsuggested = [] }: Appraisal,
  fields: FieldsCheck | undefined,
): string[] {
  return [
    ...(tests.length === 0 ? ['the project has no tests, so nothing has checked its answers'] : []),
    ...(parts?.length === 0 ? ['it has no criterion, case or rule, so nothing in it quotes the sources'] : []),
    ...(fields?.missing ?? []).map((name) => `the input ${name} is missing`),
    ...(fields?.type_mismatches ?? []).map(
      ({ name, expected, actual }) => `the input ${name} must be ${expected}, not ${actual}`,
    ),
    ...(fields?.value_mismatches ?? []).map(
      ({ name, ...values }) => `the values of ${name} differ from the owner's: ${JSON.stringify(values)}`,
    ),
    ...unsuggested,
  ];
}

function notRun(tests: Brief['tests'] = [], message: string): TestReply {
  const results = tests.map((test) => ({
    name: String((test as { name: unknown }).name),
    file: TESTS_FILE,
    line: 1,
    passed: false,
    message,
  }));
  return { passed: 0, failed: results.length, results, coverage: { total: 0, reached: 0, unreached: [] } };
}

export async function judge(appraise: Appraiser, brief: Omit<Brief, 'guidance'>, draft: Files): Promise<Report> {
  const [files, notices] = stripped(draft);
  const found = await appraise({ entry: '', files: contentsOf(withTests(files, brief.tests)) });
  const diagnostics = [...found.diagnostics, ...notices];
  const at = startOf(Object.keys(files)[0] ?? '');
  const isTampered = found.tests !== undefined && !hasOnlyTests(found.tests, brief.tests);
  if (isTampered)
    diagnostics.push({
      ...at,
      severity: 'error',
      code: 'ignored_file',
      message: "a draft cannot add to or drop the project's tests",
    });
  const field_validation = found.fields && brief.fields ? compareFields(brief.fields, found.fields) : undefined;
  for (const message of cautionsOf(brief, found, field_validation))
    diagnostics.push({ ...at, severity: 'warning', code: 'unchecked', message });
  const tests =
    found.tests && !isTampered ? found.tests : notRun(brief.tests, 'it was not run, since the draft has errors');
  const isQuoted = quoteFinder(brief.sources.map(({ content }) => content));
  const unquoted: string[] = [];
  for (const { id, quote, ...place } of found.parts ?? []) {
    if (isQuoted(quote ?? '')) continue;
    unquoted.push(id);
    const message =
      quote === undefined
        ? `${id} has no quote; an "else" quotes the words that it is the other side of`
        : `the quote of ${id} is not in the sources`;
    diagnostics.push({ ...place, severity: 'warning', code: 'unchecked', message });
  }
  return {
    ok: diagnostics.every(({ severity }) => severity !== 'error') && tests.failed === 0 && unquoted.length === 0,
    files,
    diagnostics,
    tests,
    unquoted,
    suggested_tests: found.suggested ?? [],
    ...(found.fields && { fields: found.fields }),
    ...(field_validation && { field_validation }),
  };
}
