// What to show on a sheet's rows and cells: its header, its faults, and what decided.
import type { Decision } from '../../client/index.js';
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostic } from '../../common/diagnostics.js';
import type { CheckReply } from '../../wire/analysis.js';
import type { Outline } from '../../wire/editing.js';
import type { Trace } from '../why/steps.js';

export interface Marks {
  readonly headerLine: number | undefined;
  /** By column, from 0, for a plain table: how it was read, and whether it is a result. */
  readonly columns: ReadonlyMap<number, NonNullable<CheckReply['columns']>[number]>;
  /** By line. */
  readonly faults: ReadonlyMap<number, readonly Diagnostic[]>;
  /** Inputs that no row takes. */
  readonly gaps: readonly Diagnostic[];
  /** Lines such as `4`, and for a grid cells such as `C4`. */
  readonly lit: ReadonlySet<string>;
}

/** The rows of the tables that it uses are only among its reasons. */
function takenIn(reply: Decision | undefined): string[] {
  const steps = reply?.trace && !Array.isArray(reply.trace) ? Object.values(reply.trace as Trace) : [];
  return [...steps.flatMap(({ taken = [] }) => taken), ...(reply?.reasons ?? []).map(({ id }) => id)];
}

export function litIn(file: string, outline: Outline | undefined, reply: Decision | undefined): Set<string> {
  const all = outline?.tables ?? [];
  // Where two sheets go by one name, an id does not say which it is in.
  const own = all.filter(
    (table) => table.file === file && !all.some((other) => other.name === table.name && other.file !== file),
  );
  return new Set(
    takenIn(reply).flatMap((id) =>
      own.flatMap(({ name }) => (id.startsWith(`${name}/`) ? id.slice(name.length + 1) : [])),
    ),
  );
}

export function marksOf(
  file: string,
  outline: Outline | undefined,
  check: Omit<CheckReply, 'ok'> | undefined,
  reply?: Decision,
): Marks {
  const own = check?.diagnostics.filter((diagnostic) => diagnostic.file === file) ?? [];
  const faults = new Map<number, Diagnostic[]>();
  for (const diagnostic of own.filter(({ code }) => code !== 'gap'))
    getOrAdd(faults, diagnostic.line, () => []).push(diagnostic);
  return {
    headerLine: outline?.tables.find((table) => table.file === file)?.header_line,
    columns: new Map(
      check?.columns?.filter((column) => column.file === file).map((column) => [column.column - 1, column]),
    ),
    faults,
    gaps: own.filter(({ code }) => code === 'gap'),
    lit: litIn(file, outline, reply),
  };
}
