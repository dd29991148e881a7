// Writes the code for `any`, `not`, `exists` and aggregates, which look at other facts than those of the match.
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
  type Branch,
  type Clause,
  type Fact,
  type Facts,
  type Grounds,
  type Group,
  isAggregate,
  type Judge,
  type Pattern,
  type Query,
  type ViewPlan,
} from '../program.js';
import { planJoin } from './join-plan.js';
import { bindMatch, writeCandidates, writeChecks, writeQuietly, writeVerdict } from './matcher.js';

export type Part = Query | Group | Expr;

export function partsOf(clauses: readonly Clause[]): Part[] {
  return clauses.flatMap((clause): Part[] => {
    if (clause.kind === 'condition') return conjunctsOf(clause.expr);
    return clause.kind === 'pattern' ? [] : [clause.kind === 'query' ? clause.query : clause.group];
  });
}

const hasAggregates = (parts: readonly Part[]): boolean =>
  parts.some((part) => 'asks' in part && isAggregate(part.asks));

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

function writeQuery(writer: FunctionWriter, query: Query, onFailure: string): void {
  const { asks } = query;
  if (isAggregate(asks)) {
    writer.line(`results.push(${writeAggregate(writer, query, asks)});`);
    return;
  }
  const found = writer.freshName();
  writer.line(`let ${found} = false;`);
  openLoop(writer, query);
  writer.line(`${found} = true; break; }`);
  writer.line(`if (${found} === ${asks === 'not'}) ${onFailure};`);
}

/** Runs what `onHolding` writes once for each way in which the branch holds, given the names of its facts. */
function writeBranch(
  writer: FunctionWriter,
  { joins, rest, outerResults }: Branch,
  onHolding: (facts: string[]) => void,
): void {
  writer.line('{');
  const facts = joins.map((join) => openLoop(writer, join));
  const [parts, label] = [partsOf(rest), writer.freshName()];
  const results = hasAggregates(parts) ? writer.hold(`results.slice(0, ${outerResults})`) : undefined;
  writer.line(`${label}: {`);
  if (results) writer.line(`const results = ${results};`);
  for (const part of parts) writePart(writer, part, `break ${label}`);
  onHolding(facts);
  writer.line('}'.repeat(joins.length + 2));
}

function writeGroup(writer: FunctionWriter, { isNegated, branches }: Group, onFailure: string): void {
  const [found, label] = [writer.freshName(), writer.freshName()];
  writer.line(`let ${found} = false;`);
  writer.line(`${label}: {`);
  for (const branch of branches) writeBranch(writer, branch, () => writer.line(`${found} = true; break ${label};`));
  writer.line('}');
  writer.line(`if (${found} === ${isNegated}) ${onFailure};`);
}

function writePart(writer: FunctionWriter, part: Part, onFailure: string): void {
  if ('asks' in part) writeQuery(writer, part, onFailure);
  else if ('branches' in part) writeGroup(writer, part, onFailure);
  else writeVerdict(writer, writeChecks(writer, [part], onFailure), onFailure);
}

/** A condition that `isOnce` is judged when the match is made, and not again while it stands. */
export function compileJudge(
  patterns: readonly Pattern[],
  parts: readonly Part[],
  isOnce: (condition: Expr) => boolean,
): Judge {
  const writer = new FunctionWriter();
  bindMatch(writer, patterns);
  writer.line(`const results = ${hasAggregates(parts) ? '[]' : writer.constant([])};`);
  for (const part of parts) {
    writer.line(`if (${'kind' in part && isOnce(part) ? '!isStanding' : 'true'}) {`);
    writePart(writer, part, 'return undefined');
    writer.line('}');
  }
  writer.line('return results;');
  return writer.finish(['memory', 'facts', 'isStanding']);
}

type Finder<T> = (run: Run, memory: Facts, facts: readonly Fact[], results: readonly Value[], most: number) => T[];

function compileFinder<T>(patterns: readonly Pattern[], write: (writer: FunctionWriter) => string[]): Finder<T> {
  const writer = new FunctionWriter();
  bindMatch(writer, patterns);
  writer.line(`return [${write(writer).join()}];`);
  return writer.finish(['memory', 'facts', 'results', 'most']);
}

function writeWitnesses(writer: FunctionWriter, query: Query, isLoose = false): string {
  const found = writer.hold('[]');
  const fact = openLoop(writer, query, isLoose);
  writer.line(`if (${found}.push(${fact}) >= most) break; }`);
  return found;
}

export function compileWitnesses(
  patterns: readonly Pattern[],
  queries: readonly Query[],
  isLoose = false,
): Finder<Fact[]> {
  return compileFinder(patterns, (writer) => queries.map((query) => writeWitnesses(writer, query, isLoose)));
}

/** For a part that holds. A sum of zeros is the same without them, so it does not rest on them. */
function writeGrounds(writer: FunctionWriter, part: Part): string[] {
  if ('kind' in part || ('asks' in part ? part.asks === 'not' || part.asks === 'sum' : part.isNegated)) return [];
  if ('asks' in part) {
    const found = writeWitnesses(writer, part);
    return [`${found}.length > 0 ? { any: ${found} } : { all: [] }`];
  }
  const [ways, label] = [writer.hold('[]'), writer.freshName()];
  writer.line(`${label}: {`);
  for (const branch of part.branches) {
    writeBranch(writer, branch, (facts) => {
      const all = [...facts, ...partsOf(branch.rest).flatMap((inner) => writeGrounds(writer, inner))];
      writer.line(`if (${ways}.push({ all: [${all.join()}] }) >= most) break ${label};`);
    });
  }
  writer.line('}');
  return [`{ any: ${ways} }`];
}

export function compileGrounds(patterns: readonly Pattern[], groups: readonly Group[]): Finder<Grounds> {
  return compileFinder(patterns, (writer) => groups.flatMap((group) => writeGrounds(writer, group)));
}
