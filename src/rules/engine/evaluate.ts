// One evaluation: asserts a request's facts, fires what matches, and gathers the actions that count.

import { placed, RulewellError } from '../../common/errors.js';
import { describeLimit } from '../../common/limits.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Rule } from '../program.js';
import type { NewFact } from '../template.js';
import type { Activation } from './activation.js';
import { keepCalendar } from './calendar.js';
import { keepTime } from './clock.js';
import { areEqual } from './fact-set.js';
import { originalOf } from './fact-store.js';
import { reviewLegacySession } from './legacy-sessions.js';
import type { WorkingMemory } from './memory.js';
import { withoutLoop } from './no-loop.js';
import type { Outputs } from './outputs.js';
import { History, rank } from './ranking.js';
import { tellBeforeTaking, tellDoubts } from './reply-warnings.js';
import { keepSpecimens } from './specimens.js';
import type { Firing, Tracer } from './tracer.js';
import type { Action } from './verdicts.js';

const NO_RESULTS: readonly Value[] = [];

class Evaluation {
  readonly actions: Action[] = [];
  private readonly fired: Rule[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: WorkingMemory,
    private readonly tracer: Tracer | undefined,
    /** Only if matches may have to be ranked. */
    private readonly history: History | undefined,
    private readonly outputs: Outputs | undefined,
  ) {}

  fireAll(): void {
    const { run, memory, fired } = this;
    for (const agenda of memory.program.runOrder) {
      for (let next = memory.agenda.takeNext(agenda); next !== undefined; next = memory.agenda.takeNext(agenda)) {
        if (fired.push(next.rule) > run.limits.firings) throw this.runaway(describeLimit(run.limits, 'firings'));
        const halts = next.rule.halts && next.owes !== 'facts';
        const factCount = memory.added.length;
        try {
          this.fire(next);
        } catch (error) {
          if (run.work < 0) throw this.runaway(describeLimit(run.limits, 'work'));
          throw placed(error, `firing rule ${next.rule.name}`);
        }
        if (next.owes === 'nothing') this.history?.note(next, memory.added.slice(factCount), memory.agenda.newcomers);
        if (halts) return;
      }
    }
  }

  private resultsOf({ rule, facts }: Activation): readonly Value[] | undefined {
    return rule.resultNames.length === 0 ? NO_RESULTS : rule.judge?.(this.run, this.memory, facts, true);
  }

  private fire(match: Activation): void {
    const { run, memory } = this;
    const { rule, facts } = match;
    const { agenda } = memory;
    const isWhole = match.owes !== 'facts';
    const isRepeat = match.owes !== 'firing';
    const results = this.resultsOf(match);
    if (results === undefined) {
      memory.drop(match);
      memory.settle(run);
      return;
    }
    const reason =
      typeof rule.reason === 'string' ? rule.reason : isWhole ? rule.reason(run, memory, facts, results) : match.reason;
    const firedAt = isWhole ? ++agenda.clock : match.firedAt;
    if (rule.isTracked) agenda.change(match, { owes: 'nothing', reason, firedAt });
    else {
      match.owes = 'nothing';
      match.reason = reason;
    }
    if (rule.action !== undefined && isWhole) this.actions.push({ rule, reason, firedAt });
    if (memory.doubts) run.tell(memory.doubts.get(rule, facts)?.lines ?? []);
    if (rule.outputs && isWhole) this.outputs?.fired(match, results);
    const firing = this.tracer?.note(match, results, isWhole ? this.outputs : undefined);
    if (rule.changes.length === 0) return;
    if (rule.noLoop)
      withoutLoop(memory, match, (replaced) => this.applyChanges(match, results, isRepeat, firing, replaced));
    else this.applyChanges(match, results, isRepeat, firing);
  }

