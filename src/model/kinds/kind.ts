// What each kind of value is given to read itself with.

import type { DocumentNode, ScalarNode } from '../../common/document.js';
import type { Reader } from '../../common/reader.js';
import type { FeelScope, Formula } from '../../expression/feel/index.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import type { Definition, Tracer } from '../model.js';
import type { Wordings } from '../wording.js';

export interface ValueScope extends FeelScope {
  readonly reader: Reader;
  readonly wordings: Wordings;
  /** Of the value being read. */
  readonly name: string;
  /** The table that a reference names. One that could not be read is absent, and already reported. */
  readonly sheets: Pick<ReadonlyMap<ScalarNode, Sheet>, 'get'>;
}

export type KindReader = (scope: ValueScope, node: DocumentNode) => Definition | Generator<void, Definition, void>;

export function oneLine({ text }: Formula): string {
  return text.trim().replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space));
}

/** `a + b`, followed by `(1 + 2)` if that adds anything. */
export function withValues(tracer: Tracer, formula: Formula): string {
  const filled = tracer.filled(formula);
  return filled === oneLine(formula) ? filled : `${oneLine(formula)} (${filled})`;
}
