// Says whether a null or a warning could have decided that some facts match a rule, or that they do not.
//
// The matcher and the judge only notice that they met one. This is the slow, careful look that follows.
import { once } from '../../common/collections.js';
import { quote } from '../../common/names.js';
import type { Run } from '../../expression/run.js';
import { conjunctsOf, contains, type Expr, TRUE } from '../../expression/tree.js';
import { Accumulator } from '../engine/aggregates.js';
import {
  type Clause,
  type Fact,
  type Facts,
  isAggregate,
  type Query,
  queriesOf,
  RESULTS,
  type Rule,
} from '../program.js';
import { originOf } from '../template.js';
import { Probe, type Subject } from './null-causes.js';
import { compileWitnesses } from './queries.js';
import { patternsOf } from './triggers.js';

/** Whether some conditions hold, and why that may be wrong. False with no doubts is plainly false. */
interface Finding {
  readonly holds: boolean;
  readonly doubts: readonly string[];
}

const PLAINLY_FALSE: Finding = { holds: false, doubts: [] };
const MOST_DOUBTS = 5;

function both(a: Finding, next: () => Finding): Finding {
  const b = a === PLAINLY_FALSE ? a : next();
  return b === PLAINLY_FALSE ? b : { holds: a.holds && b.holds, doubts: [...a.doubts, ...b.doubts] };
}

/** The parts of a CLIPS comparison may hand values on to each other, so they stay together. */
function partsOf(condition: Expr): Expr[] {
  return contains(condition, ({ kind }) => kind === 'assign') ? [condition] : conjunctsOf(condition);
}

class Examination {
  /** The aggregates that may be wrong, by their place. */
  private readonly shaky = new Set<number>();
  /** Of the clause in hand. */
  text = '';

  constructor(
    private readonly run: Run,
    private readonly memory: Facts,
    private readonly probe: Probe,
  ) {}

  /** For an expression that is null. */
  private explained(expr: Expr, warnings: readonly string[], effect: string): string[] {
    const causes = this.probe.blame(expr);
    const named = causes.length + warnings.length > 0 ? causes : [`a value is null in ${quote(this.text)}`];
    return [...named.map((cause) => `${cause}, so ${effect}`), ...warnings];
  }

  private condition(part: Expr, effect: string): Finding {
    const { value, warnings } = this.probe.outcomeOf(part);
    if (value === null) return { holds: false, doubts: this.explained(part, warnings, effect) };
    const isShaky = contains(
      part,
      (read) => read.kind === 'slot' && read.row === RESULTS && this.shaky.has(read.index),
    );
    return value === true || value === undefined || warnings.length > 0 || isShaky
      ? { holds: value === true, doubts: warnings }
      : PLAINLY_FALSE;
  }

  conditions(conditions: readonly Expr[], effect: string): Finding {
    let finding: Finding = { holds: true, doubts: [] };
    for (const part of conditions.flatMap(partsOf)) finding = both(finding, () => this.condition(part, effect));
    return finding;
  }

  query({ asks, conditions, of = TRUE, template }: Query, place: number, candidates: readonly Fact[]): Finding {
    const { run, probe } = this;
    const { name } = originOf(template);
    const effect = isAggregate(asks)
      ? `the aggregate ${asks} left out a fact`
      : `"${asks}" passed over a fact of "${name}"`;
    const accumulator = isAggregate(asks) ? new Accumulator(asks) : undefined;
    const doubts = new Set<string>();
    let isFound = false;
    for (const { id, values } of candidates) {
      probe.rows[place] = values;
      const { holds, doubts: found } = this.conditions(conditions, effect);
      if (holds && found.length === 0 && !accumulator) return asks === 'not' ? PLAINLY_FALSE : { holds, doubts: [] };
      for (const doubt of found) doubts.add(doubt);
      isFound ||= holds;
      if (!holds || !accumulator) continue;
      const { value = null, warnings } = probe.outcomeOf(of);
      for (const doubt of value === null && asks !== 'list' ? this.explained(of, warnings, effect) : warnings)
        doubts.add(doubt);
      accumulator.change(run, id, value, 1);
    }
    if (accumulator) {
      if (doubts.size > 0) this.shaky.add(probe.results.length);
      probe.results.push(accumulator.result(run, this.memory));
    }
    const holds = asks === 'exists' ? isFound : asks !== 'not' || !isFound;
    return holds || doubts.size > 0 ? { holds, doubts: [...doubts] } : PLAINLY_FALSE;
  }
}

export function examinerOf(
  name: string,
  clauses: readonly Clause[],
  { resultNames, uses }: Pick<Subject, 'resultNames' | 'uses'>,
): Rule['examine'] {
  const prepared = once(() => {
    const [patterns, queries] = [patternsOf(clauses), queriesOf(clauses)];
    const subject: Subject = { patterns: [...patterns, ...queries], resultNames, uses, code: new Map() };
    return { subject, finders: new Map(queries.map((query) => [query, compileWitnesses(patterns, [query], true)])) };
  });
  return (run, memory, facts) => {
    const { subject, finders } = prepared();
    const probe = new Probe(run, memory, subject);
    probe.rows.push(...facts.map(({ values }) => values));
    const examination = new Examination(run, memory, probe);
    const examined = (clause: Clause): Finding => {
      examination.text = clause.text;
      if (clause.kind === 'pattern') return { holds: true, doubts: [] };
      if (clause.kind === 'condition') return examination.conditions([clause.expr], 'the rule did not match');
      const [candidates = []] = finders.get(clause.query)?.(run, memory, facts, probe.results, Infinity) ?? [];
      return examination.query(clause.query, subject.patterns.indexOf(clause.query), candidates);
    };
    let finding: Finding = { holds: true, doubts: [] };
    for (const clause of clauses) finding = both(finding, () => examined(clause));
    return [...new Set(finding.doubts)].slice(0, MOST_DOUBTS).map((doubt) => `rule ${name}: ${doubt}`);
  };
}
