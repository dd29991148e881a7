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
import { ACTIVATION_COST, firesBefore, type Ranked } from './activation.js';
import { areEqual } from './fact-set.js';
import { factOf } from './fact-store.js';
import { SCAN_LIMIT } from './hash-index.js';
import type { Action } from './verdicts.js';

const NO_FACTS: readonly Fact[] = [];

interface Match extends Ranked, Action {
  reason: string;
}

/** An empty list that is pushed to makes room for many, and most of these hold one. */
function withAdded<T>(items: T[] | undefined, item: T): T[] {
  if (items === undefined) return [item];
  items.push(item);
  return items;
}

function sortForFiring(matches: Match[], runOrder: readonly number[]): void {
  const placeOf = ({ rule }: Match): number => runOrder.indexOf(rule.agenda);
  matches.sort((a, b) => placeOf(a) - placeOf(b) || (firesBefore(a, b) ? -1 : 1));
}

class FewFacts implements Facts, MatchListener {
  /** Keeps its hidden class alive, for the reason that `specimens.ts` gives. */
  static readonly specimen = new FewFacts();

  isUnsure = false;
  private facts: Fact[] | undefined = undefined;
  private matches: Match[] | undefined = undefined;
  /** By template, since the last fact came. Only a join asks. */
  private tables: (readonly Fact[] | undefined)[] | undefined = undefined;

  factsOf(template: Template): readonly Fact[] {
    this.tables ??= [];
    const table = this.tables[template.index] ?? (this.facts ?? NO_FACTS).filter((fact) => fact.template === template);
    this.tables[template.index] = table;
    return table;
  }

  view<V extends View>(): V {
    throw new Error('so few facts are scanned, and need no index');
  }

  matched(run: Run, rule: Rule, facts: Fact[]): void {
    run.spend(ACTIVATION_COST);
    // A match is found when its newest fact comes.
    this.matches = withAdded(this.matches, { rule, facts, newest: this.facts?.length ?? 0, reason: '', firedAt: 0 });
  }

  unsure(): void {
    this.isUnsure = true;
  }

  private has({ template, values }: Fact): boolean {
    return (
      this.facts?.some((other) => other.template === template && areEqual(template, other.values, values)) === true
    );
  }

  /** False if it takes a working memory: for a repeat, a doubt, or a rule that does more than answer. */
  add(run: Run, { triggers, calendar }: Program, fact: Fact): boolean {
    const { template, values } = fact;
    if (template.time !== undefined || template.windows.length > 0 || (this.facts && this.has(fact))) return false;
    this.facts = withAdded(this.facts, fact);
    this.tables = undefined;

    const index = indexFor(triggers[template.index] as Triggers, values);
    const positions = index.candidates(values);
    run.spend(positions.length);
    for (const position of positions) {
      const trigger = index.items[position] as Trigger;
      const { rule } = trigger;
      if (!trigger.onlyAnswers) return false;
      if (calendar && !isInForce(rule, run.now)) continue;
      try {
        if (trigger.isLone && index.proves(position)) this.matched(run, rule, [fact]);
        else trigger.match(run, this, this, fact);
      } catch (error) {
        throw placed(error, `matching rule ${rule.name}`);
      }
    }
    return !this.isUnsure && (this.matches?.length ?? 0) <= run.limits.firings;
  }

  fire(run: Run, { runOrder }: Program): Action[] {
    const { matches = [] } = this;
    if (matches.length > 1) sortForFiring(matches, runOrder);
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
  const memory = new FewFacts();
  const { work } = run;
  for (let index = 0; index < facts.length; index++) {
    if (memory.add(run, program, factOf(facts[index] as NewFact, index + 1, run.now))) continue;
    run.work = work;
    return undefined;
  }
  return memory.fire(run, program);
}
