// Writes a join plan out as nested loops.
import { compileExpression, FunctionWriter } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr } from '../../expression/tree.js';
import { HashIndex, indexOn, SCAN_LIMIT } from '../engine/hash-index.js';
import { extendKey } from '../engine/keys.js';
import { type Consequence, type Matcher, MEMORY, type Pattern, RESULTS, type Rule, type ViewPlan } from '../program.js';
import { type JoinPlan, type JoinStep, usesRun } from './join-plan.js';

function indexFor({ template, row, key, filters }: JoinStep): ViewPlan<HashIndex> {
  const slots = key.map(([slot]) => slot);
  if (filters.length === 0) return indexOn(template, slots);
  // A filter never needs the run; the planner saw to that.
  const filter = compileExpression<boolean>([row], and(filters)).bind(null, undefined as unknown as Run);
  return { template, create: () => new HashIndex(template, slots, filter) };
}

function writeKey(writer: FunctionWriter, step: JoinStep, onWarning: string): string {
  const [first, ...others] = step.key.map(([, value]) => writeQuietly(writer, value, onWarning));
  if (first === undefined || others.length === 0) return first ?? '0';
  const extend = writer.constant(extendKey);
  return [first, ...others].reduce((key, value) => `${extend}(${key}, ${value})`, '0');
}

/** The index only narrows the candidates. Every condition is still checked on each of them. */
export function writeCandidates(writer: FunctionWriter, step: JoinStep, all: string): string {
  if (step.key.length === 0 && step.filters.length === 0) return all;
  const candidates = writer.freshName();
  writer.line(`let ${candidates} = ${all};`);
  writer.line(`if (${all}.length > ${SCAN_LIMIT}) {`);
  // A key that warns narrows nothing, so that the checks meet the warning.
  const warned = writer.freshName();
  writer.line(`let ${warned} = false;`);
  const key = writeKey(writer, step, `${warned} = true;`);
  writer.line(`if (!${warned}) ${candidates} = memory.view(${writer.constant(indexFor(step))}).get(${key});`);
  writer.line('}');
  return candidates;
}

/** Writes code that runs `onWarning` in place of warning. Whether a warning could matter is for `examine` to say. */
export function writeQuietly(writer: FunctionWriter, expr: Expr, onWarning: string): string {
  if (!usesRun(expr)) return writer.value(expr);
  const told = writer.hold('run.warnings');
  writer.line('run.warnings = undefined;');
  const value = writer.value(expr);
  writer.line(`if (run.warnings !== undefined) { ${onWarning} }`);
  writer.line(`run.warnings = ${told};`);
  return value;
}

/** What is known of the facts so far. */
const [HOLDS, HOLDS_WITH_WARNING, UNSURE] = [0, 1, 2];

/** Gives up only on a condition that is plainly false. Returns the name of what is known after the checks. */
export function writeChecks(
  writer: FunctionWriter,
  checks: readonly Expr[],
  onFailure: string,
  { known = String(HOLDS), mayFail = false } = {},
): string {
  const state = writer.freshName();
  writer.line(`let ${state} = ${known};`);
  for (const check of checks) {
    // What can fail must not run where a null before it would have stopped it.
    writer.line(mayFail ? `if (${state} !== ${UNSURE}) {` : '{');
    const warned = writer.freshName();
    writer.line(`let ${warned} = false;`);
    const value = writeQuietly(writer, check, `${warned} = true;`);
    writer.line(`if (${value} !== true) { if (${value} !== null && !${warned}) ${onFailure}; ${state} = ${UNSURE}; }`);
    writer.line(`else if (${warned} && ${state} === ${HOLDS}) ${state} = ${HOLDS_WITH_WARNING};`);
    writer.line('}');
  }
  return state;
}

/** For a judge, which gives up on all that is not true, and notes whether it is sure. */
export function writeVerdict(writer: FunctionWriter, state: string, onFailure: string): void {
  writer.line(`if (${state} !== ${HOLDS}) { memory.isUnsure = true; if (${state} === ${UNSURE}) ${onFailure}; }`);
}

/** A watcher's fact fills one of the patterns after the rule's own, which are no part of the match; any fact may fill the others. */
export function compileMatcher(rule: Rule, { steps, lastChecks }: JoinPlan, isWatcher: boolean): Matcher {
  const writer = new FunctionWriter();
  const [trigger, ...joined] = steps as [JoinStep, ...JoinStep[]];
  const filled: string[] = [];
  writer.bind(MEMORY, 'memory');
  writer.bind(trigger.row, writer.hold('fact.values'));
  if (!isWatcher) filled[trigger.position] = 'fact';
  let known = writeChecks(writer, trigger.checks, 'return');

  const loops = joined.map((step): [JoinStep, string] => {
    const all = writer.hold(`memory.factsOf(${writer.constant(step.template)})`);
    writer.line(`if (${all}.length === 0) return;`);
    return [step, all];
  });
  for (const [step, all] of loops) {
    const other = writer.freshName();
    writer.line(`for (const ${other} of ${writeCandidates(writer, step, all)}) {`);
    // A match that holds the new fact twice is found from the first of those patterns only.
    if (!isWatcher) writer.line(`if (${other}.id ${step.position < trigger.position ? '>=' : '>'} fact.id) break;`);
    writer.line('if (--run.work < run.pauseAt) run.pause(1);');
    writer.line(`if (${other}.retracted) continue;`);
    writer.bind(step.row, writer.hold(`${other}.values`));
    filled[step.position] = other;
    known = writeChecks(writer, step.checks, 'continue', { known });
  }
  known = writeChecks(writer, lastChecks, loops.length === 0 ? 'return' : 'continue', { known, mayFail: true });
  const found = `(run, ${writer.constant(rule)}, [${(isWatcher ? filled.slice(0, rule.patterns.length) : filled).join(', ')}])`;
  writer.line(`if (${known} !== ${UNSURE}) listener.matched${found};`);
  writer.line(`if (${known} !== ${HOLDS}) listener.unsure?.${found};`);
  writer.line('}'.repeat(loops.length));
  return writer.finish(['memory', 'listener', 'fact']);
}

/** For a function whose code has `memory`, `facts` and `results`. */
export function bindMatch(writer: FunctionWriter, patterns: readonly Pattern[]): void {
  writer.bind(MEMORY, 'memory');
  writer.bind(RESULTS, 'results');
  for (const [position, { row }] of patterns.entries()) writer.bind(row, writer.hold(`facts[${position}].values`));
}

export function compileConsequence<T>(patterns: readonly Pattern[], body: Expr): Consequence<T> {
  const writer = new FunctionWriter();
  bindMatch(writer, patterns);
  writer.line(`return ${writer.value(body)};`);
  return writer.finish(['memory', 'facts', 'results']);
}
