// The criteria, cases, branches and rows that an answer rests on.
import { getOrAdd, once } from '../common/collections.js';
import { looseName } from '../common/names.js';
import { isSame } from '../expression/feel/runtime/comparison.js';
import { Context } from '../expression/feel/runtime/values.js';
import { cellsOf, type Expr, UNKNOWN } from '../expression/tree.js';
import type { Reason } from '../wire/evaluate.js';
import type { Frame } from './frame.js';
import { type Branch, branchesOf, type Cell, type Definition, type ModelValue, type Wording } from './model.js';
import { MOST_TRIED } from './table/absences.js';
import { tracerOf } from './trace.js';
import { worded } from './wording.js';

export interface Ground {
  readonly branch: Branch;
  /** The author's own, if it applies. */
  readonly reason: Wording | undefined;
  /** Otherwise. */
  readonly text: string;
}

interface Outline {
  readonly byId: ReadonlyMap<string, Branch>;
  /** The cells that its conditions read; or, with no branches, that it reads. */
  reads(): number[];
}

const outlines = new WeakMap<Definition, Outline>();

function cellsIn(exprs: readonly Expr[]): number[] {
  const found = new Set<number>();
  for (const expr of exprs) cellsOf(expr, found);
  return [...found];
}

function outlineOf(definition: Definition): Outline {
  return getOrAdd(outlines, definition, () => {
    const branches = branchesOf(definition.choice?.());
    const exprs = (): Expr[] =>
      branches.length > 0 ? branches.map(({ condition }) => condition) : [definition.expr()];
    return { byId: new Map(branches.map((branch) => [branch.id, branch])), reads: once(() => cellsIn(exprs())) };
  });
}

/** A reason explains failure, so a criterion that is satisfied gives its title. */
function ofCriteria(frame: Frame, criteria: readonly Branch[], isEligible: boolean): Ground[] {
  const holding = new Map(criteria.map((criterion) => [criterion, frame.evaluate(criterion.condition)]));
  const open = new Set(
    [...holding].flatMap(([{ group }, holds]) => (holds === true || holds === UNKNOWN ? [group] : [])),
  );
  return criteria
    .filter((criterion) => (isEligible ? holding.get(criterion) === true : !open.has(criterion.group)))
    .map((branch) => ({ branch, reason: isEligible ? undefined : branch.reason, text: branch.title ?? branch.text }));
}

function takenBy(frame: Frame, { definition }: ModelValue, value: Cell): Branch[] {
  const { byId } = outlineOf(definition);
  const taken = (definition.trace(tracerOf(frame), value).taken ?? []).flatMap((id) => byId.get(id) ?? []);
  if (taken.length > 0 || value === UNKNOWN || definition.kind === 'tree' || frame.met === undefined) return taken;
  // An earlier branch is open, and would give the same.
  const gives = ({ condition, result }: Branch): boolean => {
    const given = result && frame.evaluate(condition) === true ? frame.evaluate(result) : UNKNOWN;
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
      branch,
      reason: branch.reason,
      text: branch.kind === 'row' ? textOfRow(frame, branch) : (branch.title ?? branch.text),
    }));
  // The way through a tree is one reason.
  const text = taken.map((branch) => branch.text.replace(/^when /, '').replace(/, go on$/, '')).join(' and ');
  return [{ branch: last, reason: undefined, text: `when ${text}` }];
}

const isAlways = ({ condition }: Branch): boolean =>
  condition.kind === 'literal' ||
  condition.kind === 'sequence' ||
  (condition.kind === 'and' && condition.operands.length === 0);

/** Those of each target, and after each branch those of the values that its condition read. */
export function groundsOf(frame: Frame, targets: readonly ModelValue[]): Ground[] {
  const { run, model, cells } = frame;
  const grounds: Ground[] = [];
  const seen = new Set<number>();
  const waiting = targets.map(({ index }) => index).reverse();
  const warnings = run.warnings?.slice();
  for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
    const value = model.values[index - model.inputs.length];
    const cell: Cell | undefined = cells[index];
    if (value === undefined || cell === undefined || cell === UNKNOWN || seen.has(index)) continue;
    seen.add(index);
    const { byId, reads } = outlineOf(value.definition);
    const isCriteria = value.definition.kind === 'criteria';
    const taken = byId.size === 0 || isCriteria ? [] : takenBy(frame, value, cell);
    for (const ground of isCriteria
      ? ofCriteria(frame, [...byId.values()], cell === 'eligible')
      : ofBranches(frame, taken))
      grounds.push(ground);
    // What stands for everything else is taken because the others are not.
    const read =
      taken.length === 0 || taken.some(isAlways) ? reads() : cellsIn(taken.map(({ condition }) => condition));
    const passedOn = taken.flatMap(({ result }) => (result?.kind === 'cell' ? [result.index] : []));
    run.spend(read.length);
    if (!isCriteria) for (const next of [...read, ...passedOn].reverse()) waiting.push(next);
  }
  run.warnings = warnings;
  return grounds;
}

export function reasonOf(frame: Frame, { branch: { id, source, quote }, reason, text }: Ground): Reason {
  return { id, text: reason ? worded(frame, reason) : text, ...(source && { source }), ...(quote && { quote }) };
}
