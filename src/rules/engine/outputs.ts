// The values that the matches of one evaluation give, and the outputs that they come to.
import { getOrAdd } from '../../common/collections.js';
import { placed } from '../../common/errors.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import { LIBRARY } from '../../expression/feel/library/index.js';
import { setKey, type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Facts, Output, Rule } from '../program.js';
import type { Activation } from './activation.js';
import { originalOf } from './fact-store.js';

const MATCH_COST = 8;

function combined(run: Run, { name, how }: Output, given: readonly (readonly [Rule, Value])[]): Value | undefined {
  const values = given.map(([, value]) => value);
  if (how === 'list') return values;
  if (how === 'first' || how === 'last') return values.at(how === 'first' ? 0 : -1);
  for (const [rule, value] of given)
    if (value === null) run.warn(`${rule.name} gave null for ${quote(name)}, which is left out of the ${how}`);
  const filled = values.filter((value) => value !== null);
  const apply = LIBRARY.get(how)?.[0]?.native.apply as (run: Run, items: Value[]) => Value;
  return filled.length > 0 ? apply(run, filled) : how === 'sum' ? 0 : undefined;
}

export class Outputs {
  /** In firing order. Under a policy, the evaluation sets them to the matches that count. */
  counted: Activation[] = [];
  /** Worked out when each fired, since its facts may be gone by the end. */
  private readonly values = new Map<Activation, readonly Value[]>();
  private readonly earlierForms = new Map<Fact, readonly [Fact, modifiedBy: Rule]>();

  constructor(
    private readonly run: Run,
    private readonly memory: Facts,
  ) {}

  fired(match: Activation, results: readonly Value[]): void {
    this.values.set(match, match.rule.outputs?.compute(this.run, this.memory, match.facts, results) ?? []);
    this.counted.push(match);
  }

  modified(old: Fact, fact: Fact, by: Rule): void {
    this.earlierForms.set(fact, [old, by]);
  }

  /** A match that fired earlier gives what it would give now. */
  valuesOf(match: Activation): readonly Value[] {
    const { run, memory } = this;
    const { rule, facts } = match;
    return getOrAdd(this.values, match, () => {
      try {
        const results = rule.resultNames.length === 0 ? [] : rule.judge?.(run, memory, facts, true);
        return (results && rule.outputs?.compute(run, memory, facts, results)) ?? [];
      } catch (error) {
        throw placed(error, `firing rule ${rule.name}`);
      }
    });
  }

  /** A fact that another rule has modified is still the same line of an order, and must not be counted twice. */
  private subjectOf({ rule, facts }: Activation): string {
    const ids = facts.map((given) => {
      let fact = originalOf(given);
      for (let step = this.earlierForms.get(fact); step && step[1] !== rule; step = this.earlierForms.get(fact)) {
        this.run.spend(1);
        // A modify can give back a fact that was there before.
        if (step[0].id >= fact.id) break;
        [fact] = step;
      }
      return fact.id;
    });
    return `${rule.order} ${ids}`;
  }

  combine(outputs: readonly Output[]): JsonObject {
    const { run, counted } = this;
    run.spend(counted.length * MATCH_COST);
    const subjects = counted.map((match) => this.subjectOf(match));
    const latest = new Map(subjects.map((subject, position) => [subject, position]));
    const given = new Map<string, [Rule, Value][]>();
    for (const [position, match] of counted.entries()) {
      if (latest.get(subjects[position] as string) !== position) continue;
      const names = [...(match.rule.outputs?.types.keys() ?? [])];
      for (const [index, value] of this.valuesOf(match).entries())
        getOrAdd(given, names[index] as string, () => []).push([match.rule, value]);
    }
    const json: JsonObject = {};
    for (const output of outputs) {
      const value = combined(run, output, given.get(output.name) ?? []);
      if (value !== undefined) setKey(json, output.name, valueToJson(run, value));
    }
    return json;
  }
}
