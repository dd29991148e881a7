// Facts that meet each rule, and that lie on each side of its boundaries.
import type { Run } from '../../expression/run.js';
import { and } from '../../expression/tree.js';
import type { Program } from '../../rules/program.js';
import type { SlotValue } from '../../rules/template.js';
import { unlessTooHard } from '../solver/diagram.js';
import { LOWEST } from '../solver/line.js';
import { conditionsOf, factsOf, RuleSolver } from '../solver/rule-solver.js';
import { edgesOf, whereItMatters } from './edges.js';
import type { Suggestion } from './models.js';

export function* suggestForRules(
  run: Run,
  program: Program,
  unreached: ReadonlySet<string>,
  steps: number,
): Generator<Suggestion> {
  const solver = new RuleSolver(run, { steps, knowsClock: true });
  for (const rule of program.rules.values()) {
    solver.placesOf(rule);
    const region = unlessTooHard(() => solver.region(and(conditionsOf(rule))));
    if (region === undefined) continue;
    const questionFor = (changes: readonly (readonly [number, unknown])[]): Suggestion['question'] => ({
      facts: factsOf(solver, [rule], new Map(changes as [number, SlotValue][])),
    });
    const inside = unreached.has(rule.name) ? unlessTooHard(() => solver.witnessIn(region)) : undefined;
    if (inside) yield { name: `no test reaches the rule ${rule.name}`, question: questionFor(inside.changes) };
    for (const edge of edgesOf(region)) {
      const [axis, , above] = edge;
      const { source } = axis.term;
      const rest =
        source !== undefined && axis.isOrdered
          ? unlessTooHard(() => solver.witnessIn(whereItMatters(solver.diagrams, region, edge)))
          : undefined;
      if (rest === undefined || source === undefined) continue;
      for (const position of [
        axis.line.nearest([LOWEST, above], above),
        axis.line.nearest([above, Number.POSITIVE_INFINITY], LOWEST),
      ]) {
        const value = axis.valueAt(position);
        yield {
          name: `at a boundary of ${rule.name}: ${value}`,
          question: questionFor([...rest.changes, [source, value]]),
        };
      }
    }
  }
}
