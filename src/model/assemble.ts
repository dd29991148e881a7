// Puts inputs and values together as a model.

import type { Position } from '../common/position.js';
import { interned } from '../common/text.js';
import { namesForParser } from '../expression/feel/parse.js';
import type { Expr } from '../expression/tree.js';
import { computationOf } from './frame.js';
import type { Definition, Input, Model, ModelValue } from './model.js';

export function valueNamed(
  name: string,
  index: number,
  at: Position,
  definition: Definition,
  description?: string,
): ModelValue {
  const compileOnFirstUse: ModelValue['computation'] = (run, frame) => {
    value.computation = computationOf(definition.expr());
    return value.computation(run, frame);
  };
  const value: ModelValue = {
    name: interned(name),
    index,
    at,
    description,
    definition,
    computation: definition.computation ?? compileOnFirstUse,
  };
  return value;
}

export function cellOf(cell: Input | ModelValue): Expr {
  return { kind: 'cell', index: cell.index, type: 'declared' in cell ? cell.declared.type : cell.definition.type };
}

export function groupsOf(name: string): string[] {
  return [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index));
}

export function assembleModel(inputs: readonly Input[], values: readonly ModelValue[]): Model {
  const cells = new Map([...values, ...inputs].map((cell) => [cell.name, cellOf(cell)]));
  const inputsByName = new Map(inputs.map((input) => [input.name, input]));
  return {
    kind: 'model',
    description: undefined,
    inputs,
    inputsByName,
    inputNamed: (name) => inputsByName.get(name),
    groups: new Set(inputs.flatMap(({ name }) => groupsOf(name))),
    values,
    valuesByName: new Map(values.map((value) => [value.name, value])),
    blank: [...inputs.map(({ declared }) => declared.whenAbsent), ...values.map(() => undefined)],
    decision: undefined,
    reason: undefined,
    isWorded: false,
    outputs: values,
    constraints: [],
    distributions: new Map(),
    agents: undefined,
    scope: {
      names: { find: (name) => cells.get(name), all: () => cells.keys() },
      parserNames: namesForParser(cells.keys()),
    },
    table: undefined,
    dmn: undefined,
    reading: undefined,
    direct: undefined,
  };
}
