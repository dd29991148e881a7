// The text of a policy, with the words that the draft quotes highlighted.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { Explained } from '../../wire/analysis.js';
import type { Source } from '../../wire/authoring.js';

interface Passage {
  readonly from: number;
  readonly to: number;
  readonly id: string;
}

/** By its words alone, since the service has already judged that the quote is there. */
function passagesOf(content: string, quoting: readonly Explained[]): Passage[] {
  return quoting.flatMap(({ id, quote = '' }) => {
    const words = quote.match(/[\p{L}\p{N}]+/gu);
    const found = words && new RegExp(`\\p{Sc}?${words.join('[^\\p{L}\\p{N}]*')}%?`, 'u').exec(content);
    return found ? { id, from: found.index, to: found.index + found[0].length } : [];
  });
}

interface Props {
  readonly source: Source;
  readonly quoting: readonly Explained[];
  /** The id of the part whose quote stands out. */
  readonly chosen: string | undefined;
}

export function SourceText({ source: { name, content }, quoting, chosen }: Props): VNode {
  const passages = useMemo(() => passagesOf(content, quoting), [content, quoting]);
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => host.current?.querySelector('.chosen')?.scrollIntoView({ block: 'nearest' }), [chosen]);
  // Quotes may overlap, so the text is cut at the ends of all of them.
  const cuts = [...new Set([0, content.length, ...passages.flatMap(({ from, to }) => [from, to])])].sort(
    (a, b) => a - b,
  );
  const pieces = cuts.slice(1).map((to, index): ComponentChildren => {
    const from = cuts[index] as number;
    const ids = passages.filter((passage) => passage.from <= from && to <= passage.to).map(({ id }) => id);
    if (ids.length === 0) return content.slice(from, to);
    return (
      <mark key={from} class={ids.includes(chosen ?? '') ? 'chosen' : ''} title={`Quoted by ${ids.join(', ')}`}>
        {content.slice(from, to)}
      </mark>
    );
  });
  return (
    <section>
      <h2>{name}</h2>
      <div ref={host} class="source">
        {pieces}
      </div>
      <p class="muted">Read most carefully what is not highlighted: nothing in the draft quotes it.</p>
    </section>
  );
}
