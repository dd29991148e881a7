// Says how each computed value came about. It runs after the evaluation, which therefore pays nothing for it.
import type { JsonObject } from '../common/json.js';
import type { Formula } from '../expression/feel/index.js';
import { shown } from '../expression/feel/runtime/values.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import type { Frame } from './frame.js';
import type { Cell, ModelValue, Traced, Tracer } from './model.js';

export function tracerOf(frame: Frame): Tracer {
  const show = (cell: Cell): string => (cell === UNKNOWN ? 'unknown' : shown(frame.run, cell));
  const filled = ({ text, mentions }: Formula): string => {
    let [result, end] = ['', 0];
    for (const { from, to, value } of mentions) {
      // A value that evaluation had no need of stays a name, and stays uncomputed.
      const isNeedless =
        value.kind === 'cell' && value.index >= frame.model.inputs.length && frame.cells[value.index] === undefined;
      const cell = from < end || isNeedless ? UNKNOWN : frame.evaluate(value);
      if (cell !== UNKNOWN) [result, end] = [result + text.slice(end, from) + show(cell), to];
    }
    return (result + text.slice(end)).trim().replace(/\s*\n\s*/g, ' ');
  };
  return { frame, evaluate: (expr: Expr) => frame.judge(expr), filled, show };
}

export function traceValues(frame: Frame): [ModelValue, Cell, Traced][] {
  const { run } = frame;
  const tracer = tracerOf(frame);
  const warnings = run.warnings?.slice();
  const computed = frame.model.values.filter(({ index }) => frame.cells[index] !== undefined);
  const traced = computed.map((value): [ModelValue, Cell, Traced] => {
    const cell = frame.read(value.index);
    return [value, cell, value.definition.trace(tracer, cell)];
  });
  run.warnings = warnings;
  return traced;
}

export function traceOf(frame: Frame): JsonObject {
  const entries = traceValues(frame).map(([{ name }, cell, { text, details, taken }]) => {
    const value = cell === UNKNOWN ? {} : { value: frame.jsonOf(cell) };
    return [name, { ...value, text, ...details, ...(taken && { taken }) }];
  });
  return Object.fromEntries(entries);
}
