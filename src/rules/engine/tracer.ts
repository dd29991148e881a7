// Notes each firing for `explain`.

import type { Json, JsonObject } from '../../common/json.js';
import { Context, type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { type Fact, factsIn } from '../program.js';
import { dataOf, originOf } from '../template.js';
import type { Activation } from './activation.js';
import { originalOf, sizeOf } from './fact-store.js';
import type { WorkingMemory } from './memory.js';
import type { Outputs } from './outputs.js';

export interface TracedFact {
  template: string;
  data: JsonObject;
  /** For a logical fact: the matches that hold it up. */
  derived_by?: { rule: string; matched: TracedFact[] }[];
}

export interface Firing {
  rule: string;
  action: string | null;
  reason: string | null;
  matched: TracedFact[];
  asserted: TracedFact[];
  retracted?: TracedFact[];
  aggregates?: Record<string, Json>;
  outputs?: JsonObject;
  /** Some of the facts that its `any`, `exists` and aggregates found. */
  behind?: TracedFact[];
  /** It fired in an earlier evaluation, and counts because it still matches. */
  standing?: boolean;
}

const TRACED_FACT_COST = 8;
const DEEPEST = 3;
const MOST_SUPPORTS = 3;
const MOST_BEHIND = 20;

export class Tracer {
  readonly firings: Firing[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: WorkingMemory,
  ) {}

  describe(given: Fact, depth = 0): TracedFact {
    const fact = originalOf(given);
    this.run.spend(TRACED_FACT_COST);
    this.run.spendOnText(sizeOf(fact));
    const traced: TracedFact = { template: originOf(fact.template).name, data: dataOf(fact) };
    for (const { rule, facts } of fact.isDerived && depth < DEEPEST
      ? (this.memory.agenda.standing?.supportersOf(fact) ?? [])
      : []) {
      traced.derived_by ??= [];
      if (
        traced.derived_by.push({ rule: rule.name, matched: facts.map((other) => this.describe(other, depth + 1)) }) ===
        MOST_SUPPORTS
      )
        break;
    }
    return traced;
  }

  note(match: Activation, results: readonly Value[], outputs?: Outputs): Firing {
    const { rule, facts, reason } = match;
    const { run, memory } = this;
    const matched = facts.map((fact) => this.describe(fact));
    const firing: Firing = {
      rule: rule.name,
      action: rule.action ?? null,
      reason: rule.action ? reason : null,
      matched,
      asserted: [],
    };
    if (results.length > 0)
      firing.aggregates = Object.fromEntries(
        rule.resultNames.map((name, index) => [name, valueToJson(run, results[index] ?? null)]),
      );
    if (rule.outputs && outputs)
      firing.outputs = valueToJson(
        run,
        new Context([...rule.outputs.types.keys()], outputs.valuesOf(match)),
      ) as JsonObject;
    const behind = rule.witnesses(run, memory, facts, MOST_BEHIND).flat();
    if (rule.grounds)
      behind.push(...[...new Set(factsIn(rule.grounds(run, memory, facts, MOST_BEHIND)))].slice(0, MOST_BEHIND));
    if (behind.length > 0) firing.behind = behind.map((fact) => this.describe(fact));
    this.firings.push(firing);
    return firing;
  }
}
