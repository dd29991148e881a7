// A decision table, as one of our tables.

import { getOrAdd } from '../common/collections.js';
import { DEFAULT_LIMITS } from '../common/limits.js';
import { quote } from '../common/names.js';
import { mapInSteps, type Steps } from '../common/steps.js';
import { contextOf } from '../expression/feel/lower/collections.js';
import type { Names } from '../expression/feel/lower/context.js';
import { simpleLiteral } from '../expression/feel/lower/expression.js';
import type { Value } from '../expression/feel/runtime/values.js';
import { Run } from '../expression/run.js';
import { and, call, choose, type Expr, FALSE, NOTHING, noted, readsClock, sharing } from '../expression/tree.js';
import { ANY, unifyAll } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import type { Cell, Choice } from '../model/model.js';
import { defineTable, resultOf } from '../model/table/define.js';
import { Row } from '../model/table/lookup.js';
import { Slots } from '../model/table/slots.js';
import { formulaOf, isClosed, type Logic, logicOf, mapped, type Scope } from './assembly.js';
import { Column } from './columns.js';
import { checkLanguage, childNamed, childrenNamed, descriptionOf, nameOf, sourceOf } from './elements.js';
import {
  byRank,
  isRanked,
  type Outcome,
  ownPolicyFor,
  type Ranking,
  RESULT,
  readPolicy,
  tableValueOf,
} from './hit-policies.js';
import { rankingOf } from './ranking.js';
import { BUILT_IN_TYPES } from './types.js';

interface Rule {
  readonly row: Row;
  readonly result: Expr;
  readonly title: string | undefined;
  /** In words. */
  readonly conditions: string;
  readonly outputs: string;
}

/** A rule sees only its table's slots, so each name that it reads gets one. */
function throughSlots(outer: Names, slots: Slots): Names {
  const held = new Map<string, Expr>();
  const hold = (name: string, value: Expr | undefined): Expr | undefined =>
    value === undefined || value.kind === 'literal' ? value : getOrAdd(held, name, () => slots.add(value));
  return {
    find: (name) => hold(name, outer.find(name)),
    free: (name) => hold(name, outer.free?.(name)),
    all: () => outer.all(),
    isLocal: (name) => outer.isLocal?.(name) === true,
  };
}

/** Camunda 7 makes a constant fit its column: `"5"` under `integer` is 5, and 7 under `string` is "7". */
function asCamundaConverts(result: Expr, output: XmlElement | undefined): Expr {
  const value = result.kind === 'literal' ? result.value : undefined;
  const kind = BUILT_IN_TYPES.get(nameOf(output, 'typeRef'))?.type.kind;
  if (kind === 'string' && (typeof value === 'number' || typeof value === 'boolean'))
    return simpleLiteral(String(value));
  if (kind === 'boolean' && (value === 'true' || value === 'false')) return simpleLiteral(value === 'true');
  return kind === 'number' && typeof value === 'string' && /^-?\d{1,9}(\.\d{1,6})?$/.test(value)
    ? simpleLiteral(Number(value))
    : result;
}

function titleOf(rule: XmlElement): string | undefined {
  const notes = childrenNamed(rule, 'annotationEntry').map((entry) => sourceOf(entry).text);
  return descriptionOf(rule) ?? notes.find(Boolean);
}

function* readRules(
  scope: Scope,
  table: XmlElement,
  slots: Slots,
  keys: readonly string[] | undefined,
): Steps<[Column[], Rule[]]> {
  const { diagnostics, survey } = scope.assembly;
  const inputs = childrenNamed(table, 'input');
  const written = yield* mapInSteps(childrenNamed(table, 'rule'), (element, index) => {
    const [tests, results] = [childrenNamed(element, 'inputEntry'), childrenNamed(element, 'outputEntry')];
    if (tests.length === inputs.length && results.length === (keys?.length ?? 1))
      return [{ element, number: index + 1, tests, sources: tests.map(sourceOf), results }];
    const counts = `${tests.length} input and ${results.length} output entries, where the table has ${inputs.length} and ${keys?.length ?? 1}`;
    return diagnostics.error(element, 'invalid_value', `rule ${index + 1} of ${quote(scope.path)} has ${counts}`) ?? [];
  });
  const whole = written.flat();
  const inRules = { ...scope, names: throughSlots(scope.names, slots) };
  const columns = yield* mapInSteps(inputs, (input, index) => {
    const cells = whole.flatMap(({ sources }) => sources[index] ?? []);
    return new Column(scope, inRules, input, cells, slots);
  });
  const known = new Map<string, Expr>();
  const outputs = childrenNamed(table, 'output');
  const rules = yield* mapInSteps(whole, ({ element, number, tests, sources, results }): Rule => {
    const cells = sources.map((source, index) => columns[index]?.testOf(tests[index] as XmlElement, source));
    const texts = results.map(sourceOf);
    const values = texts.map((source, index) => {
      if (!checkLanguage(results[index] as XmlElement, 'expressionLanguage', diagnostics)) return NOTHING;
      if (source.text === '-' || (survey && /^[\d.]+$/.test(source.text))) return NOTHING;
      const value = getOrAdd(known, source.text, () => formulaOf(inRules, source).expr);
      return scope.file.platform === 7 ? asCamundaConverts(value, outputs[index]) : value;
    });
    const result = keys ? contextOf(keys, values) : (values[0] as Expr);
    // A fraction's residue is kept only by code that computes it.
    const row = result.notes ? contextOf([RESULT], [result]) : resultOf([RESULT], [result]);
    return {
      row: new Row(
        element.line,
        cells.flatMap((test) => test ?? []),
        row,
        slots,
        number,
      ),
      result,
      title: titleOf(element),
      conditions: sources
        .flatMap(({ text }, index) => (cells[index] ? `${columns[index]?.name} is ${text}` : []))
        .join(' and '),
      outputs: texts.map(({ text }, index) => `${keys ? `${keys[index]} ` : ''}${text || 'null'}`).join(', '),
    };
  });
  return [columns, rules];
}

