// `rulewell check` and `test`, on local rulesets.

import { join } from 'node:path';
import { describeDiagnostic } from '../common/diagnostics.js';
import * as local from '../operations/local.js';
import { readLimits } from '../service/settings.js';
import { counted, describeAt, describeFailure, EXIT, NO_TESTS, type Output, print, progress } from './output.js';

type Report = readonly [data: object, lines: string[], isGood: boolean];

async function forEach(
  paths: readonly string[],
  options: Output,
  report: (load: local.Loaded) => Report,
): Promise<void> {
  const limits = readLimits(process.env);
  const found: string[] = [];
  for (const path of paths) found.push(...(await local.rulesetsAt(path, limits)));
  const show = progress();
  const reports: [string, ...Report][] = [];
  for (const [index, path] of found.entries()) {
    show(`${index + 1} of ${found.length}: ${path}`);
    reports.push([path, ...report(await local.load(path, limits, process.env.RULEWELL_RULESET_ROOT))]);
  }
  show();
  print(
    options,
    reports.map(([ruleset, data]) => ({ ruleset, ...data })),
    () => reports.flatMap(([, , lines]) => lines),
  );
  if (reports.some(([, , , isGood]) => !isGood)) process.exitCode = EXIT.failed;
}

function checkReport(load: local.Loaded, isStrict = false): Report {
  const result = local.check(load);
  const { ok, diagnostics, columns = [] } = result;
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const tally = `${load.path}: ${counted(errors, 'error')}, ${counted(diagnostics.length - errors, 'warning')}`;
  return [
    result,
    [
      ...columns.map(({ file, line, column, text }) => `${join(load.folder, file)}:${line}:${column}: ${text}`),
      ...diagnostics.flatMap((diagnostic) => describeAt(load.folder, diagnostic)),
      tally,
    ],
    isStrict ? diagnostics.length === 0 : ok,
  ];
}

export function check(paths: string[], options: Output & { strict?: boolean }): Promise<void> {
  return forEach(paths, options, (load) => checkReport(load, options.strict));
}

const MOST_SHOWN = 20;

export async function test(paths: string[], options: Output): Promise<void> {
  let count = 0;
  await forEach(paths, options, (load) => {
    if (load.ruleset === undefined) return checkReport(load);
    const result = local.test(local.opened(load));
    const { passed, failed, results, coverage } = result;
    const unread = load.diagnostics.filter(({ code }) => code === 'ignored_file');
    const lines = [
      ...unread.flatMap((diagnostic) => describeAt(load.folder, diagnostic)),
      ...[...new Set(results.flatMap(({ warnings = [] }) => warnings))]
        .filter((warning) => !unread.some((diagnostic) => describeDiagnostic(diagnostic) === warning))
        .slice(0, MOST_SHOWN)
        .map((warning) => `${load.path}: warning: ${warning}`),
      ...(results.length === 0 ? [`${load.path}: ${NO_TESTS}`] : []),
      ...results.filter((item) => !item.passed).flatMap((item) => describeFailure(load.folder, item)),
      ...coverage.unreached
        .slice(0, MOST_SHOWN)
        .map(({ file, line, kind, id }) => `${join(load.folder, file)}:${line}: no test reaches the ${kind} ${id}`),
      `${load.path}: ${passed} passed, ${failed} failed, ${coverage.reached} of ${coverage.total} reached`,
    ];
    count += results.length;
    return [result, lines, failed === 0];
  });
  if (count === 0) process.exitCode = EXIT.failed;
}
