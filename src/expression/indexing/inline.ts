// Writes a small index out as code, which spares each lookup its walk through objects and most of its hashing.
import type { FunctionWriter } from '../generate.js';
import { type ConditionIndex, type IndexNode, isLeaf, type Question } from './condition-index.js';

/** With more, the code would be too long for V8 to optimise. */
const MOST_NODES = 600;
/** So few values are compared in turn. */
const MOST_COMPARED = 4;

function sizeOf(node: IndexNode | undefined, most: number): number {
  if (node === undefined || isLeaf(node)) return 1;
  let size = 1;
  for (const child of node.byValue?.values() ?? node.byGap) if (size <= most) size += sizeOf(child, most - size);
  return size;
}

class IndexWriter {
  constructor(
    private readonly writer: FunctionWriter,
    private readonly index: ConditionIndex<unknown>,
    private readonly values: readonly string[],
    private readonly target: string,
  ) {}

  node(node: IndexNode | undefined): void {
    if (node === undefined) return;
    if (isLeaf(node)) this.writer.line(`${this.target} = ${this.index.provenOf(node)};`);
    else if (node.rest !== undefined) return;
    else if (node.byValue) this.byValue(this.values[node.slot] as string, [...node.byValue]);
    else {
      this.writer.line(`if (typeof ${this.values[node.slot]} === 'number') {`);
      this.byGap(node, 0, node.cuts.length);
      this.writer.line('}');
    }
  }

  private byValue(value: string, children: readonly (readonly [unknown, IndexNode])[]): void {
    const { writer } = this;
    const places = children.length > MOST_COMPARED && new Map(children.map(([key], place) => [key, place]));
    writer.line(`switch (${places ? `${writer.constant(places)}.get(${value})` : value}) {`);
    for (const [place, [key, child]] of children.entries()) {
      writer.line(`case ${places ? place : writer.constant(key)}:`);
      this.node(child);
      writer.line('break;');
    }
    writer.line('}');
  }

  private byGap(question: Question, first: number, last: number): void {
    const { writer } = this;
    if (first === last) {
      this.node(question.byGap[first]);
      return;
    }
    const middle = (first + last) >> 1;
    writer.line(`if (${this.values[question.slot]} < ${writer.constant(question.cuts[middle])}) {`);
    this.byGap(question, first, middle);
    writer.line('} else {');
    this.byGap(question, middle + 1, last);
    writer.line('}');
  }
}

/** Returns the name that holds what `firstProven` gives. `values` are the names of the row's slots. */
export function writeFirstProven(
  writer: FunctionWriter,
  index: ConditionIndex<unknown>,
  values: readonly string[],
): string {
  if (sizeOf(index.root, MOST_NODES) > MOST_NODES)
    return writer.hold(`${writer.constant(index)}.firstProven([${values.join()}])`);
  const target = writer.freshName();
  writer.line(`let ${target} = -1;`);
  new IndexWriter(writer, index, values, target).node(index.root);
  return target;
}
