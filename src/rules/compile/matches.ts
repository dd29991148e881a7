// The regular expression test behind `matches` and `fathom-matches`.
import { hasCode } from '../../common/errors.js';
import type { ClipsFunction } from '../../expression/clips/functions.js';
import { compileSearch } from '../../expression/patterns/python.js';
import type { Run } from '../../expression/run.js';
import { call, type Expr } from '../../expression/tree.js';
import { BOOLEAN } from '../../expression/types.js';

function searchWith(run: Run, text: string, pattern: string): boolean {
  return compileSearch(pattern, run)(run, text);
}

export const MATCHES: ClipsFunction = {
  parameters: ['printed', 'printed'],
  lower(args, { at, diagnostics }): Expr | undefined {
    const pattern = args[1];
    if (pattern?.kind !== 'literal') return call({ apply: searchWith, needsRun: true, mayFail: true }, args, BOOLEAN);
    try {
      return call({ apply: compileSearch(String(pattern.value)), needsRun: true }, args.slice(0, 1), BOOLEAN);
    } catch (error) {
      if (!hasCode(error, 'evaluation_error')) throw error;
      return diagnostics.error(at, 'syntax', error.message);
    }
  },
};
