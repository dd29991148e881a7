// Which unknown inputs can still change the answer, and which to ask for first.
import { getOrAdd } from '../common/collections.js';
import { leaveEventLoop, TOO_LONG_FOR_LOOP } from '../common/deadline.js';
import type { Value } from '../expression/feel/runtime/values.js';
import { cellsOf, UNKNOWN } from '../expression/tree.js';
import type { Frame, Known } from '../model/frame.js';
import type { Input, Model, ModelValue } from '../model/model.js';
import type { Arithmetic } from './arithmetic/arithmetic.js';
import { type Landmarks, type Relevance, relevanceOf } from './arithmetic/relevance.js';
import { QuestionSearch, type Questions } from './solver/cheapest.js';
import type { Axis } from './solver/diagram.js';
import { Diagrams, type Node, nodesOf, type Term, termsOf, unlessTooHard } from './solver/diagram.js';
import { NULL_POSITION } from './solver/line.js';
import { ModelSolver } from './solver/model-solver.js';
import { isWaiting, REQUEST_SHARE, type Start } from './undecided.js';

export interface Open {
  /** In declared order. */
  readonly missing: readonly Input[];
  readonly path: readonly Input[];
  readonly isExact: boolean;
}

/** One diagram for each target, and then one for each input that may yet be required. */
interface Solved {
  readonly arithmetic: Arithmetic;
  readonly roots: readonly Node[];
  readonly isExact: boolean;
}

/** Over all inputs, built on first need and kept as long as the model. */
const generalSolvers = new WeakMap<Model, ModelSolver>();

function solveInGeneral({ run, model }: Frame, known: Known, targets: readonly ModelValue[]): Solved | undefined {
  const solver =
    generalSolvers.get(model) ?? new ModelSolver(run, model, { steps: run.limits.solverSteps, knowsClock: false });
  generalSolvers.set(model, solver);
  let general: Node[];
  try {
    general = targets.map(({ index }) => solver.cell(index));
  } catch (error) {
    // It may have been stopped anywhere, with steps left to go on from there.
    if (error === TOO_LONG_FOR_LOOP) generalSolvers.delete(model);
    throw error;
  }
  const diagrams = new Diagrams(run.limits.solverSteps * REQUEST_SHARE, solver.diagrams.nextId);
  const positionOf = (axis: Axis): number | undefined => {
    const value = axis.term.call || axis.term.source === undefined ? undefined : known[axis.term.source];
    return value === undefined ? undefined : axis.positionOf(value);
  };
  const roots = general.map((root) => diagrams.restrict(root, positionOf));
  const terms = roots.flatMap((root) => [...termsOf(root)]);
  const arithmetic = solver.arithmeticIn(diagrams, run.limits.solverSteps * REQUEST_SHARE);
  const isSharp = ({ readsClock, sources }: Term): boolean =>
    !readsClock && [...sources].every((source) => known[source] === undefined);
  return { arithmetic, roots, isExact: terms.every(isSharp) };
}

/** With the known inputs as constants: smaller, and sharper where they stand inside terms. */
function solveForRequest({ run, model }: Frame, known: Known, targets: readonly ModelValue[]): Solved {
  const solver = new ModelSolver(
    run,
    model,
    { steps: run.limits.solverSteps * REQUEST_SHARE, knowsClock: true },
    known,
  );
  return solveWith(solver, targets);
}

function solveWith(solver: ModelSolver, targets: readonly ModelValue[], conditions: readonly Node[] = []): Solved {
  const roots = [...targets.map(({ index }) => solver.cell(index)), ...conditions];
  return { arithmetic: solver.arithmetic(), roots, isExact: true };
}

function solve(frame: Frame, start: Start, given: Known, targets: readonly ModelValue[]): Solved | undefined {
  const { undecided, solver, conditions } = start;
  if (undecided) return solver && unlessTooHard(() => solveWith(solver, targets, conditions));
  const general = unlessTooHard(() => solveInGeneral(frame, given, targets));
  return general?.isExact ? general : (unlessTooHard(() => solveForRequest(frame, given, targets)) ?? general);
}

const landmarks = new WeakMap<Model, Landmarks>();

/** What its terms have to do with each other may leave fewer inputs, or none. */
function sharpened(model: Model, solved: Solved): [Solved, Relevance | undefined] {
  const { arithmetic } = solved;
  const roots = unlessTooHard(() =>
    solved.roots.map((root) => (arithmetic.bearsOn(root) ? arithmetic.pruned(root) : root)),
  );
  const relevance =
    roots &&
    unlessTooHard(() =>
      relevanceOf(
        arithmetic,
        roots,
        getOrAdd(landmarks, model, () => []),
      ),
    );
  const settled = relevance?.values?.map((value) => arithmetic.terms.constant(value));
  return [{ ...solved, roots: settled ?? roots ?? solved.roots }, relevance];
}

