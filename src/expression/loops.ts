// Writes the code that repeats, which is loops and functions, and remembers what does not change within it.
import { type Invariant, Invariants, letsResultsEscape } from './invariants.js';
import type { NoteWriter, Writer } from './notes.js';
import { type Binding, type Expr, sizeOfExpr, type Variable } from './tree.js';

type Of<Kind> = Extract<Expr, { kind: Kind }>;

interface Host extends Writer {
  bind(variable: Variable, name?: string): string;
  hold(code: string): string;
  /** Keeps a place in the code. What is given to the result goes there. */
  reserve(): (code: string) => void;
  /** Writes with `onUnknown` as what to do on meeting an unknown. */
  escapingBy(onUnknown: string, write: () => string): string;
  passOnUnknown(name: string): void;
}

const NODES_PER_STEP = 4;

function costOf(body: Expr): number {
  return Math.ceil(sizeOfExpr(body) / NODES_PER_STEP);
}

export class LoopWriter {
  private readonly invariants = new Invariants();

  constructor(
    private readonly writer: Host,
    private readonly notes: NoteWriter,
  ) {}

  /** `compute` writes the node itself, and returns the name that holds its value. */
  write(expr: Expr, compute: () => string): string {
    const invariant = this.invariants.find(expr);
    return invariant ? this.remembered(invariant, compute) : compute();
  }

  /** It is computed where it stands, when first reached, so that one which is never reached has no effect. */
  private remembered(invariant: Invariant, compute: () => string): string {
    const { writer } = this;
    const kept = writer.freshName();
    invariant.repeat.declare(`let ${kept}, ${kept}_causes, ${kept}_isKept = false;`);
    const isSame = writer.hold(invariant.unless.map((test) => `!${writer.value(test)}`).join(' && ') || 'true');
    writer.line(`if (!${kept}_isKept || !${isSame}) {`);
    const causes = this.notes.gathering((): void => {
      writer.line(`${kept}_done: {`);
      const onUnknown = `{ ${kept} = UNKNOWN; break ${kept}_done; }`;
      writer.line(`${kept} = ${writer.escapingBy(onUnknown, () => this.invariants.outside(invariant, compute))}; }`);
    });
    writer.line(`${kept}_causes = ${causes}; ${kept}_isKept = ${isSame}; }`);
    this.notes.blame(`${kept}_causes`);
    writer.passOnUnknown(kept);
    return writer.hold(kept);
  }

  /** Each name is declared before its value, so that a function can call itself. */
  declare(bindings: readonly Binding[]): void {
    for (const { variable, value } of bindings) {
      const name = this.writer.bind(variable);
      this.invariants.follows(variable, value);
      this.writer.line(`let ${name} = null;`);
      this.writer.line(`${name} = ${this.writer.value(value)};`);
    }
  }

  private enter(variables: readonly Variable[]): void {
    this.invariants.enter({ declare: this.writer.reserve() }, variables);
  }

  loop(loop: Of<'loop'>): string {
    const { mode, over, body, results } = loop;
    const { writer, invariants } = this;
    const result = writer.freshName();
    const settle = (value: unknown): string => `{ ${result} = ${value}; break ${result}_done; }`;
    if (results) writer.bind(results, result);
    writer.line(`let ${result} = ${mode === 'for' ? '[]' : mode === 'every'};`);
    writer.line(`${result}_done: {`);
    for (const [position, { variable, value }] of over.entries()) {
      const items = writer.value(value);
      writer.line(`if (${items} === null) ${settle(null)}`);
      const index = writer.freshName();
      this.enter([variable]);
      writer.line(`for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {`);
      writer.bind(variable, writer.hold(`${items}[${index}]`));
      writer.line(`run.spend(${costOf(over[position + 1]?.value ?? body)});`);
    }
    if (results) invariants.varies(results);
    const escapes = Number(letsResultsEscape(loop));
    invariants.escapes += escapes;
    const value = writer.value(body);
    invariants.escapes -= escapes;
    if (mode === 'for') writer.line(`${result}.push(${value});`);
    else {
      writer.line(`if (${value} === ${mode === 'some'}) ${settle(mode === 'some')}`);
      writer.line(`if (${value} !== ${mode !== 'some'}) ${result} = null;`);
    }
    invariants.leave(over.length);
    writer.line('}'.repeat(over.length + 1));
    return result;
  }

  each({ over, fixed, body }: Of<'each'>): string {
    const { writer } = this;
    this.declare(fixed);
    const lists = over.map(({ value }) => writer.value(value));
    const [result, index, length] = [writer.freshName(), writer.freshName(), `${lists[0]}.length`];
    writer.line(`let ${result} = null;`);
    writer.line(`if (${lists.map((list) => `${list} !== null && ${list}.length === ${length}`).join(' && ')}) {`);
    writer.line(`run.spend(${length} * ${costOf(body)});`);
    writer.line(`${result} = [];`);
    this.enter(over.map(({ variable }) => variable));
    writer.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
    for (const [position, { variable }] of over.entries())
      writer.bind(variable, writer.hold(`${lists[position]}[${index}]`));
    writer.line(`${result}.push(${writer.value(body)});`);
    this.invariants.leave();
    writer.line('}}');
    return result;
  }

  /** A closure may be called from anywhere, so it throws the unknown for the frame to catch. */
  closure({ parameters, body }: Of<'function'>): string {
    const { writer } = this;
    const name = writer.freshName();
    // With no parameters, it is the call that does not change.
    const repeats = parameters.length > 0;
    if (repeats) this.enter(parameters);
    writer.line(`const ${name} = (${parameters.map((parameter) => writer.bind(parameter)).join(', ')}) => {`);
    writer.line(`run.spend(${costOf(body)});`);
    writer.line(`return ${writer.escapingBy('throw UNKNOWN', () => writer.value(body))};`);
    writer.line('};');
    if (repeats) this.invariants.leave();
    return name;
  }
}
