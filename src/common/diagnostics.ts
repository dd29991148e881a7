// What is wrong with a ruleset, and where.

import { getOrAdd } from './collections.js';
import type { DocumentNode } from './document.js';
import type { Position } from './position.js';
import { type Steps, visitInSteps } from './steps.js';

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

/** What one part of a load reported, for a later load that does not do that part again. */
export interface Recording {
  readonly found: Diagnostic[];
  readonly doubts: [at: Position, line: string][];
  readonly claimed: string[];
}

/** Collects every problem of a load, so that an author sees them all at once. */
export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  /** In the order raised. */
  private readonly doubts: string[] = [];
  private readonly doubtsByPlace = new Map<Position, string[]>();
  private readonly claimed = new Set<string>();
  private recording: Recording | undefined = undefined;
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
    this.addDoubt(at, line);
  }

  private addDoubt(at: Position, line: string): void {
    this.doubts.push(line);
    getOrAdd(this.doubtsByPlace, at, () => []).push(line);
    this.recording?.doubts.push([at, line]);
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
    for (const line of lines) this.addClaim(line);
    return lines;
  }

  private addClaim(line: string): void {
    this.claimed.add(line);
    this.recording?.claimed.push(line);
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
    this.recording?.found.push(diagnostic);
  }

  /** What it returns grows until `stopRecording`. */
  record(): Recording {
    this.recording = { found: [], doubts: [], claimed: [] };
    return this.recording;
  }

  stopRecording(): void {
    this.recording = undefined;
  }

  *replay({ found, doubts, claimed }: Recording): Steps<void> {
    yield* visitInSteps(found, (diagnostic) => this.add(diagnostic));
    yield* visitInSteps(doubts, ([at, line]) => this.addDoubt(at, line));
    yield* visitInSteps(claimed, (line) => this.addClaim(line));
  }

  sorted(): Diagnostic[] {
    const byFile = (a: Diagnostic, b: Diagnostic): number => Number(a.file > b.file) - Number(a.file < b.file);
    return [...this.found.values()].sort((a, b) => byFile(a, b) || a.line - b.line || a.column - b.column);
  }
}
