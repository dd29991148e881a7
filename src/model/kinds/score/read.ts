// A value that rates something from 0 to 1.
import { childOf, type DocumentNode } from '../../../common/document.js';
import type { Json, JsonObject } from '../../../common/json.js';
import { BROKEN } from '../../../expression/feel/index.js';
import { isList, valueToJson } from '../../../expression/feel/runtime/values.js';
import { UNKNOWN } from '../../../expression/tree.js';
import { NUMBER } from '../../../expression/types.js';
import type { Definition, Tracer } from '../../model.js';
import { definitionOf } from '../expression.js';
import { oneLine, type ValueScope, withValues } from '../kind.js';
import { FORMS, type Score } from './forms.js';
import type { Point, Prepared } from './leaves.js';
import { hasNull } from './parameters.js';

const CURVE_STEPS = 20;

/** The leaf's function at its own points, and evenly across its range. */
function curveOf(tracer: Tracer, { curve }: Score): Json[] | undefined {
  const [prepared, marks] = curve ? [curve.prepared, curve.marks].map((expr): unknown => tracer.evaluate(expr)) : [];
  if (typeof prepared !== 'function' || !isList(marks) || hasNull(marks)) return undefined;
  const [points, ends = []] = marks as unknown as [Point[], number[] | undefined];
  const [from = 0, to = 0] = ends;
  const across =
    points.length > 0
      ? ends
      : Array.from({ length: CURVE_STEPS + 1 }, (_, step) => from + ((to - from) * step) / CURVE_STEPS);
  return [...new Set([...points.map(([x]) => x), ...across])]
    .sort((a, b) => a - b)
    .flatMap((x) => {
      const score = (prepared as Exclude<Prepared<[number]>, string>)(x);
      return typeof score === 'number' && Number.isFinite(score) ? [[x, score]] : [];
    });
}

function detailsOf(tracer: Tracer, form: string, score: Score): JsonObject {
  const weights = score.weights && tracer.evaluate(score.weights);
  const parts = score.of.map((formula, index) => {
    const cell = tracer.evaluate(formula.expr);
    const weight = isList(weights) ? weights[index] : undefined;
    return {
      name: oneLine(formula),
      ...(cell !== UNKNOWN && { value: valueToJson(tracer.frame.run, cell) }),
      ...(typeof weight === 'number' && { weight }),
    };
  });
  const curve = curveOf(tracer, score);
  return { form, parts, ...(curve && { curve }) };
}

export function readScore(scope: ValueScope, node: DocumentNode): Definition {
  const [found, second] = Object.entries(FORMS).filter(([name]) => childOf(node, name));
  if (found === undefined || second !== undefined) {
    scope.diagnostics.error(node, 'missing_key', `a score needs exactly one of ${Object.keys(FORMS).join(', ')}`);
    return definitionOf(scope.name, BROKEN);
  }
  const [name, { keys, required, read }] = found;
  const fields = scope.reader.fields(node, {
    what: `a score with "${name}"`,
    keys: [name, ...required, ...keys],
    required: [name, ...required],
  });
  const subject = fields?.get(name);
  if (fields === undefined || subject === undefined) return definitionOf(scope.name, BROKEN);
  const score = read(scope, fields, subject);
  return {
    kind: 'score',
    type: NUMBER,
    expr: () => score.score,
    text: `${scope.name} is ${score.how} ${score.of.map(oneLine).join(', ')}`,
    trace: (tracer, value) => ({
      text: `${scope.name} = ${tracer.show(value)}, ${score.how} ${score.of.map((part) => withValues(tracer, part)).join(', ')}`,
      details: detailsOf(tracer, name, score),
    }),
  };
}
