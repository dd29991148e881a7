// Reads a model's values, each after those that it names.

import { once } from '../common/collections.js';
import { Diagnostics } from '../common/diagnostics.js';
import type { DocumentNode, Entry } from '../common/document.js';
import { quote } from '../common/names.js';
import { Reader } from '../common/reader.js';
import type { Steps } from '../common/steps.js';
import { BROKEN } from '../expression/feel/index.js';
import type { Names } from '../expression/feel/lower/context.js';
import type { Expr } from '../expression/tree.js';
import { cellOf, valueNamed } from './assemble.js';
import { computationOf } from './frame.js';
import { readCases } from './kinds/cases.js';
import { readCriteria } from './kinds/criteria.js';
import { definitionOf, readExpression, readFirst } from './kinds/expression.js';
import type { KindReader, ValueScope } from './kinds/kind.js';
import { readScore } from './kinds/score/read.js';
import { readTable } from './kinds/table.js';
import { readTree } from './kinds/tree.js';
import type { Computation, Definition, Input, ModelValue } from './model.js';

const KINDS: Record<string, KindReader> = {
  expression: readExpression,
  cases: readCases,
  first: readFirst,
  table: readTable,
  tree: readTree,
  criteria: readCriteria,
  score: readScore,
};

/** Values that need each other in a longer chain than this would overflow the stack. */
export const LONGEST_CHAIN = 1000;

export type ModelScope = Omit<ValueScope, 'name' | 'names'>;

function* readDefinition(scope: ValueScope, node: DocumentNode): Steps<[Definition, description?: string]> {
  if (node.kind !== 'mapping') return [readExpression(scope, node)];
  const errorsBefore = scope.diagnostics.errorCount;
  const fields = scope.reader.fields(node, { what: 'a value', keys: [...Object.keys(KINDS), 'description'] });
  const [kind, second] = Object.entries(KINDS).filter(([key]) => fields?.has(key));
  const content = kind && fields?.get(kind[0]);
  if (kind === undefined || content === undefined || second !== undefined) {
    const message = `a value needs exactly one of ${Object.keys(KINDS).join(', ')}`;
    if (scope.diagnostics.errorCount === errorsBefore) scope.diagnostics.error(node, 'missing_key', message);
    return [definitionOf(scope.name, BROKEN)];
  }
  const read = kind[1](scope, content);
  return ['kind' in read ? read : yield* read, fields?.text('description')];
}

function telling(definition: Definition, doubts: readonly string[]): Definition {
  if (doubts.length === 0) return definition;
  const compute = once(() => definition.computation ?? computationOf(definition.expr()));
  const computation: Computation = (run, frame) => {
    run.tell(doubts);
    return compute()(run, frame);
  };
  return { ...definition, computation };
}

export class ValueReader {
  private readonly entries: ReadonlyMap<string, Entry & { readonly index: number }>;
  private readonly done = new Map<string, ModelValue & { readonly height: number }>();
  /** The values being read, each waiting for the next. */
  private readonly path = new Set<string>();

  constructor(
    private readonly scope: ModelScope,
    private readonly inputs: ReadonlyMap<string, Input>,
    entries: readonly Entry[],
  ) {
    this.entries = new Map(
      entries.map((entry, position) => [entry.key.text, { ...entry, index: inputs.size + position }]),
    );
  }

  /** `onValue` hears of each value that is named. */
  private names(onValue: (name: string) => void): Names {
    const find = (name: string): Expr | undefined => {
      if (this.entries.has(name) && !this.inputs.has(name)) onValue(name);
      const cell = this.inputs.get(name) ?? this.done.get(name);
      return cell ? cellOf(cell) : this.entries.has(name) ? BROKEN.expr : undefined;
    };
    return { find, all: () => [...this.inputs.keys(), ...this.entries.keys()] };
  }

  /** Returns the values that it turned out to need first. If there are any, nothing of this attempt is kept. */
  private *attempt(name: string): Steps<string[]> {
    const { key, value: node, index } = this.entries.get(name) as Entry & { index: number };
    const named = new Set<string>();
    const diagnostics = new Diagnostics();
    const scope = {
      ...this.scope,
      diagnostics,
      reader: new Reader(diagnostics),
      name,
      tellsDoubts: true,
      names: this.names((other) => named.add(other)),
    };
    const [definition, description] = yield* readDefinition(scope, node);
    const needed = [...named].filter((other) => !this.done.has(other) && !this.path.has(other));
    if (needed.length > 0) return needed;

    for (const other of [...named].filter((candidate) => this.path.has(candidate))) {
      const circle = [name, ...[...this.path].slice([...this.path].indexOf(other))];
      diagnostics.error(key, 'cycle', `${quote(name)} depends on itself: ${circle.join(' needs ')}`);
    }
    const height = [...named].reduce((most, other) => Math.max(most, this.done.get(other)?.height ?? 0), 0) + 1;
    if (height === LONGEST_CHAIN + 1)
      diagnostics.error(key, 'limit_exceeded', `more than ${LONGEST_CHAIN} values need each other in one chain`);
    for (const diagnostic of diagnostics.sorted()) this.scope.diagnostics.add(diagnostic);
    const doubts = [...diagnostics.unclaimed(), ...this.scope.diagnostics.claim(this.scope.diagnostics.mark(), node)];
    const value = valueNamed(name, index, key, telling(definition, doubts), description);
    this.done.set(
      name,
      Object.assign(value, { height, doubts: [...new Set([...doubts, ...diagnostics.claimedSoFar()])] }),
    );
    return [];
  }

  /** In the order written. */
  *readAll(): Steps<ModelValue[]> {
    const waiting = [...this.entries.keys()].reverse();
    for (let name = waiting.at(-1); name !== undefined; name = waiting.at(-1)) {
      this.path.add(name);
      const needed = this.done.has(name) ? [] : yield* this.attempt(name);
      for (const other of needed.reverse()) waiting.push(other);
      if (needed.length === 0) this.path.delete(waiting.pop() as string);
      yield;
    }
    return [...this.entries.keys()].flatMap((name) => this.done.get(name) ?? []);
  }
}
