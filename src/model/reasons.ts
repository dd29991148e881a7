// The criteria, cases, branches and rows that an answer rests on.

import { getOrAdd, once } from '../common/collections.js';
import { hasCode, present } from '../common/errors.js';
import { looseName } from '../common/names.js';
import { isSame } from '../expression/feel/runtime/comparison.js';
import { Context, shown, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import {
  and,
  cellsOf,
  childrenOf,
  type Expr,
  isTrue,
  type Native,
  or,
  UNKNOWN,
  variablesOf,
} from '../expression/tree.js';
import type { Reason } from '../wire/evaluate.js';
import { decidingParts } from './deciding.js';
import type { Frame } from './frame.js';
import {
  type Branch,
  branchesOf,
  type Cell,
  type Definition,
  type Model,
  type ModelValue,
  type Wording,
} from './model.js';
import { MOST_TRIED } from './table/absences.js';
import { tracerOf } from './trace.js';
import { worded } from './wording.js';

export interface Ground {
  /** That of the model which has the branch. */
  readonly frame: Frame;
  readonly branch: Pick<Branch, 'id' | 'source' | 'quote'>;
  /** The author's own, if it applies. */
  readonly reason: Wording | undefined;
  /** Otherwise. */
  readonly text: string;
  /** For a criterion. */
  readonly met?: boolean;
}

interface Called {
  readonly model: Model;
  frameFor(run: Run, inputs: Context): Frame;
}

/** The models in `uses`, by the function that calls each. */
export const calledModels = new WeakMap<Native['apply'], Called>();

/** The cell of a value, or the call of another model. */
type Cause = number | Extract<Expr, { kind: 'call' }>;

interface Outline {
  readonly byId: ReadonlyMap<string, Branch>;
  /** Its conditions; or, with no branches, its whole expression. */
  readonly conditions: readonly Expr[];
  causes(): Cause[];
}

/** Each part of each is compiled, so a long table gives all that it reads. */
const MOST_WEIGHED = 64;

const outlines = new WeakMap<Definition, Outline>();

function callsIn(expr: Expr): Cause[] {
  const isCall = expr.kind === 'call' && calledModels.has(expr.native.apply) && variablesOf(expr).size === 0;
  return isCall ? [expr] : childrenOf(expr).flatMap(callsIn);
}

function causesIn({ inputs }: Model, exprs: readonly Expr[]): Cause[] {
  const found = new Set<number>();
  for (const expr of exprs) cellsOf(expr, found);
  return [...[...found].filter((index) => index >= inputs.length), ...exprs.flatMap(callsIn)];
}

function outlineOf(model: Model, definition: Definition): Outline {
  return getOrAdd(outlines, definition, () => {
    const branches = branchesOf(definition.choice?.());
    const conditions = branches.length > 0 ? branches.map(({ condition }) => condition) : [definition.expr()];
    return {
      byId: new Map(branches.map((branch) => [branch.id, branch])),
      conditions,
      causes: once(() => causesIn(model, conditions)),
    };
  });
}

/** Where one condition fails on `a` and `b`, and another on `b` alone, mending `a` would change nothing. */
function causesOfAll(frame: Frame, { conditions, causes }: Outline): Cause[] {
  if (causes().length === 0 || conditions.length > MOST_WEIGHED) return causes();
  const parts = conditions.map((condition) => decidingParts(frame, condition));
  const sets = parts.map((each) => new Set([...each.flatMap((part) => [...cellsOf(part)]), ...each.flatMap(callsIn)]));
  const isValue = (cause: Cause): boolean => typeof cause !== 'number' || cause >= frame.model.inputs.length;
  const isNeedless = (own: ReadonlySet<Cause>): boolean =>
    sets.some(
      (other) =>
        other.size > 0 && other.size < own.size && [...other].every((cause) => isValue(cause) && own.has(cause)),
    );
  return causesIn(frame.model, parts.filter((_, index) => !isNeedless(present(sets[index]))).flat());
}

/** A reason explains failure, so a criterion that is satisfied gives its title. */
function ofCriteria(frame: Frame, criteria: readonly Branch[], isEligible: boolean): Ground[] {
  const holding = new Map(criteria.map((criterion) => [criterion, frame.judge(criterion.condition)]));
  const open = new Set(
    [...holding].flatMap(([{ group }, holds]) => (holds === true || holds === UNKNOWN ? [group] : [])),
  );
  return criteria
    .filter((criterion) => (isEligible ? holding.get(criterion) === true : !open.has(criterion.group)))
    .map((branch) => ({
      frame,
      branch,
      reason: isEligible ? undefined : branch.reason,
      text: branch.title ?? branch.text,
      met: isEligible,
    }));
}

/** The criteria of some groups that cannot be satisfied together, and could be without any one of them. */
function clashAmong(frame: Frame, criteria: readonly Branch[]): Branch[] {
  const clash = (groups: readonly Branch[][]): boolean =>
    frame.settle?.(and(groups.map((members) => or(members.map(({ condition }) => isTrue(condition)))))) === false;
  const byGroup = new Map<string | undefined, Branch[]>();
  for (const criterion of criteria) getOrAdd(byGroup, criterion.group, () => []).push(criterion);
  let groups = [...byGroup.values()];
  if (groups.length > MOST_WEIGHED || !clash(groups)) return [];
  for (const group of byGroup.values()) {
    const others = groups.filter((other) => other !== group);
    if (others.length > 0 && clash(others)) groups = others;
  }
  return groups.flat();
}

function takenBy(frame: Frame, { definition }: ModelValue, value: Cell): Branch[] {
  const { byId } = outlineOf(frame.model, definition);
  const taken = (definition.trace(tracerOf(frame), value).taken ?? []).flatMap((id) => byId.get(id) ?? []);
  if (taken.length > 0 || value === UNKNOWN || definition.kind === 'tree' || frame.met === undefined) return taken;
  // An earlier branch is open, and would give the same.
  const gives = ({ condition, result }: Branch): boolean => {
    const given = result && frame.judge(condition) === true ? frame.evaluate(result) : UNKNOWN;
    return given !== UNKNOWN && isSame(frame.run, given, value);
  };
  const giving = [...byId.values()].slice(0, MOST_TRIED).find(gives);
  return giving ? [giving] : [];
}

/** A row may have a result named Reason. */
function textOfRow(frame: Frame, { result, title, text }: Branch): string {
  const row = result && (result.kind === 'literal' ? result.value : frame.evaluate(result));
  const own = row instanceof Context ? row.entries().find(([key]) => looseName(key) === 'reason')?.[1] : undefined;
  return (typeof own === 'string' && own) || (title ?? text);
}

function ofBranches(frame: Frame, taken: readonly Branch[]): Ground[] {
  const last = taken.at(-1);
  if (last?.kind !== 'branch')
    return taken.map((branch) => ({
      frame,
      branch,
      reason: branch.reason,
      text: branch.kind === 'row' ? textOfRow(frame, branch) : (branch.title ?? branch.text),
    }));
  // The way through a tree is one reason.
  const text = taken.map((branch) => branch.text.replace(/^when /, '').replace(/, go on$/, '')).join(' and ');
  return [{ frame, branch: last, reason: undefined, text: `when ${text}` }];
}

const isAlways = ({ condition }: Branch): boolean =>
  condition.kind === 'literal' ||
  condition.kind === 'sequence' ||
  (condition.kind === 'and' && condition.operands.length === 0);

function ofValue(frame: Frame, value: ModelValue, cell: Value): [Ground[], Cause[]] {
  const { name, definition } = value;
  const outline = outlineOf(frame.model, definition);
  const branches = outline.byId;
  const isCriteria = definition.kind === 'criteria';
  const taken = branches.size === 0 || isCriteria ? [] : takenBy(frame, value, cell);
  const grounds = isCriteria
    ? ofCriteria(frame, [...branches.values()], cell === 'eligible')
    : ofBranches(frame, taken);
  // No one branch need be certain for all of them together to be.
  if (grounds.length === 0 && branches.size > 0 && frame.settle && cell !== null) {
    const clashing = isCriteria && cell !== 'eligible' ? clashAmong(frame, [...branches.values()]) : [];
    const what =
      clashing.length > 0
        ? `these cannot all be satisfied: ${clashing.map(({ title, text }) => title ?? text).join('; ')}`
        : `${name} is ${shown(frame.run, cell)}`;
    const text = `${what}, whatever the inputs that were not given`;
    grounds.push({ frame, branch: { id: name }, reason: undefined, text });
  }
  if (isCriteria) return [grounds, []];
  const passedOn = taken.flatMap(({ result }) => (result?.kind === 'cell' ? [result.index] : []));
  const own = (): Expr[] => taken.flatMap(({ condition }) => decidingParts(frame, condition));
  // What stands for everything else is taken because the others are not.
  const isOtherwise = taken.length === 0 || taken.some(isAlways);
  const causes = isOtherwise
    ? causesOfAll(frame, outline)
    : outline.causes().length > 0
      ? causesIn(frame.model, own())
      : [];
  return [grounds, [...causes, ...passedOn]];
}

const inputsOf = ({ cells, model }: Frame): Value[] =>
  cells.slice(0, model.inputs.length).map((cell) => (cell === undefined || cell === UNKNOWN ? null : cell));

export function groundsOfCall(frame: Frame, { native, args: [argument] }: Exclude<Cause, number>): Ground[] {
  try {
    const inputs = argument && frame.evaluate(argument);
    const called = inputs instanceof Context ? calledModels.get(native.apply)?.frameFor(frame.run, inputs) : undefined;
    const { decision, table, outputs = [] } = called?.model ?? {};
    return called ? groundsOf(called, decision && !table ? [decision] : outputs) : [];
  } catch (error) {
    // Then the answer did not rest on it.
    if (hasCode(error, 'evaluation_error', 'validation_error', 'constraint_violation')) return [];
    throw error;
  }
}

/** Those of each target, and after each branch those of the values that its condition turned on. */
export function groundsOf(frame: Frame, targets: readonly ModelValue[]): Ground[] {
  const { run, model, cells } = frame;
  const grounds: Ground[] = [];
  const seen = new Set<Cause>();
  const waiting: Cause[] = targets.map(({ index }) => index).reverse();
  const warnings = run.warnings?.slice();
  for (let cause = waiting.pop(); cause !== undefined; cause = waiting.pop()) {
    if (seen.has(cause)) continue;
    seen.add(cause);
    if (typeof cause !== 'number') {
      const isNew = ({ frame: own, branch }: Ground): boolean =>
        !grounds.some((other) => other.branch === branch && isSame(run, inputsOf(other.frame), inputsOf(own)));
      grounds.push(...groundsOfCall(frame, cause).filter(isNew));
      continue;
    }
    const value = model.values[cause - model.inputs.length];
    const read = value && cells[cause];
    const cell =
      read === UNKNOWN && value ? frame.settle?.({ kind: 'cell', index: cause, type: value.definition.type }) : read;
    if (value === undefined || cell === undefined || cell === UNKNOWN) continue;
    const [found, causes] = ofValue(frame, value, cell);
    for (const ground of found) grounds.push(ground);
    run.spend(causes.length);
    for (const next of causes.reverse()) waiting.push(next);
  }
  run.warnings = warnings;
  return grounds;
}

export function reasonOf({ frame, branch: { id, source, quote }, reason, text, met }: Ground): Reason {
  return {
    id,
    text: reason ? worded(frame, reason) : text,
    ...(met !== undefined && { met }),
    ...(source && { source }),
    ...(quote && { quote }),
  };
}
