// Writes the code for `not`, `exists` and aggregates, which look at other facts than those of the match.
import type { Value } from '../../expression/feel/runtime/values.js';
import { compileExpression, FunctionWriter } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import {
  and,
  call,
  choose,
  conjunctsOf,
  type Expr,
  list,
  readsClock,
  sharing,
  TRUE,
  type Variable,
  variablesOf,
} from '../../expression/tree.js';
import { ANY } from '../../expression/types.js';
import { Accumulator, type Contribution, Groups, groupKey } from '../engine/aggregates.js';
import {
  type AggregateKind,
  type Fact,
  type Facts,
  isAggregate,
  type Judge,
  type Pattern,
  type Query,
  type ViewPlan,
} from '../program.js';
import { planJoin } from './join-plan.js';
import { bindMatch, writeCandidates, writeChecks, writeQuietly, writeVerdict } from './matcher.js';

const GROUP_KEY = { apply: groupKey };

const NOTE_UNSURE = 'memory.isUnsure = true;';

/** Opens a loop over the query's facts, and returns the name of the current one. `isLoose`: over all that might fit. */
function openLoop(writer: FunctionWriter, query: Query, isLoose = false): string {
  const { steps, lastChecks } = planJoin([query], query.conditions, 0);
  const [step, fact] = [steps[0] as (typeof steps)[number], writer.freshName()];
  const candidates = writeCandidates(writer, step, writer.hold(`memory.factsOf(${writer.constant(query.template)})`));
  writer.line(`for (const ${fact} of ${candidates}) {`);
  writer.line('if (--run.work < run.pauseAt) run.pause(1);');
  writer.line(`if (${fact}.retracted) continue;`);
  writer.bind(query.row, writer.hold(`${fact}.values`));
  const known = writeChecks(writer, step.checks, 'continue');
  if (!isLoose) writeVerdict(writer, writeChecks(writer, lastChecks, 'continue', { known, mayFail: true }), 'continue');
  return fact;
}

/** Whether it is a plain function of one fact, which can be worked out once, when the fact arrives. */
function isOwn(expr: Expr, row: Variable): boolean {
  return [...variablesOf(expr)].every((variable) => variable === row) && !readsClock(expr);
}

/** The view that keeps the aggregate up, and what picks a group from it; unless a condition ties facts to the match otherwise. */
function groupsFor(
  { template, row, conditions, of = TRUE }: Query,
  kind: AggregateKind,
): [ViewPlan<Groups>, key: Expr] | undefined {
  const filters: Expr[] = [];
  const keys: [own: Expr, outer: Expr][] = [];
  for (const part of conditions.flatMap(conjunctsOf)) {
    const sides: [Expr, Expr][] =
      part.kind === 'compare' && part.operator === '='
        ? [
            [part.left, part.right],
            [part.right, part.left],
          ]
        : [];
    const key = sides.find(([own, outer]) => isOwn(own, row) && !variablesOf(outer).has(row));
    if (isOwn(part, row)) filters.push(part);
    else if (key) keys.push(key);
    else return undefined;
  }
  if (!isOwn(of, row)) return undefined;
  const [ownKey, outerKey] = [0, 1].map((side) =>
    call(
      GROUP_KEY,
      keys.map((key) => key[side] as Expr),
      ANY,
    ),
  ) as [Expr, Expr];
  const contribution = compileExpression<ReturnType<Contribution>>(
    [row],
    sharing(and(filters), (fits) => choose(fits, list([ownKey, of]), fits, ANY)),
  );
  return [{ template, create: () => new Groups(kind, contribution) }, outerKey];
}

function writeAggregate(writer: FunctionWriter, query: Query, kind: AggregateKind): string {
  const [plan, key] = groupsFor(query, kind) ?? [];
  if (plan && key)
    return writer.hold(
      `memory.view(${writer.constant(plan)}).result(run, memory, ${writeQuietly(writer, key, NOTE_UNSURE)})`,
    );
  const accumulator = writer.hold(`new ${writer.constant(Accumulator)}(${writer.constant(kind)})`);
  const fact = openLoop(writer, query);
  writer.line(`${accumulator}.change(run, ${fact}.id, ${writeQuietly(writer, query.of ?? TRUE, NOTE_UNSURE)}, 1);`);
  writer.line('run.spend(4); }');
  return writer.hold(`${accumulator}.result(run, memory)`);
}

function writeQuery(writer: FunctionWriter, query: Query): void {
  const { asks } = query;
  if (isAggregate(asks)) {
    writer.line(`results.push(${writeAggregate(writer, query, asks)});`);
    return;
  }
  const found = writer.freshName();
  writer.line(`let ${found} = false;`);
  openLoop(writer, query);
  writer.line(`${found} = true; break; }`);
  writer.line(`if (${found} === ${asks === 'not'}) return undefined;`);
}

/** A condition that `isOnce` is judged when the match is made, and not again while it stands. */
export function compileJudge(
  patterns: readonly Pattern[],
  parts: readonly (Query | Expr)[],
  isOnce: (condition: Expr) => boolean,
): Judge {
  const writer = new FunctionWriter();
  bindMatch(writer, patterns);
  const hasResults = parts.some((part) => 'asks' in part && isAggregate(part.asks));
  writer.line(`const results = ${hasResults ? '[]' : writer.constant([])};`);
  for (const part of parts) {
    if (!('kind' in part)) writeQuery(writer, part);
    else {
      writer.line(`if (${isOnce(part) ? '!isStanding' : 'true'}) {`);
      writeVerdict(writer, writeChecks(writer, [part], 'return undefined'), 'return undefined');
      writer.line('}');
    }
  }
  writer.line('return results;');
  return writer.finish(['memory', 'facts', 'isStanding']);
}

type Finder = (run: Run, memory: Facts, facts: readonly Fact[], results: readonly Value[], most: number) => Fact[][];

export function compileWitnesses(patterns: readonly Pattern[], queries: readonly Query[], isLoose = false): Finder {
  const writer = new FunctionWriter();
  bindMatch(writer, patterns);
  const lists = queries.map((query) => {
    const found = writer.hold('[]');
    const fact = openLoop(writer, query, isLoose);
    writer.line(`if (${found}.push(${fact}) >= most) break; }`);
    return found;
  });
  writer.line(`return [${lists.join()}];`);
  return writer.finish(['memory', 'facts', 'results', 'most']);
}
