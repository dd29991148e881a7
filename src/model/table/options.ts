// Reads the options that stand above a table's header.
import type { Diagnostics } from '../../common/diagnostics.js';
import { didYouMean, nearMiss, quote } from '../../common/names.js';
import { type Conventions, withPlainSpaces } from '../../formats/sheets/literals.js';
import { CellAt, isComment, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';

export const HIT_POLICIES = ['first', 'unique', 'collect', 'sum', 'min', 'max', 'count'] as const;
/** `accumulate` is the gem's, whose outputs are lists only when two or more rows pass. */
export type HitPolicy = (typeof HIT_POLICIES)[number] | 'accumulate';

export interface Options extends Conventions {
  readonly policy: HitPolicy;
  readonly regexpImplicit: boolean;
  readonly isTyped: boolean;
}

const OPTIONS: Record<string, Partial<Options>> = {
  first_match: { policy: 'first' },
  accumulate: { policy: 'accumulate' },
  regexp_implicit: { regexpImplicit: true },
  typed: { isTyped: true },
  text_only: {},
  string_search: {},
  'decimal comma': { decimal: 'comma' },
  'decimal point': { decimal: 'point' },
  'day first': { first: 'day' },
  'month first': { first: 'month' },
};

/** The policy may stand in the cell beside its label. */
function policyAt(cell: CellAt, row: SheetRow, isStrict: boolean): Partial<Options> | undefined {
  const [, label = '', own] = /^([^:=]{9,12})(?:[:=](.*))?$/s.exec(withPlainSpaces(cell.text)) ?? [];
  if (nearMiss(label, ['hit policy']) === undefined) return undefined;
  const written = (
    own?.trim() ||
    row.cells.slice(cell.column).find((text) => text && text !== cell.text) ||
    ''
  ).toLowerCase();
  const policy = HIT_POLICIES.find((known) => known === written);
  if (policy) return { policy };
  const problem = `there is no hit policy ${quote(written)}${didYouMean(written, HIT_POLICIES) || `; the policies are ${HIT_POLICIES.join(', ')}`}`;
  if (isStrict) cell.error('invalid_value', problem);
  else cell.doubt(problem);
  return {};
}

/** `isStrict`: a policy that is not understood is an error, as it cannot be for a table that has always loaded. */
export function readOptions(
  sheet: Sheet,
  rows: readonly SheetRow[],
  isStrict: boolean,
  diagnostics: Diagnostics,
): Options {
  const decimal = sheet.separator === ',' ? 'point' : undefined;
  const options: Options = {
    policy: 'first',
    regexpImplicit: false,
    isTyped: sheet.isTyped,
    decimal,
    first: undefined,
  };
  for (const row of rows) {
    for (const [index, text] of row.cells.entries()) {
      if (text === '' || isComment(text)) continue;
      const cell = new CellAt(sheet, row, index, diagnostics);
      const policy = policyAt(cell, row, isStrict);
      const meant = policy ? undefined : nearMiss(text, Object.keys(OPTIONS));
      if (meant === withPlainSpaces(text).toLowerCase()) Object.assign(options, OPTIONS[meant]);
      else if (meant) cell.doubt(`this is not an option, so it is ignored; did you mean ${quote(meant)}?`);
      else Object.assign(options, policy);
    }
  }
  return options;
}
