// Says whether a null or a warning could have decided that some facts match a rule, or that they do not.
//
// The matcher and the judge only notice that they met one. This is the slow, careful look that follows.
import { getOrAdd, once } from '../../common/collections.js';
import { quote } from '../../common/names.js';
import type { Run } from '../../expression/run.js';
import { conjunctsOf, contains, type Expr, TRUE } from '../../expression/tree.js';
import { Accumulator } from '../engine/aggregates.js';
import {
  allQueriesOf,
  type Branch,
  type Clause,
  type Fact,
  type Facts,
  type Group,
  isAggregate,
  type Pattern,
  type Query,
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

/** Every fact that might fit the query, given facts for the patterns around it. */
type Candidates = (query: Query, around: readonly Pattern[], facts: readonly Fact[]) => readonly Fact[];

/** The patterns that have facts so far, and what a condition that is null there leads to. */
interface Place {
  readonly patterns: readonly Pattern[];
  readonly facts: readonly Fact[];
  readonly effect: string;
}

/** Whether one of them holds. One that plainly does settles it. */
function either<T>(options: readonly T[], examine: (option: T) => Finding): Finding {
  const doubts = new Set<string>();
  let holds = false;
  for (const option of options) {
    const finding = examine(option);
    if (finding.holds && finding.doubts.length === 0) return finding;
    holds ||= finding.holds;
    for (const doubt of finding.doubts) doubts.add(doubt);
  }
  return holds || doubts.size > 0 ? { holds, doubts: [...doubts] } : PLAINLY_FALSE;
}

class Examination {
  /** The aggregates that may be wrong, by their place. */
  private readonly shaky = new Set<number>();
  /** Of the clause in hand. */
  private text = '';

  constructor(
    private readonly run: Run,
    private readonly memory: Facts,
    private readonly probe: Probe,
    private readonly rows: readonly Pattern[],
    private readonly candidatesOf: Candidates,
  ) {}

  clauses(clauses: readonly Clause[], place: Place): Finding {
    let finding: Finding = { holds: true, doubts: [] };
    for (const clause of clauses) finding = both(finding, () => this.clause(clause, place));
    return finding;
  }

  private clause(clause: Clause, place: Place): Finding {
    this.text = clause.text;
    if (clause.kind === 'pattern') return { holds: true, doubts: [] };
    if (clause.kind === 'condition') return this.conditions([clause.expr], place.effect);
    if (clause.kind === 'group') return this.group(clause.group, place);
    return this.query(clause.query, this.candidatesOf(clause.query, place.patterns, place.facts));
  }

  private group({ isNegated, branches }: Group, place: Place): Finding {
    const effect = isNegated ? 'what "not" rules out was taken not to hold' : place.effect;
    const { holds, doubts } = either(branches, (branch) => this.branch(branch, 0, { ...place, effect }));
    return holds === isNegated && doubts.length === 0 ? PLAINLY_FALSE : { holds: holds !== isNegated, doubts };
  }

  private branch(branch: Branch, step: number, place: Place): Finding {
    const { probe } = this;
    const join = branch.joins[step];
    if (join === undefined) {
      const { text } = this;
      const finding = this.clauses(branch.rest, place);
      this.text = text;
      while (probe.results.length > branch.outerResults) {
        probe.results.pop();
        this.shaky.delete(probe.results.length);
      }
      return finding;
    }
    const patterns = [...place.patterns, join];
    return either(this.candidatesOf(join, place.patterns, place.facts), (fact) => {
      probe.rows[this.rows.indexOf(join)] = fact.values;
      const further = { ...place, patterns, facts: [...place.facts, fact] };
      return both(this.conditions(join.conditions, place.effect), () => this.branch(branch, step + 1, further));
    });
  }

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

  private conditions(conditions: readonly Expr[], effect: string): Finding {
    let finding: Finding = { holds: true, doubts: [] };
    for (const part of conditions.flatMap(partsOf)) finding = both(finding, () => this.condition(part, effect));
    return finding;
  }

  private query(query: Query, candidates: readonly Fact[]): Finding {
    const { run, probe } = this;
    const { asks, conditions, of = TRUE, template } = query;
    const place = this.rows.indexOf(query);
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
      probe.resultNames[probe.results.length] = query.name ?? '';
      probe.results.push(accumulator.result(run, this.memory));
    }
    const holds = asks === 'exists' ? isFound : asks !== 'not' || !isFound;
    return holds || doubts.size > 0 ? { holds, doubts: [...doubts] } : PLAINLY_FALSE;
  }
}

export function examinerOf(name: string, clauses: readonly Clause[], { uses }: Pick<Subject, 'uses'>): Rule['examine'] {
  const prepared = once(() => {
    const patterns = patternsOf(clauses);
    const subject: Subject = { patterns: [...patterns, ...allQueriesOf(clauses)], uses, code: new Map() };
    return { patterns, subject, finders: new Map<Query, ReturnType<typeof compileWitnesses>>() };
  });
  return (run, memory, facts) => {
    const { patterns, subject, finders } = prepared();
    const probe = new Probe(run, memory, subject);
    probe.rows.push(...facts.map(({ values }) => values));
    const candidatesOf: Candidates = (query, around, given) => {
      const find = getOrAdd(finders, query, () => compileWitnesses(around, [query], true));
      return find(run, memory, given, probe.results, Infinity)[0] ?? [];
    };
    const examination = new Examination(run, memory, probe, subject.patterns, candidatesOf);
    const { doubts } = examination.clauses(clauses, { patterns, facts, effect: 'the rule did not match' });
    return [...new Set(doubts)].slice(0, MOST_DOUBTS).map((doubt) => `rule ${name}: ${doubt}`);
  };
}
