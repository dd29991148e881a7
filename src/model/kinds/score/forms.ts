// Reads each form of score.
import type { DocumentNode } from '../../../common/document.js';
import { didYouMean, quote } from '../../../common/names.js';
import type { Fields } from '../../../common/reader.js';
import { BROKEN, type Formula, readFormula } from '../../../expression/feel/index.js';
import { listOf } from '../../../expression/feel/lower/collections.js';
import { checkEnum } from '../../../expression/feel/lower/operators.js';
import { shown, textOf, type Value } from '../../../expression/feel/runtime/values.js';
import type { Run } from '../../../expression/run.js';
import { call, compare, type Expr, firstArm, literal, NOTHING } from '../../../expression/tree.js';
import { isText, NUMBER, STRING } from '../../../expression/types.js';
import { oneLine, type ValueScope } from '../kind.js';
import { METHODS, type Method } from './aggregates.js';
import { aggregate } from './combine.js';
import { counting, exponential, interpolation } from './leaves.js';
import { numberAt, readList, readNumber, readNumbers, tie } from './parameters.js';
import { surface } from './surface.js';

export interface Score {
  readonly score: Expr;
  /** What it is a score of. */
  readonly of: readonly Formula[];
  readonly how: string;
  readonly weights?: Expr;
  /** For a leaf of one number: its function, and the stretch of it to draw. */
  readonly curve?: { readonly prepared: Expr; readonly marks: Expr };
}

export interface Form {
  readonly keys: readonly string[];
  readonly required: readonly string[];
  read(scope: ValueScope, fields: Fields, subject: DocumentNode): Score;
}

const readPoints = (scope: ValueScope, node: DocumentNode | undefined): Expr =>
  readList(scope, node, undefined, (point) => readNumbers(scope, point, 2));
const exprsOf = (formulas: readonly Formula[]): Expr[] => formulas.map(({ expr }) => expr);

function unlisted(run: Run, level: Value): null {
  return run.warn(`the level ${shown(run, level)} is not listed, so the score is null`);
}

function readLevels(scope: ValueScope, node: DocumentNode, [attribute, ...others]: readonly Expr[]): Expr {
  if (attribute === undefined) return readNumber(scope, node).expr;
  const text = isText(attribute.type)
    ? attribute
    : call({ apply: textOf, needsRun: true, strictIn: [0] }, [attribute], STRING);
  const arms = scope.reader.entries(node, '"levels"').map(({ key, value }) => {
    const level = literal(isText(attribute.type) ? key.text : String(key.value), STRING);
    checkEnum(
      { report: (_span, code, message) => scope.diagnostics.error(key, code, message) },
      { from: 0, to: 0 },
      attribute,
      level,
    );
    return { condition: compare('=', text, level), result: readLevels(scope, value, others) };
  });
  return firstArm(arms, call({ apply: unlisted, needsRun: true, strictIn: [0] }, [attribute], NUMBER), NUMBER);
}

const discrete: Form['read'] = (scope, fields, subject) => {
  const of = (subject.kind === 'list' ? subject.items : [subject]).map((node) => readFormula(scope, node));
  const levels = fields.get('levels');
  return { score: levels ? readLevels(scope, levels, exprsOf(of)) : NOTHING, of, how: 'the listed score of' };
};

const interpolate: Form['read'] = (scope, fields, subject) => {
  const [x, points, range] = [
    readNumber(scope, subject),
    readPoints(scope, fields.get('points')),
    readNumbers(scope, fields.get('range'), 2),
  ];
  const { score, prepared } = tie(scope, fields.node, interpolation, [points, range], [x.expr]);
  return { score, of: [x], how: 'read off straight lines at', curve: { prepared, marks: listOf([points, range]) } };
};

const curved: Form['read'] = (scope, fields, subject) => {
  const x = readNumber(scope, subject);
  const ends = [numberAt(scope, fields, 'from', 0), numberAt(scope, fields, 'to', 1)];
  const { score, prepared } = tie(
    scope,
    fields.node,
    exponential,
    [numberAt(scope, fields, 'risk_aversion', 0), ...ends, readNumbers(scope, fields.get('range'), 2)],
    [x.expr],
  );
  return {
    score,
    of: [x],
    how: 'read off an exponential curve at',
    curve: { prepared, marks: listOf([listOf([]), listOf(ends)]) },
  };
};

const counts: Form['read'] = (scope, fields, subject) => {
  const classes = scope.reader.list(subject, '"counts"').map((node) =>
    scope.reader.fields(node, {
      what: 'a class',
      keys: ['count', 'base', 'increments'],
      required: ['count', 'base'],
    }),
  );
  const of = classes.map((item) => {
    const node = item?.get('count');
    return node ? readNumber(scope, node) : BROKEN;
  });
  const parameters = classes.map((item) =>
    listOf([
      numberAt(scope, item, 'base', 0),
      item?.has('increments') ? readNumbers(scope, item.get('increments')) : listOf([]),
    ]),
  );
  const { score } = tie(
    scope,
    fields.node,
    counting,
    [listOf(parameters), literal(fields.boolean('exceed_next') ?? true)],
    [listOf(exprsOf(of))],
  );
  return { score, of, how: 'set by the best class present among' };
};

