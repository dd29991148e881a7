// Runs a model's constraints, in order, over a request's inputs.
import { hasCode } from '../../common/errors.js';
import type { Json } from '../../common/json.js';
import { quote } from '../../common/names.js';
import { accepted } from '../../expression/declared/declared.js';
import type { Formula } from '../../expression/feel/index.js';
import { isSame } from '../../expression/feel/runtime/comparison.js';
import { isList, shown, type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { cellsOf, type Expr, UNKNOWN } from '../../expression/tree.js';
import { cellOf } from '../assemble.js';
import { Frame, type Known } from '../frame.js';
import type { Cell, Constraint, Input, Model } from '../model.js';
import { formulasOf, isWrite, membersOf } from './reach.js';

export interface Violation {
  code: string;
  message: string;
  /** A JSON Pointer into the inputs. */
  scope: string;
  value: Json;
  values: Json[] | null;
  /** The names of the enclosing constraints, outermost first. */
  context: string[];
}

/** Where one pass over the constraints has got to. */
export interface Filling {
  readonly known: Known;
  /** The inputs that were given or written, and not just defaults. */
  readonly given: Set<Input>;
  readonly violations: Violation[];
  /** Absent inputs that a constraint requires, with the violation that each would be. */
  readonly required: Map<Input, Violation>;
  readonly forbidden: Set<Input>;
  /** What each absent input may still be. */
  readonly options: Map<Input, readonly Value[]>;
  /** Inputs that a constraint may write once more is known. `known` holds what they were before it. */
  readonly undecided: ReadonlySet<Input>;
  /** Absent inputs that a constraint may require once more is known. */
  readonly mayBeRequired: ReadonlySet<Input>;
  /** The formulas that left those open. */
  readonly unknowns: ReadonlySet<Expr>;
}

/** Picks a value for an absent input, or leaves it absent. */
export type Chooser = (input: Input, options: readonly Value[]) => Value | undefined;

interface Place {
  readonly context: readonly string[];
  readonly item: Value;
  /** Of the item, inside an `each` over an input. */
  readonly pointer: string | undefined;
}

function pointerTo({ name }: Input): string {
  return `/${name.replaceAll('~', '~0').replaceAll('/', '~1').replaceAll('.', '/')}`;
}

class Pass implements Filling {
  readonly violations: Violation[] = [];
  readonly required = new Map<Input, Violation>();
  readonly forbidden = new Set<Input>();
  readonly options = new Map<Input, readonly Value[]>();
  readonly undecided = new Set<Input>();
  readonly mayBeRequired = new Set<Input>();
  readonly unknowns = new Set<Expr>();
  private frame: Frame;

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    readonly known: Known,
    readonly given: Set<Input>,
    private readonly choose: Chooser | undefined,
    private readonly isFillingIn: boolean,
  ) {
    this.frame = new Frame(run, model, known.slice());
  }

  private evaluate({ expr }: Formula, { item }: Place): Cell {
    return this.frame.evaluate(expr, item);
  }

  private violation(
    constraint: Constraint,
    place: Place,
    code: string,
    message: string,
    input: Input | undefined,
    values?: readonly Value[],
  ): Violation {
    const { run } = this;
    const isAboutItem = constraint.input === undefined && place.pointer !== undefined;
    return {
      code: constraint.code ?? code,
      message: constraint.message ?? message,
      scope: isAboutItem ? (place.pointer ?? '') : input ? pointerTo(input) : '',
      value: valueToJson(run, isAboutItem ? place.item : ((input && this.known[input.index]) ?? null)),
      values: values?.map((value) => valueToJson(run, value)) ?? null,
      context: [...place.context],
    };
  }

  private renewFrame(): void {
    const cells = this.known.slice();
    for (const { index } of this.undecided) cells[index] = undefined;
    this.run.spend(cells.length >> 2);
    this.frame = new Frame(this.run, this.model, cells);
  }

  private leaveUndecided(input: Input, ...causes: Expr[]): void {
    for (const cause of causes) this.unknowns.add(cause);
    if (this.undecided.has(input)) return;
    this.undecided.add(input);
    this.renewFrame();
  }

  /** For a constraint that may or may not apply, since `cause` is not known. Nothing in it is evaluated. */
  private suspend(constraint: Constraint, cause: Formula): void {
    const members = membersOf(constraint);
    this.run.spend(members.length);
    for (const member of members) {
      const { input, effects } = member;
      if (input && isWrite(member)) this.leaveUndecided(input, ...formulasOf([constraint]));
      if (input && effects.require && (this.known[input.index] ?? null) === null) {
        this.mayBeRequired.add(input);
        this.unknowns.add(cause.expr);
      }
    }
  }

  private write(constraint: Constraint, place: Place, input: Input, value: Value): void {
    try {
      this.known[input.index] = accepted(this.run, input.declared, input.name, valueToJson(this.run, value));
    } catch (error) {
      if (!hasCode(error, 'validation_error')) throw error;
      this.violations.push(this.violation(constraint, place, 'INVALID_VALUE', error.message, input));
      return;
    }
    this.given.add(input);
    this.required.delete(input);
    this.mayBeRequired.delete(input);
    this.renewFrame();
  }

  private restrict(constraint: Constraint, place: Place, input: Input, listed: readonly Value[]): void {
    const { run } = this;
    const isListed = (value: Value): boolean => listed.some((option) => isSame(run, option, value));
    const value = this.known[input.index];
    const isAbsent = value === undefined || (value === null && !this.given.has(input));
    if (!isAbsent && this.undecided.has(input)) return;
    // A default gives way to a choice only if it is not itself allowed.
    if (value !== undefined && !isAbsent && isListed(value)) return;
    const options = this.options.get(input)?.filter(isListed) ?? listed;
    const mayChoose = !this.given.has(input) && (isAbsent || this.choose !== undefined);
    if (mayChoose && (options.length > 0 || (value === null && this.choose === undefined))) {
      this.options.set(input, options);
      const chosen = this.choose?.(input, options);
      if (chosen !== undefined) this.write(constraint, place, input, chosen);
    } else if ((value !== null || !this.given.has(input)) && !this.undecided.has(input)) {
      const message = `${quote(input.name)} must be one of ${shown(run, listed)}`;
      this.violations.push(this.violation(constraint, place, 'INVALID_VALUE_SELECTION', message, input, listed));
    }
  }

  private set(constraint: Constraint, place: Place, input: Input, formula: Formula): void {
    const value = this.evaluate(formula, place);
    if (value !== UNKNOWN) this.undecided.delete(input);
    if (value === UNKNOWN) this.leaveUndecided(input, formula.expr);
    else this.write(constraint, place, input, value);
  }

  private append(constraint: Constraint, place: Place, input: Input, formula: Formula): void {
    const value = this.evaluate(formula, place);
    const earlier = this.known[input.index];
    // A list that is still to be asked for may hold anything; one that is being filled in starts empty.
    if (value === UNKNOWN || (earlier === undefined && !this.isFillingIn))
      this.leaveUndecided(input, formula.expr, cellOf(input));
    else this.write(constraint, place, input, [...(earlier !== undefined && isList(earlier) ? earlier : []), value]);
  }

  private affect(constraint: Constraint, place: Place, input: Input): void {
    const { effects } = constraint;
    if (effects.set) this.set(constraint, place, input, effects.set);
    if (effects.append) this.append(constraint, place, input, effects.append);
    const listed = effects.one_of && this.evaluate(effects.one_of, place);
    if (isList(listed)) this.restrict(constraint, place, input, listed);
    const value = this.known[input.index] ?? null;
    const isUndecided = this.undecided.has(input);
    if (effects.require && value === null && isUndecided) this.mayBeRequired.add(input);
    else if (effects.require && value === null) {
      const violation = this.violation(
        constraint,
        place,
        'MISSING_REQUIRED_VALUE',
        `${quote(input.name)} is required`,
        input,
      );
      if (this.given.has(input)) this.violations.push(violation);
      else this.required.set(input, violation);
    }
    if (effects.forbid) this.forbidden.add(input);
    if (effects.forbid && value !== null && this.given.has(input) && !isUndecided) {
      this.violations.push(
        this.violation(constraint, place, 'FORBIDDEN_VALUE', `${quote(input.name)} must not be given`, input),
      );
    }
  }

  private applyOnce(constraint: Constraint, place: Place): void {
    const { guard, input, effects } = constraint;
    this.run.spend(4);
    const holds = guard ? this.evaluate(guard, place) : true;
    if (guard && holds === UNKNOWN) this.suspend(constraint, guard);
    if (holds !== true) return;
    if (input) this.affect(constraint, place, input);
    if (effects.check && this.evaluate(effects.check, place) === false) {
      const [only, other] = cellsOf(effects.check.expr);
      const about = input ?? (only === undefined || other !== undefined ? undefined : this.model.inputs[only]);
      this.violations.push(
        this.violation(constraint, place, 'CHECK_FAILED', `it must hold that ${effects.check.text}`, about),
      );
    }
    this.applyAll(constraint.inner, place);
  }

  applyAll(constraints: readonly Constraint[], outer: Place): void {
    for (const constraint of constraints) {
      const { name, each } = constraint;
      const place = name === undefined ? outer : { ...outer, context: [...outer.context, name] };
      const items = each && this.evaluate(each, place);
      if (each === undefined) this.applyOnce(constraint, place);
      else if (items === UNKNOWN) this.suspend(constraint, each);
      const field = /^item((?:\.\w+)+)$/.exec(each?.text ?? '')?.[1]?.replaceAll('.', '/');
      const base = each?.input ? pointerTo(each.input) : `${outer.pointer ?? ''}${field ?? ''}`;
      for (const [index, item] of isList(items) ? items.entries() : [])
        this.applyOnce(constraint, { ...place, item, pointer: `${base}/${index}` });
    }
  }
}

/** Takes `known` and `given` for its own. `fillingIn` is for completing a request, as opposed to answering it. */
export function applyConstraints(
  run: Run,
  model: Model,
  known: Known,
  given: Set<Input>,
  fillingIn?: { readonly choose?: Chooser },
): Filling {
  const pass = new Pass(run, model, known, given, fillingIn?.choose, fillingIn !== undefined);
  pass.applyAll(model.constraints, { context: [], item: null, pointer: undefined });
  return pass;
}
