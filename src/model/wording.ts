// The reasons that a model's author wrote: text with `{expressions}` in it.
import { getOrAdd } from '../common/collections.js';
import type { ScalarNode } from '../common/document.js';
import { quote } from '../common/names.js';
import { type FeelScope, readFormula } from '../expression/feel/index.js';
import { asText, partsOfWording } from '../expression/feel/wording.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import type { Frame } from './frame.js';
import type { Wording } from './model.js';

/** They are lowered last, since a reason may name any value: its own too, or one that follows from it. */
export class Wordings {
  private readonly found = new Map<ScalarNode, { text: string; parts: Expr[] }>();

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  of(source: ScalarNode | undefined): Wording | undefined {
    return source && getOrAdd(this.found, source, () => ({ text: source.text, parts: [] }));
  }

  *lower(scope: FeelScope): Generator<void> {
    for (const [source, wording] of this.found) {
      wording.parts = partsOfWording(source, (inner) =>
        asText(readFormula({ ...scope, tellsDoubts: true }, inner).expr),
      );
      yield;
    }
  }
}

/** An answer can be settled while a value in its reason is not. */
export function worded(frame: Frame, { text: written, parts }: Wording): string {
  const texts = parts.map((part) => (part.kind === 'literal' ? part.value : frame.evaluate(part)));
  if (texts.includes(UNKNOWN))
    frame.run.warn(
      `the reason ${quote(written)} lacks a value, since the answer was settled before all its inputs were given`,
    );
  return texts.map((text) => (text === UNKNOWN ? '(not known)' : text)).join('');
}
