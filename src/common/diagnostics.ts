// What is wrong with a ruleset, and where.

import { getOrAdd } from './collections.js';
import type { DocumentNode } from './document.js';
import type { Position } from './position.js';

export type DiagnosticCode =
  | 'syntax'
  | 'encoding'
  | 'unreadable_file'
  | 'ignored_file'
  | 'unknown_key'
  | 'missing_key'
  | 'invalid_value'
  | 'unknown_name'
  | 'duplicate_name'
  | 'type_mismatch'
  | 'cycle'
  | 'dimension_mismatch'
  | 'unsupported'
  | 'suspicious_cell'
  | 'suspicious_text'
  | 'unchecked'
  | 'outlives_session'
  | 'gap'
  | 'overlap'
  | 'conflict'
  | 'never_true'
  | 'unreachable'
  | 'limit_exceeded';

export interface Diagnostic extends Position {
  severity: 'error' | 'warning';
  code: DiagnosticCode;
  message: string;
  /** Inputs or facts that show it. */
  example?: object;
}

export function describeDiagnostic({ file, line, column, message }: Position & { message: string }): string {
  return `${file}:${line}:${column}: ${message}`;
}

function scalarsOf(node: DocumentNode): DocumentNode[] {
  if (node.kind === 'scalar') return [node];
  return (node.kind === 'list' ? node.items : node.entries.flatMap(({ key, value }) => [key, value])).flatMap(
    scalarsOf,
  );
}

/** Collects every problem of a load, so that an author sees them all at once. */
export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  /** In the order raised. */
  private readonly doubts: string[] = [];
  private readonly doubtsByPlace = new Map<Position, string[]>();
  private readonly claimed = new Set<string>();
  errorCount = 0;

  /** Returns undefined, so that a reader can report and give up in one statement. */
  error(at: Position, code: DiagnosticCode, message: string): undefined {
    this.add({ severity: 'error', code, message, file: at.file, line: at.line, column: at.column });
    return undefined;
  }

  warn(at: Position, code: DiagnosticCode, message: string): void {
    this.add({ severity: 'warning', code, message, file: at.file, line: at.line, column: at.column });
  }

  /**
   * A warning that could change an answer, so replies must tell of it too: those that use the part which claims it,
   * or else all of them.
   */
  doubt(at: Position, code: DiagnosticCode, message: string): void {
    const line = describeDiagnostic({ ...at, message });
    this.warn(at, code, message);
    this.doubts.push(line);
    getOrAdd(this.doubtsByPlace, at, () => []).push(line);
  }

  /** To be taken before a part is compiled, and given to `claim` after. */
  mark(): number {
    return this.doubts.length;
  }

  /**
   * The doubts raised since `mark`, and those about the characters of `source`, which were raised when its file was
   * read. The caller must give them to `Run.tell` whenever its part bears on an answer.
   */
  claim(mark: number, source: DocumentNode | undefined): string[] {
    if (this.doubtsByPlace.size === 0) return [];
    const ofText = source ? scalarsOf(source).flatMap((node) => this.doubtsByPlace.get(node) ?? []) : [];
    const lines = [...new Set([...this.doubts.splice(mark), ...ofText])];
    for (const line of lines) this.claimed.add(line);
    return lines;
  }

  claimedSoFar(): string[] {
    return [...this.claimed];
  }

  unclaimed(): string[] {
    return [...new Set(this.doubts)].filter((line) => !this.claimed.has(line));
  }

  add(diagnostic: Diagnostic): void {
    if (diagnostic.severity === 'error') this.errorCount++;
    this.found.set(describeDiagnostic(diagnostic), diagnostic);
  }

  sorted(): Diagnostic[] {
    const byFile = (a: Diagnostic, b: Diagnostic): number => Number(a.file > b.file) - Number(a.file < b.file);
    return [...this.found.values()].sort((a, b) => byFile(a, b) || a.line - b.line || a.column - b.column);
  }
}