  private applyChanges(
    match: Activation,
    results: readonly Value[],
    isRepeat: boolean,
    firing: Firing | undefined,
    replaced?: Map<Fact, Fact>,
  ): void {
    const { run, memory, tracer } = this;
    const { rule, facts } = match;
    for (const { template, values, isLogical, replaces } of rule.changes) {
      // A match that no longer holds can support nothing.
      if (isLogical ? match.isDropped : isRepeat) continue;
      const old = replaces === undefined ? undefined : originalOf(facts[replaces] as Fact);
      const content: NewFact | undefined = values && { template, values: values(run, memory, facts, results) };
      if (old?.retracted || (old && content && areEqual(template, old.values, content.values))) continue;
      if (old && firing && tracer) firing.retracted = [...(firing.retracted ?? []), tracer.describe(old)];
      // Settling waits for the new fact, so that what a modify leaves true is never seen to be false.
      if (old && memory.doubts) tellBeforeTaking(run, memory, old, rule);
      if (old) memory.take(run, old);
      const fact = content && memory.assert(run, content, isLogical ? match : undefined);
      if (content === undefined) memory.settle(run);
      if (old && fact) this.outputs?.modified(old, fact, rule);
      if (old && fact) replaced?.set(fact, old);
      if (fact && tracer) firing?.asserted.push(tracer.describe(fact));
    }
  }

  /** Under a policy, matches that fired earlier count for as long as they stand. */
  withStanding(since: number): Action[] {
    const { run, memory, history, actions, tracer, outputs } = this;
    const { standing } = memory.agenda;
    const earlierOf = (matches: Iterable<Activation> = []): Activation[] =>
      [...matches].filter(({ firedAt }) => firedAt <= since).sort((a, b) => a.firedAt - b.firedAt);
    const earlier = earlierOf(standing?.decisive());
    const giving = outputs ? earlierOf(standing?.giving) : [];
    if (tracer) {
      const fresh = tracer.firings.splice(0);
      for (const match of earlierOf(new Set([...earlier, ...giving])))
        tracer.note(match, this.resultsOf(match) ?? NO_RESULTS, outputs).standing = true;
      for (const firing of fresh) tracer.firings.push(firing);
    }
    const ranked =
      history && (memory.isUnranked || history.hasLateAction) ? rank(run, memory, history.firings) : undefined;
    if (outputs) outputs.counted = ranked?.filter(({ rule }) => rule.outputs) ?? [...giving, ...outputs.counted];
    return ranked?.filter(({ rule }) => rule.action !== undefined) ?? [...earlier, ...actions];
  }

  private runaway(limit: string): RulewellError {
    const counts = new Map<Rule, number>();
    for (const rule of this.fired) counts.set(rule, (counts.get(rule) ?? 0) + 1);
    const busiest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, 3);
    const named = busiest.map(([rule, count]) => `${rule.name} (${count} times)`).join(', ');
    return new RulewellError('limit_exceeded', `${limit}; the rules that fired most: ${named}`);
  }
}

function idleEvaluation(run: Run, memory: WorkingMemory): Evaluation {
  return new Evaluation(run, memory, undefined, undefined, undefined);
}

/** Returns the actions that count, in firing order. Leaves the memory's transaction open, and its transient facts in it. */
export function evaluateRules(
  run: Run,
  memory: WorkingMemory,
  facts: readonly NewFact[],
  refresh: boolean,
  tracer?: Tracer,
  outputs?: Outputs,
): Action[] {
  const { agenda, program } = memory;
  const workBefore = run.work;
  const isNew = memory.nextFactId === 1 && agenda.clock === 0;
  if (memory.inherited > 0) reviewLegacySession(run, memory);
  const [since, firstId] = [agenda.clock, memory.nextFactId];
  if (program.calendar) keepCalendar(run, memory, program.calendar);
  memory.begin(run);
  const late = program.policy && !isNew ? [...agenda.made] : undefined;
  for (const fact of facts) memory.assertForClient(run, fact);
  if ((program.policy || refresh) && program.timed.size + program.restated.size > 0) {
    const waiting = new Set(agenda.newcomers);
    keepTime(run, memory, isNew, firstId);
    for (const match of agenda.newcomers) if (!waiting.has(match)) late?.push(match);
  }
  if (refresh) {
    memory.search(
      run,
      memory.reviewer((match) => agenda.change(match, { owes: 'firing' })),
    );
    memory.settle(run);
  }
  const mayRank = late !== undefined && (memory.isUnranked || late.length > 0);
  const evaluation = new Evaluation(run, memory, tracer, mayRank ? new History(new Set(late)) : undefined, outputs);
  evaluation.fireAll();
  const actions = program.policy ? evaluation.withStanding(since) : evaluation.actions;
  memory.isUnranked = false;
  if (memory.doubts || program.suspects) tellDoubts(run, memory);
  keepSpecimens(run, program, workBefore - run.work, idleEvaluation);
  return actions;
}
