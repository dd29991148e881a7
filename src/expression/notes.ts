// Writes the code for a node's notes: what it tells the reply, beside computing its value.
import { hasCode } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Run } from './run.js';
import { type Expr, type Native, type Notes, UNKNOWN } from './tree.js';
import { FUNCTION } from './types.js';

export interface Writer {
  freshName(): string;
  constant(value: unknown): string;
  line(code: string): void;
  value(expr: Expr): string;
}

/** A model's cells. They can say which absent inputs made one of them null. */
export interface Blaming {
  absentBehind?(index: number): string[];
}

const MOST_CAUSES = 5;

function withCause(causes: Set<string> | undefined, name: string, frame?: Blaming, index = 0): Set<string> {
  const absent = frame?.absentBehind?.(index).filter((input) => input !== name) ?? [];
  const cause = absent.length === 0 ? quote(name) : `${quote(name)} (without ${absent.map(quote).join(', ')})`;
  return (causes ?? new Set<string>()).add(cause);
}

function withCauses(causes: Set<string> | undefined, more: ReadonlySet<string>): Set<string> {
  return new Set([...(causes ?? []), ...more]);
}

export function warnOfNull(run: Run, outcome: string, causes: Iterable<string> | undefined): void {
  const names = [...(causes ?? [])].slice(0, MOST_CAUSES);
  if (names.length > 0) run.warn(`${names.join(' and ')} ${names.length > 1 ? 'have' : 'has'} no value, so ${outcome}`);
  // A null that was made here has said why already.
  else if (run.warnings === undefined) run.warn(`a value is null, so ${outcome}`);
}

/** The answer has no need of what this computes, so it must not fail or warn. */
function isFalse(run: Run, condition: () => unknown): boolean {
  return run.aside(() => {
    try {
      return condition() === false;
    } catch (error) {
      if (error === UNKNOWN || hasCode(error, 'evaluation_error', 'limit_exceeded')) return false;
      throw error;
    }
  });
}

export function keepResidues(run: Run, residues: NonNullable<Notes['residues']>): void {
  run.spend(residues.length >> 1);
  for (const [value, residue] of residues) run.keepResidue(value, residue);
}

function isNullTest(expr: Expr): boolean {
  return (
    expr.kind === 'compare' && [expr.left, expr.right].some((side) => side.kind === 'literal' && side.value === null)
  );
}

export class NoteWriter {
  /** The local that gathers the names which were null, inside a node where null would decide. */
  private causes: string | undefined = undefined;
  /** Inside a test for null, its author has thought of it. */
  private expectsNull = false;
  private readonly computed = new Map<Expr, string>();

  constructor(
    private readonly writer: Writer,
    private readonly frameName: () => string,
  ) {}

  /** The function to call here. */
  applyOf(native: Native): Native['apply'] {
    return (this.expectsNull && native.applyQuietly) || native.apply;
  }

  /** `compute` writes the node itself, and returns the name that holds its value. */
  write(expr: Expr, compute: () => string): string {
    const known = this.computed.get(expr);
    if (known !== undefined) return known;
    const plain = isNullTest(expr) ? (): string => this.expectingNull(compute) : compute;
    return expr.notes ? this.noted(expr, expr.notes, plain) : plain();
  }

  /** Keeps apart the names that are null in what `write` writes. Returns code that gives them, for `blame`. */
  gathering(write: () => void): string {
    const outer = this.causes;
    const causes = outer && this.writer.freshName();
    if (causes) this.writer.line(`let ${causes};`);
    this.causes = causes;
    write();
    this.causes = outer;
    return causes ?? 'undefined';
  }

  /** As if the names that were gathered had been null here. */
  blame(gathered: string): void {
    const { writer, causes } = this;
    if (causes === undefined) return;
    writer.line(`if (${gathered} !== undefined) ${causes} = ${writer.constant(withCauses)}(${causes}, ${gathered});`);
  }

  private expectingNull(compute: () => string): string {
    const outer = this.expectsNull;
    this.expectsNull = true;
    const name = compute();
    this.expectsNull = outer;
    return name;
  }

  private noted(expr: Expr, { doubts, residues, check, ifNull, name }: Notes, compute: () => string): string {
    const { writer } = this;
    if (doubts) writer.line(`run.tell(${writer.constant(doubts)});`);
    if (residues) writer.line(`${writer.constant(keepResidues)}(run, ${writer.constant(residues)});`);
    const checked = check ? (): string => this.checked(check, compute) : compute;
    const named = name === undefined ? checked : (): string => this.named(expr, name, checked());
    return ifNull && !this.expectsNull ? this.watched(ifNull, named) : named();
  }

  private checked(check: NonNullable<Notes['check']>, compute: () => string): string {
    for (const operand of check.args) this.computed.set(operand, this.writer.value(operand));
    const value = compute();
    this.writer.value(check);
    for (const operand of check.args) this.computed.delete(operand);
    return value;
  }

  private named(expr: Expr, name: string, value: string): string {
    const { writer, causes } = this;
    if (causes === undefined || this.expectsNull) return value;
    const cell = expr.kind === 'cell' ? `, ${this.frameName()}, ${expr.index}` : '';
    writer.line(
      `if (${value} === null) ${causes} = ${writer.constant(withCause)}(${causes}, ${writer.constant(name)}${cell});`,
    );
    return value;
  }

  private watched({ outcome, exactly }: NonNullable<Notes['ifNull']>, compute: () => string): string {
    const { writer } = this;
    const [outer, causes] = [this.causes, writer.freshName()];
    writer.line(`let ${causes};`);
    this.causes = causes;
    const value = compute();
    this.causes = outer;
    const warn = `${writer.constant(warnOfNull)}(run, ${writer.constant(outcome)}, ${causes});`;
    if (exactly === undefined) writer.line(`if (${value} === null) ${warn}`);
    else {
      writer.line(`if (${causes} !== undefined && ${value} === false) {`);
      const again = this.expectingNull(() =>
        writer.value({ kind: 'function', parameters: [], body: exactly, type: FUNCTION }),
      );
      writer.line(`if (!${writer.constant(isFalse)}(run, ${again})) ${warn}`);
      writer.line('}');
    }
    return value;
  }
}