const onSurface: Form['read'] = (scope, fields, subject) => {
  const of = scope.reader.list(subject, '"surface"').map((node) => readNumber(scope, node));
  if (of.length !== 2) scope.diagnostics.error(subject, 'invalid_value', 'a surface has two attributes');
  const isolines = readList(scope, fields.get('isolines'), undefined, (node) => {
    const isoline = scope.reader.fields(node, {
      what: 'an isoline',
      keys: ['score', 'points'],
      required: ['score', 'points'],
    });
    return listOf([numberAt(scope, isoline, 'score', 0), readPoints(scope, isoline?.get('points'))]);
  });
  const ranges = readList(scope, fields.get('ranges'), 2, (node) => readNumbers(scope, node, 2));
  const { score } = tie(
    scope,
    fields.node,
    surface,
    [isolines, ranges, literal(fields.choice('lead', ['first', 'second', 'both']) ?? 'both')],
    exprsOf(of),
  );
  return { score, of, how: 'read between isolines at' };
};

const METHOD_KEYS = ['offset', 'add_share', 'power', 'split', 'shares'] as const;

function readMethod({ diagnostics }: ValueScope, fields: Fields): [name: string, Method] {
  const name = fields.choice('aggregate', [...METHODS.keys(), 'bonusmalus']);
  const base = name === 'bonusmalus' ? (fields.choice('base', [...METHODS.keys()]) ?? 'add') : name;
  const method = METHODS.get(base ?? 'add') as Method;
  const wanted: string[] = [...method.keys, ...(name === 'bonusmalus' ? ['base', 'bonus', 'malus'] : [])];
  for (const key of name ? [...METHOD_KEYS, 'base', 'bonus', 'malus'] : []) {
    const node = fields.get(key);
    if (node && !wanted.includes(key)) diagnostics.error(node, 'unknown_key', `${base} does not take "${key}"`);
  }
  for (const key of method.keys)
    if (!fields.has(key)) diagnostics.error(fields.node, 'missing_key', `${base} needs "${key}"`);
  return [name ?? '', method];
}

const aggregated: Form['read'] = (scope, fields) => {
  const [name, method] = readMethod(scope, fields);
  const main = fields.list('of').map((node) => readNumber(scope, node));
  if (fields.has('of') && main.length === 0) scope.diagnostics.error(fields.node, 'invalid_value', '"of" is empty');
  const extras = [...fields.entries('bonus'), ...fields.entries('malus')];
  const of = [...main, ...extras.map(({ key }) => readNumber(scope, key))];
  const names = of.map(oneLine);
  const required = fields.scalars('required').map((node) => {
    if (!names.includes(node.text))
      scope.diagnostics.error(
        node,
        'unknown_name',
        `${quote(node.text)} is not one of the parts${didYouMean(node.text, names)}`,
      );
    return names.indexOf(node.text);
  });
  const sharesNode = fields.get('shares');
  const shares = sharesNode && scope.reader.fields(sharesNode, { what: '"shares"', keys: ['add', 'min', 'geo'] });
  const weights = fields.has('weights')
    ? readNumbers(scope, fields.get('weights'), main.length)
    : listOf(main.map(() => literal(1, NUMBER)));
  const plan = { method, bonusCount: fields.entries('bonus').length, required };
  const prepare = (
    ofMain: number[],
    ofExtras: number[],
    fewest: number,
    offset: number,
    add_share: number,
    power: number,
    split: number,
    mixed: [number, number, number],
  ): ReturnType<typeof aggregate> =>
    aggregate(plan, ofMain, ofExtras, fewest, { offset, add_share, power, split, shares: mixed });
  const parameters = [
    weights,
    listOf(extras.map(({ value }) => readNumber(scope, value).expr)),
    numberAt(scope, fields, 'at_least', 1),
    ...METHOD_KEYS.slice(0, -1).map((key) => numberAt(scope, fields, key, 0)),
    listOf(['add', 'min', 'geo'].map((key) => numberAt(scope, shares, key, 0))),
  ];
  return {
    score: tie(scope, fields.node, prepare, parameters, [listOf(exprsOf(of))]).score,
    of,
    how: `the ${name} aggregate of`,
    weights,
  };
};

export const FORMS: Record<string, Form> = {
  discrete: { keys: [], required: ['levels'], read: discrete },
  interpolate: { keys: ['range'], required: ['points'], read: interpolate },
  exponential: { keys: ['from', 'to', 'range'], required: ['risk_aversion'], read: curved },
  counts: { keys: ['exceed_next'], required: [], read: counts },
  surface: { keys: ['ranges', 'lead'], required: ['isolines'], read: onSurface },
  aggregate: {
    keys: ['weights', 'required', 'at_least', 'base', 'bonus', 'malus', ...METHOD_KEYS],
    required: ['of'],
    read: aggregated,
  },
};
