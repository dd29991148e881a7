// A ruleset in plain words, with each warning at its line.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostic } from '../../common/diagnostics.js';
import type { Explained } from '../../wire/analysis.js';
import { useLoaded } from '../calls.js';
import { DiagnosticNote, Paged, Shown, TextField } from '../parts/common.js';
import { Item } from '../parts/item.js';
import { childrenOf, explanationOf, type Subject } from '../subject.js';

const SEARCHABLE_FROM = 20;

/** Under the last item that starts at or before its line. An error is about newer files, so it stands under none. */
function placed(
  items: readonly Explained[],
  diagnostics: readonly Diagnostic[],
): Map<Explained | undefined, Diagnostic[]> {
  const byLine = items.toSorted((a, b) => a.line - b.line);
  const places = new Map<Explained | undefined, Diagnostic[]>();
  const isCurrent = diagnostics.every(({ severity }) => severity === 'warning');
  for (const diagnostic of diagnostics) {
    const item = byLine.findLast(({ file, line }) => isCurrent && file === diagnostic.file && line <= diagnostic.line);
    getOrAdd(places, item, () => []).push(diagnostic);
  }
  return places;
}

function Words({ items, diagnostics }: { items: Explained[]; diagnostics: Diagnostic[] }): VNode {
  const [search, setSearch] = useState('');
  const children = useMemo(() => childrenOf(items), [items]);
  const places = useMemo(() => placed(items, diagnostics), [items, diagnostics]);
  const notesAt = (item: Explained | undefined): VNode => (
    <Paged items={places.get(item) ?? []}>{(diagnostic) => <DiagnosticNote diagnostic={diagnostic} />}</Paged>
  );
  const list = (shown: readonly Explained[], ancestors: readonly string[]): VNode => (
    <Paged items={shown}>
      {(item) => (
        <Item item={item}>
          {notesAt(item)}
          {!search && !ancestors.includes(item.id) && list(children.get(item.id) ?? [], [...ancestors, item.id])}
        </Item>
      )}
    </Paged>
  );
  const isFound = (item: Explained): boolean =>
    [item.id, item.title, item.rule_text, ...(places.get(item) ?? []).map(({ severity }) => severity)]
      .join(' ')
      .toLowerCase()
      .includes(search.toLowerCase());
  return (
    <section>
      {items.length >= SEARCHABLE_FROM && (
        <TextField label="Find" hint='Any words, or "warning"' value={search} onInput={setSearch} />
      )}
      {notesAt(undefined)}
      {list(search ? items.filter(isFound) : (children.get(null) ?? []), [])}
    </section>
  );
}

const NONE: Diagnostic[] = [];

export function Read({ subject }: { subject: Subject }): VNode {
  const words = useLoaded((signal) => explanationOf(subject, signal));
  const check = useLoaded((signal) => subject.client.check({ ruleset: subject.ruleset }, { signal }));
  return (
    <>
      <Shown outcome={check}>
        {({ diagnostics: { length } }) => (
          <p class="muted">The check found {length === 0 ? 'nothing wrong' : `${length} to look at`}.</p>
        )}
      </Shown>
      <Shown outcome={words}>
        {(items) => <Words items={items} diagnostics={check.state === 'done' ? check.value.diagnostics : NONE} />}
      </Shown>
    </>
  );
}
