// Which unknown inputs can still change the answer.
import type { Frame, Known } from '../model/frame.js';
import type { Input, ModelValue } from '../model/model.js';

export interface Open {
  readonly missing: readonly Input[];
  readonly path: readonly Input[];
  readonly isExact: boolean;
}

export function whatIsOpen(
  frame: Frame,
  known: Known,
  _targets: readonly ModelValue[],
  required: readonly Input[],
): Open | undefined {
  const met = (frame.met ?? []).flatMap((index) =>
    typeof known[index] === 'symbol' || known[index] === undefined ? (frame.model.inputs[index] ?? []) : [],
  );
  const path = [...new Set([...required, ...met])];
  return { missing: path.toSorted((a, b) => a.index - b.index), path, isExact: false };
}
