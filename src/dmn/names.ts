// The names that a decision or a knowledge model can read.
import { getOrAdd } from '../common/collections.js';
import { pathOn } from '../expression/feel/lower/collections.js';
import type { Names } from '../expression/feel/lower/context.js';
import type { Expr } from '../expression/tree.js';
import { ANY } from '../expression/types.js';
import { cellOf } from '../model/assemble.js';
import type { Scope } from './assembly.js';
import { childNamed, childrenNamed, type DmnFile, nameOf } from './elements.js';
import type { DmnNode } from './graph.js';

type Lookup = (node: DmnNode) => Expr | undefined;

/** Camunda's modeller draws input data without declaring it. */
export function takesFreeNames({ root, isCamunda }: DmnFile): boolean {
  return isCamunda || childNamed(root, 'inputData') === undefined;
}

/** Camunda 8 names a decision by its id, and Camunda 7 by the outputs of its table. */
function camundaNamesOf({ kind, id, logic }: DmnNode, value: Expr): [string, Expr][] {
  if (kind !== 'decision') return [];
  const outputs = logic?.name === 'decisionTable' ? childrenNamed(logic, 'output').map((output) => nameOf(output)) : [];
  const fieldOf = (name: string): Expr => pathOn({ report: () => undefined }, { from: 0, to: 0 }, value, name);
  return [...outputs.map((name): [string, Expr] => [name, outputs.length > 1 ? fieldOf(name) : value]), [id, value]];
}

/** What `node` requires. A file's own input data can be read without an arrow to it. */
export function namesFor(
  scope: Omit<Scope, 'names'>,
  node: DmnNode,
  inputs: ReadonlyMap<string, DmnNode>,
  lookUp: Lookup,
): Names {
  const { file, assembly } = scope;
  const required = node.requires.flatMap((other) => {
    const value = lookUp(other);
    return value ? [[other, value] as const] : [];
  });
  const own = new Map(file.isCamunda ? required.flatMap(([other, value]) => camundaNamesOf(other, value)) : []);
  for (const [other, value] of required) {
    const imported =
      other.file === file ? '' : (file.imports.find(([, candidate]) => candidate === other.file)?.[0] ?? '');
    for (const name of [other.name, nameOf(other.variable)]) own.set(imported ? `${imported}.${name}` : name, value);
  }
  const names: Names = {
    find(name) {
      const input = inputs.get(name);
      return own.get(name) ?? (input && lookUp(input));
    },
    all: () => [...own.keys(), ...inputs.keys()],
    isLocal: (name) => own.get(name)?.type.kind === 'function',
    free(name) {
      const input = takesFreeNames(file) ? assembly.inputs.get(name) : undefined;
      if (input) return cellOf(input);
      if (!takesFreeNames(file) || !assembly.survey) return undefined;
      const { free, inputAt } = assembly.survey;
      const index = getOrAdd(free, name, () => -1 - free.size);
      inputAt.set(index, name);
      return { kind: 'cell', index, type: ANY };
    },
  };
  return names;
}
