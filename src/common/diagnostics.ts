// What is wrong with a ruleset, and where.

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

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
  | 'unchecked'
  | 'outlives_session'
  | 'gap'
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

export function startOf(file: string): Position {
  return { file, line: 1, column: 1 };
}

export function describeDiagnostic({ file, line, column, message }: Diagnostic): string {
  return `${file}:${line}:${column}: ${message}`;
}

/** Collects every problem of a load, so that an author sees them all at once. */
export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  errorCount = 0;

  /** Returns undefined, so that a reader can report and give up in one statement. */
  error(at: Position, code: DiagnosticCode, message: string): undefined {
    this.add({ severity: 'error', code, message, file: at.file, line: at.line, column: at.column });
    return undefined;
  }

  warn(at: Position, code: DiagnosticCode, message: string): void {
    this.add({ severity: 'warning', code, message, file: at.file, line: at.line, column: at.column });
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
