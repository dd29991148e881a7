// One rule, value, row, branch or criterion, in words.
import type { ComponentChildren, VNode } from 'preact';
import type { Explained } from '../../wire/analysis.js';

const NAMED_KINDS = ['rule', 'criterion', 'constraint'];
/** Beside how it fared, the reason that it would give for failing only misleads. */
const WITH_REASON = / \(".*"\)$/s;

interface Props {
  readonly item: Explained;
  /** How it fared in a decision, as a class and in a word. */
  readonly mark?: readonly ['good' | 'bad' | 'open', string] | undefined;
  readonly children?: ComponentChildren;
}

export function Item({ item, mark, children }: Props): VNode {
  const { id, kind, title, source, rule_text, file, line } = item;
  const heading = title ?? (NAMED_KINDS.includes(kind) ? id : undefined);
  return (
    <div class="item">
      <div class={`line ${mark?.[0] ?? ''}`}>
        <span>
          {heading && <strong>{heading}: </strong>}
          {mark && kind !== 'rule' ? rule_text.replace(WITH_REASON, '') : rule_text} {source && <cite>({source})</cite>}
        </span>
        {mark && <span class="mark">{mark[1]}</span>}
        <small>
          {file}:{line}
        </small>
      </div>
      {children}
    </div>
  );
}
