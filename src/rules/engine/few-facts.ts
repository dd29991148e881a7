// A stateless request of a few facts, against rules that only answer, needs no working memory: nothing changes as they fire.
import { placed } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import {
  type Fact,
  type Facts,
  indexFor,
  isInForce,
  type MatchListener,
  type Program,
  type Rule,
  type Trigger,
  type Triggers,
  type View,
} from '../program.js';
import type { NewFact, Template } from '../template.js';
import { ACTIVATION_COST, Activation, firesBefore } from './activation.js';
import { areEqual } from './fact-set.js';
import { factOf } from './fact-store.js';
import { SCAN_LIMIT } from './hash-index.js';
import type { Action } from './verdicts.js';

const NO_FACTS: readonly Fact[] = [];

class FewFacts implements Facts, MatchListener {
  readonly matches: Activation[] = [];
  isUnsure = false;
  private readonly tables: (Fact[] | undefined)[] = [];

  constructor(private readonly program: Program) {}

  factsOf(template: Template): readonly Fact[] {
    return this.tables[template.index] ?? NO_FACTS;
  }

  view<V extends View>(): V {
    throw new Error('so few facts are scanned, and need no index');
  }

  matched(run: Run, rule: Rule, facts: Fact[]): void {
    run.spend(ACTIVATION_COST);
    this.matches.push(new Activation(rule, facts));
  }

  unsure(): void {
    this.isUnsure = true;
  }

  /** False if it takes a working memory: for a repeat, a doubt, or a rule that does more than answer. */
  add(run: Run, fact: Fact): boolean {
    const { template, values } = fact;
    if (template.time !== undefined || template.windows.length > 0) return false;
    const table = this.tables[template.index];
    if (table?.some((other) => areEqual(template, other.values, values))) return false;
    if (table) table.push(fact);
    else this.tables[template.index] = [fact];

    const { triggers, calendar } = this.program;
    const index = indexFor(triggers[template.index] as Triggers, values);
    const positions = index.candidates(values);
    run.spend(positions.length);
    for (const position of positions) {
      const trigger = index.items[position] as Trigger;
      const { rule } = trigger;
      if (!trigger.onlyAnswers) return false;
      if (calendar && !isInForce(rule, run.now)) continue;
      try {
        if (rule.patterns.length === 1 && index.proves(position)) this.matched(run, rule, [fact]);
        else trigger.match(run, this, this, fact);
      } catch (error) {
        throw placed(error, `matching rule ${rule.name}`);
      }
    }
    return !this.isUnsure && this.matches.length <= run.limits.firings;
  }

  fire(run: Run): Action[] {
    const { matches } = this;
    const { runOrder } = this.program;
    const placeOf = ({ rule }: Activation): number => runOrder.indexOf(rule.agenda);
    if (matches.length > 1) matches.sort((a, b) => placeOf(a) - placeOf(b) || (firesBefore(a, b) ? -1 : 1));
    for (const match of matches) {
      const { reason, name } = match.rule;
      try {
        match.reason = typeof reason === 'string' ? reason : reason(run, this, match.facts, []);
      } catch (error) {
        throw placed(error, `firing rule ${name}`);
      }
    }
    return matches;
  }
}

/** As `evaluateRules` on an empty memory; or undefined, having done nothing, if that is needed. */
export function evaluateFewFacts(run: Run, program: Program, facts: readonly NewFact[]): Action[] | undefined {
  if (program.patternless.length > 0 || program.suspects || program.outputs) return undefined;
  if (facts.length > SCAN_LIMIT || facts.length > run.limits.sessionFacts) return undefined;
  const memory = new FewFacts(program);
  const { work } = run;
  for (let index = 0; index < facts.length; index++) {
    if (memory.add(run, factOf(facts[index] as NewFact, index + 1, run.now))) continue;
    run.work = work;
    return undefined;
  }
  return memory.fire(run);
}
