// A document as one flat list, which crosses between threads far faster than a tree of objects.
import { deserialize, serialize } from 'node:v8';
import type { DocumentNode, Entry, ScalarNode } from '../../common/document.js';
import type { Steps } from '../../common/steps.js';

type Marks = (null | boolean | number | string)[];
/** In pieces, so that the reader can pause between them. */
export type Flattened = Uint8Array[];

const MARKS_PER_PIECE = 16_384;

const STYLES = ['plain', 'quoted', 'block'] as const;
const LIST = -1;
const MAPPING = -2;

function marksOf(node: DocumentNode, flat: Marks = []): Marks {
  flat.push(node.line, node.column);
  switch (node.kind) {
    case 'scalar':
      flat.push(STYLES.indexOf(node.style), node.text, node.verbatim, typeof node.value === 'string' ? '' : node.value);
      break;
    case 'list':
      flat.push(LIST, node.items.length);
      for (const item of node.items) marksOf(item, flat);
      break;
    case 'mapping':
      flat.push(MAPPING, node.entries.length);
      for (const { key, value } of node.entries) marksOf(value, marksOf(key, flat));
  }
  return flat;
}

export function flatten(node: DocumentNode): Flattened {
  const marks = marksOf(node);
  return Array.from({ length: Math.ceil(marks.length / MARKS_PER_PIECE) }, (_, piece) =>
    serialize(marks.slice(piece * MARKS_PER_PIECE, (piece + 1) * MARKS_PER_PIECE)),
  );
}

export function unflatten(file: string, flat: Flattened): Steps<DocumentNode> {
  let marks: Marks = [];
  let next = 0;
  const take = <T>(): T => {
    if (next % MARKS_PER_PIECE === 0) marks = deserialize(flat[next / MARKS_PER_PIECE] as Uint8Array);
    return marks[next++ % MARKS_PER_PIECE] as T;
  };
  function* read(): Steps<DocumentNode> {
    const [line, column, kind] = [take<number>(), take<number>(), take<number>()];
    if (kind === LIST) {
      const items: DocumentNode[] = [];
      for (let left = take<number>(); left > 0; left--) if (items.push(yield* read()) % 64 === 0) yield;
      return { kind: 'list', file, line, column, items };
    }
    if (kind === MAPPING) {
      const entries: Entry[] = [];
      for (let left = take<number>(); left > 0; left--) {
        if (entries.push({ key: (yield* read()) as ScalarNode, value: yield* read() }) % 64 === 0) yield;
      }
      return { kind: 'mapping', file, line, column, entries };
    }
    const [text, verbatim, value] = [take<string>(), take<boolean>(), take<ScalarNode['value']>()];
    return {
      kind: 'scalar',
      file,
      line,
      column,
      value: value === '' ? text : value,
      text,
      style: STYLES[kind] ?? 'plain',
      verbatim,
    };
  }
  return read();
}
