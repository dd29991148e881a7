// Compiles a sheet into a value's definition, in whichever layout it is.
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { findTable } from '../../formats/sheets/headers.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import type { Definition } from '../model.js';
import { defineTable } from './define.js';
import { type PlainHost, readPlainTable } from './plain/read.js';
import { readPrefixedTable } from './prefixed.js';
import type { TableHost } from './slots.js';

export function* compileTable(
  name: string,
  sheet: Sheet,
  hosts: { readonly prefixed: TableHost; readonly plain: PlainHost },
  diagnostics: Diagnostics,
): Steps<Definition | undefined> {
  const start = findTable(sheet.rows);
  const table =
    start && start.layout !== 'prefixed'
      ? yield* readPlainTable(sheet, start, hosts.plain, diagnostics)
      : yield* readPrefixedTable(sheet, hosts.prefixed, diagnostics);
  return table && (yield* defineTable(name, table));
}
