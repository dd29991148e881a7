// A ruleset as its policy, its diagram, its words and its tables, with each warning at its line.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostic } from '../../common/diagnostics.js';
import type { CheckReply, Explained } from '../../wire/analysis.js';
import type { Outline } from '../../wire/editing.js';
import { useLoaded, valueIn } from '../calls.js';
import { marksOf } from '../grid/marks.js';
import { SheetToRead } from '../grid/reading.js';
import { DiagnosticNote, Paged, Shown, TextField } from '../parts/common.js';
import { Diagram } from '../parts/heavy.js';
import { Item } from '../parts/item.js';
import { childrenOf, type Subject } from '../subject.js';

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
    <>
      {items.length >= SEARCHABLE_FROM && (
        <TextField label="Find" hint='Any words, or "warning"' value={search} onInput={setSearch} />
      )}
      {notesAt(undefined)}
      {list(search ? items.filter(isFound) : (children.get(null) ?? []), [])}
    </>
  );
}

/** A table in a sheet is shown as a grid, which has its columns and its faults. */
function Parts({ outline, check }: { outline: Outline; check: CheckReply | undefined }): VNode {
  const { schema, policy, parts, dependencies, sheets = [] } = outline;
  const inGrids = new Set(sheets.map(({ file }) => file));
  const worded = parts
    .map(({ file, items }) => ({
      file,
      items: items.filter((item) => !inGrids.has(item.file) && item.kind !== 'column'),
    }))
    .filter(({ items }) => items.length > 0);
  const faults = check?.diagnostics.filter(({ file, severity }) => severity === 'error' || !inGrids.has(file)) ?? [];
  const homeOf = ({ file }: Diagnostic): (typeof worded)[number] | undefined =>
    worded.find(({ items }) => items.some((item) => item.file === file));
  return (
    <>
      <Paged items={faults.filter((fault) => !homeOf(fault))}>
        {(diagnostic) => <DiagnosticNote diagnostic={diagnostic} />}
      </Paged>
      {policy && (
        <section>
          <h2>Policy</h2>
          <p>{policy}</p>
        </section>
      )}
      {schema?.kind === 'model' && (
        <section>
          <h2>What depends on what</h2>
          <Diagram dependencies={dependencies} decision={schema.decision} />
        </section>
      )}
      {worded.map((part) => (
        <section key={part.file}>
          <h2>{part.file === null ? 'In words' : `It uses ${part.file}`}</h2>
          <Words items={part.items} diagnostics={faults.filter((fault) => homeOf(fault) === part)} />
        </section>
      ))}
      {sheets.map((sheet) => (
        <section key={sheet.file}>
          <h2>{sheet.file}</h2>
          <SheetToRead sheet={sheet} marks={marksOf(sheet.file, outline, check?.ok ? check : undefined)} />
        </section>
      ))}
    </>
  );
}

export function Read({ subject: { client, ruleset } }: { subject: Subject }): VNode {
  const outline = useLoaded((signal) => client.outline({ ruleset, sheets: true }, { signal }));
  const check = useLoaded((signal) => client.check({ ruleset }, { signal }));
  return (
    <>
      <Shown outcome={check}>
        {({ diagnostics: { length } }) => (
          <p class="muted">The check found {length === 0 ? 'nothing wrong' : `${length} to look at`}.</p>
        )}
      </Shown>
      <Shown outcome={outline}>{(found) => <Parts outline={found} check={valueIn(check)} />}</Shown>
    </>
  );
}
