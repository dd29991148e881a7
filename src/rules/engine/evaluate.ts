// One evaluation: asserts a request's facts, fires what matches, and reads off the decision.
import { placed, RulewellError } from '../../common/errors.js';
import type { JsonObject } from '../../common/json.js';
import { describeLimit } from '../../common/limits.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Rule } from '../program.js';
import { dataOf, type NewFact } from '../template.js';
import type { Activation } from './activation-queue.js';
import { sizeOf, type WorkingMemory } from './memory.js';
import { type Verdict, Verdicts } from './verdicts.js';

export interface TracedFact {
  template: string;
  data: JsonObject;
}

export interface Firing {
  rule: string;
  action: string | null;
  reason: string | null;
  matched: TracedFact[];
  asserted: TracedFact[];
}

export interface Outcome extends Verdict {
  trace?: Firing[];
}

export interface EvaluateOptions {
  readonly explain?: boolean;
  readonly refresh?: boolean;
}

const TRACED_FACT_COST = 8;

class Evaluation {
  readonly verdicts = new Verdicts();
  private readonly fired: Rule[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: WorkingMemory,
    readonly trace: Firing[] | undefined,
  ) {}

  fireAll(): void {
    const { run, memory, fired } = this;
    for (const agenda of memory.program.runOrder) {
      for (let next = memory.agenda.takeNext(agenda); next !== undefined; next = memory.agenda.takeNext(agenda)) {
        if (fired.push(next.rule) > run.limits.firings) throw this.runaway(describeLimit(run.limits, 'firings'));
        try {
          this.fire(next);
        } catch (error) {
          if (run.work < 0) throw this.runaway(describeLimit(run.limits, 'work'));
          throw placed(error, `firing rule ${next.rule.name}`);
        }
      }
    }
  }

  private fire({ rule, facts }: Activation): void {
    const { run, memory, trace } = this;
    let reason: string | null = null;
    if (rule.action !== undefined) {
      reason = typeof rule.reason === 'string' ? rule.reason : rule.reason(run, memory, facts);
      this.verdicts.add(rule, reason);
    }
    const firing = trace && this.traced(rule, reason, facts);
    if (firing) trace.push(firing);
    for (const { template, values } of rule.assertions) {
      const fact = memory.assert(run, { template, values: values(run, memory, facts) });
      if (fact) firing?.asserted.push(this.describe(fact));
    }
  }

  private traced(rule: Rule, reason: string | null, facts: readonly Fact[]): Firing {
    const matched = facts.map((fact) => this.describe(fact));
    return { rule: rule.name, action: rule.action ?? null, reason, matched, asserted: [] };
  }

  private describe(fact: Fact): TracedFact {
    this.run.spend(TRACED_FACT_COST);
    this.run.spendOnText(sizeOf(fact));
    return { template: fact.template.name, data: dataOf(fact) };
  }

  private runaway(limit: string): RulewellError {
    const counts = new Map<Rule, number>();
    for (const rule of this.fired) counts.set(rule, (counts.get(rule) ?? 0) + 1);
    const busiest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, 3);
    const named = busiest.map(([rule, count]) => `${rule.name} (${count} times)`).join(', ');
    return new RulewellError('limit_exceeded', `${limit}; the rules that fired most: ${named}`);
  }
}

/** Leaves the memory's transaction open, for the caller to commit or roll back. */
export function evaluateRules(
  run: Run,
  memory: WorkingMemory,
  facts: readonly NewFact[],
  options: EvaluateOptions,
): Outcome {
  memory.expire(run.now);
  for (const fact of facts) memory.assert(run, fact);
  if (options.refresh) memory.rematch(run);
  const evaluation = new Evaluation(run, memory, options.explain ? [] : undefined);
  evaluation.fireAll();
  const outcome: Outcome = evaluation.verdicts.conclude();
  if (evaluation.trace) outcome.trace = evaluation.trace;
  return outcome;
}
