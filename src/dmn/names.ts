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

export function outputNamesOf({ logic }: DmnNode): string[] {
  return logic?.name === 'decisionTable' ? childrenNamed(logic, 'output').map((output) => nameOf(output)) : [];
}

/** Camunda 7 names a decision by the outputs of its table, or else by its variable. */
function resultsOf(node: DmnNode, value: Expr): [string, Expr][] {
  const outputs = outputNamesOf(node);
  const fieldOf = (name: string): Expr => pathOn({ report: () => undefined }, { from: 0, to: 0 }, value, name);
  return [...outputs, nameOf(node.variable)].map((name) => [
    name,
    outputs.length > 1 && outputs.includes(name) ? fieldOf(name) : value,
  ]);
}

/** Camunda 8 names a decision by its id. In neither is its label a name. */
function namesOf(node: DmnNode, { isCamunda, platform }: DmnFile): string[] {
  const variable = nameOf(node.variable);
  if (!isCamunda || node.kind !== 'decision') return [node.name, variable];
  return platform === 7 ? [] : [node.id, variable, ...(platform === 8 ? [] : [node.name])];
}

/** In Camunda 7, every decision that was made on the way is in view. The nearest comes last. */
function behind({ requires }: DmnNode): DmnNode[] {
  const reached = new Set(requires);
  for (const node of reached) for (const other of node.requires) reached.add(other);
  return [...reached].filter(({ kind }) => kind === 'decision').reverse();
}

/** What `node` requires. A file's own input data can be read without an arrow to it. */
export function namesFor(
  scope: Omit<Scope, 'names'>,
  node: DmnNode,
  inputs: ReadonlyMap<string, DmnNode>,
  lookUp: Lookup,
): Names {
  const { file, assembly } = scope;
  const own = new Map<string, Expr>();
  for (const other of file.isCamunda && file.platform !== 8 ? behind(node) : []) {
    const value = lookUp(other);
    for (const [name, result] of value ? resultsOf(other, value) : []) own.set(name, result);
  }
  for (const other of node.requires) {
    const value = lookUp(other);
    const imported =
      other.file === file ? '' : (file.imports.find(([, candidate]) => candidate === other.file)?.[0] ?? '');
    if (value) for (const name of namesOf(other, file)) own.set(imported ? `${imported}.${name}` : name, value);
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