/** Of equally cheap sets, prefers one with the input that evaluation stopped at. */
function cheapestQuestions(
  { arithmetic: { diagrams }, roots }: Solved,
  missing: readonly Input[],
  firstMet: number | undefined,
): Questions | undefined {
  const costs = new Map(missing.map(({ index, cost }) => [index, cost]));
  const search = new QuestionSearch(diagrams, costs);
  const root = roots.length === 1 ? (roots[0] as Node) : diagrams.together(roots);
  const best = search.best(root);
  if (best === undefined || firstMet === undefined || best.asked.includes(firstMet)) return best;
  const asking = [...nodesOf(root)].filter(({ axis }) => axis?.term.source === firstMet && !axis.term.call);
  const axis = asking[0]?.axis;
  for (const answer of axis ? new Set([axis.line.ceiling(NULL_POSITION), ...asking.flatMap(({ cuts }) => cuts)]) : []) {
    const rest = search.best(
      diagrams.restrict(root, (other) => (other === axis ? answer : undefined)),
      best.cost - (costs.get(firstMet) ?? 0) + 1e-9,
    );
    if (rest && costs.get(firstMet) !== 0) return search.adding(rest, [firstMet]);
  }
  return best;
}

/** Every unknown input that a target mentions, other than through a value that is known. */
function mentioned({ model, cells }: Frame, known: Known, targets: readonly ModelValue[]): number[] {
  const reached = new Set(targets.map(({ index }) => index));
  for (const index of reached) {
    const value = model.values[index - model.inputs.length];
    if (value && (cells[index] ?? UNKNOWN) === UNKNOWN && cells[index] !== null)
      cellsOf(value.definition.expr(), reached);
  }
  return [...reached].filter((index) => index < model.inputs.length && known[index] === undefined);
}

/** Undefined if the targets turn out to be settled. Those that are get their value in the frame. */
export function whatIsOpen(frame: Frame, start: Start, targets: readonly ModelValue[]): Open | undefined {
  const { required, undecided } = start;
  const known = undecided?.given ?? start.known;
  const { inputs } = frame.model;
  const unknown = targets.filter(({ index }) => frame.cells[index] === UNKNOWN);
  // An ordinary frame marks what it met in the list that it was given.
  const given = known.map((value, index) =>
    index < inputs.length && (value as unknown) !== UNKNOWN ? value : undefined,
  );
  const met = (frame.met ?? []).filter((index) => given[index] === undefined);
  const rough = solve(frame, start, given, unknown);
  const [solved, relevance] = rough ? sharpened(frame.model, rough) : [];
  for (const [position, { index }] of unknown.entries()) {
    const root = solved?.roots[position];
    if (root?.isConstant) frame.cells[index] = root.value as Value;
  }
  const isSettled = solved?.roots.every((root) => root.isConstant) ?? (unknown.length === 0 && !undecided?.mayRequire);
  if (isSettled && !isWaiting(start)) return undefined;

  const orders = new Map(
    solved?.roots
      .flatMap((root) => [...termsOf(root)])
      .flatMap(({ sources, axis }) => [...sources].map((source) => [source, axis?.order ?? 0] as const)),
  );
  const relevant = [...orders.keys()].filter(
    (index) => given[index] === undefined && relevance?.sources.has(index) !== false,
  );
  const toInputs = (indexes: readonly number[]): Input[] => [
    ...new Set([...required, ...indexes.map((index) => inputs[index] as Input)]),
  ];
  const suspected = (): number[] => [
    ...mentioned(frame, given, unknown),
    ...(undecided?.causes().map(({ index }) => index) ?? []),
  ];
  const missing = toInputs(relevant.length > 0 || isSettled ? relevant : suspected()).sort((a, b) => a.index - b.index);
  const questions =
    solved && relevant.length > 0
      ? unlessTooHard(() =>
          cheapestQuestions(
            solved,
            missing,
            met.find((index) => relevant.includes(index)),
          ),
        )
      : undefined;
  const rank = ({ index }: Input): number =>
    met.includes(index) ? met.indexOf(index) : met.length + (orders.get(index) ?? index);
  const path = (questions?.asked.length ? toInputs(questions.asked) : [...missing]).sort(
    (a, b) => a.cost - b.cost || rank(a) - rank(b),
  );
  const isWhole = isSettled || (solved?.isExact === true && relevance !== undefined && questions !== undefined);
  // A thread has a larger budget.
  if (!isWhole) leaveEventLoop();
  if (solved?.arithmetic.z3.hasGivenUp && frame.run.limits.proofSteps === 0)
    frame.run.warn(
      'in process, arithmetic is judged from bounds alone, so "missing" may hold too much; the service proves it',
    );
  return { missing, path, isExact: isWhole && (isSettled || relevance?.isExact === true) };
}