/** Undefined if a result is not known beforehand. */
function inRankOrder(rules: readonly Rule[], ranking: Ranking): Rule[] | undefined {
  const ranks = new Map<Rule, number[]>();
  for (const rule of rules) {
    if (rule.result.kind !== 'literal') return undefined;
    ranks.set(rule, ranking(new Run(0, DEFAULT_LIMITS), rule.result.value as Value));
  }
  return rules.toSorted((a, b) => byRank(ranks.get(a) ?? [], ranks.get(b) ?? []));
}

function fallbackOf(
  scope: Scope,
  outputs: readonly XmlElement[],
  keys: readonly string[] | undefined,
): Expr | undefined {
  const sources = outputs.map((output) => sourceOf(childNamed(output, 'defaultOutputEntry') ?? output));
  if (sources.every(({ text }) => text === '')) return undefined;
  const values = sources.map((source) => formulaOf(scope, source).expr);
  return keys ? contextOf(keys, values) : values[0];
}

/** Inside a function or a loop, what the table reads is not in the model's cells. It is given cells of its own. */
function takeArguments({ definitions }: Slots): Expr[] {
  const args = [...definitions];
  for (const [index, { type }] of args.entries()) definitions[index] = { kind: 'cell', index, type };
  return args;
}

function choiceOf(
  scope: Scope,
  own: Choice,
  rules: readonly Rule[],
  { policy, fallback }: Outcome,
  expected: Expr,
): Choice {
  const labels = new Map(rules.map((rule) => [rule.row.place, rule]));
  const labelled = (branch: Choice['branches'][number]): typeof branch => {
    const rule = labels.get(branch.place ?? '');
    return { ...branch, title: rule?.title, result: rule?.result, ...(policy === 'ANY' && { group: rule?.outputs }) };
  };
  const mayHaveNone = fallback !== undefined || ['COLLECT', 'RULE ORDER', 'OUTPUT ORDER', 'COUNT'].includes(policy);
  return {
    ...own,
    mode: policy === 'ANY' ? 'unique' : own.mode,
    isShared: scope.isShared,
    expected: mayHaveNone ? FALSE : expected,
    branches: own.branches.map(labelled),
    passing: (frame) => own.passing?.(frame).map(labelled) ?? [],
  };
}

export function* readTable(scope: Scope, table: XmlElement): Steps<Logic> {
  const { diagnostics } = scope.assembly;
  const outputs = childrenNamed(table, 'output');
  const keys = outputs.length > 1 ? outputs.map((output) => nameOf(output) || nameOf(output, 'label')) : undefined;
  if (outputs.length === 0 || (keys && new Set([...keys, '']).size <= keys.length)) {
    const message = `the table of ${quote(scope.path)} needs an output, and several need a name each`;
    return logicOf(scope, '', diagnostics.error(table, 'invalid_value', message) ?? NOTHING);
  }
  const policy = readPolicy(table, diagnostics);
  const slots = new Slots();
  const [columns, written] = yield* readRules(scope, table, slots, keys);
  const ranking = isRanked(policy) ? rankingOf(scope, table, outputs) : undefined;
  const sorted = ranking && inRankOrder(written, ranking);
  const rules = sorted ?? written;
  const fallback = fallbackOf(scope, outputs, keys);
  const type = unifyAll(rules.map(({ result }) => result.type));
  const outcome: Outcome = {
    policy,
    type,
    keys,
    ranking: sorted ? undefined : ranking,
    fallback,
    dropsNulls: scope.file.platform === 7,
  };
  const isOpen = ![...slots.definitions, fallback ?? NOTHING].every(isClosed);
  const reads = isOpen ? takeArguments(slots) : slots.definitions;
  const usesClock = [...reads, ...rules.flatMap(({ row }) => [...row.tests, row.result])].some(readsClock);
  const defined = yield* defineTable(scope.path, {
    file: table.file,
    headerLine: table.line,
    policy: ownPolicyFor(outcome),
    fields: new Map([[RESULT, type]]),
    slots,
    rows: rules.map(({ row }) => row),
    textOf(position) {
      const { conditions, outputs: results } = rules[position] as Rule;
      return `${conditions ? `when ${conditions}` : 'always'}: ${results}`;
    },
    readsClock: usesClock,
  });

  const doubts = columns.flatMap((column) => column.doubts);
  const finished = (row: Expr): Expr => {
    const value = columns
      .flatMap(({ guards }) => guards)
      .reduceRight(
        (inner, { condition, otherwise }) => choose(condition, inner, otherwise, inner.type),
        tableValueOf(outcome, row),
      );
    return doubts.length === 0 ? value : noted(value, { doubts });
  };
  const text = `${scope.name} is given by a table of ${rules.length} rules, with the hit policy ${policy}`;
  if (isOpen) {
    const apply = (run: Run, ...cells: Cell[]): Cell =>
      defined.computation?.(run, { run, cells, compute: () => null }) ?? null;
    const row = call({ apply, needsRun: true, mayFail: true, readsClock: usesClock }, reads, ANY);
    return { ...logicOf(scope, 'a table', sharing(row, finished)), text };
  }
  const expected = and(columns.flatMap((column) => column.expected));
  const choice = (): Choice => choiceOf(scope, defined.choice?.() as Choice, rules, outcome, expected);
  return mapped({ ...defined, text, reads, choice }, finished);
}
