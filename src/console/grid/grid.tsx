// A sheet as a grid, to read or to edit. Only the rows in view are drawn.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { firstPassing } from '../../common/collections.js';
import { columnLetters } from '../../common/text.js';
import type { Question } from '../../wire/evaluate.js';
import { Button } from '../parts/common.js';
import { describeRequest } from '../parts/request.js';
import { useUnsaved } from '../parts/unsaved.js';
import { type Cells, linesOf, withColumn, withoutColumns } from './cells.js';
import { type Editing, useEditing } from './editing.js';
import type { Marks } from './marks.js';
import { Row } from './row.js';

/** In pixels, as the style sheet has it. */
const ROW_HEIGHT = 30;
const [SHOWN_ROWS, SPARE_ROWS, MEASURED_ROWS] = [18, 10, 300];
const [NARROWEST, WIDEST, GUTTER] = [7, 36, 13];
const HINT = 'Type to replace a cell, or press Enter to edit it. You can paste from a spreadsheet.';

interface Props {
  readonly file: string;
  readonly cells: Cells;
  readonly isWorkbook: boolean;
  readonly marks: Marks;
  /** By line: what a row says. */
  readonly words?: ReadonlyMap<number, string | undefined>;
  /** A new object moves the cursor there. */
  readonly goTo?: { readonly line: number } | undefined;
  readonly onChange?: ((cells: Cells) => void) | undefined;
  readonly onTry?: ((question: Question) => void) | undefined;
}

/** In letters. */
function widthsOf(cells: Cells, from: number, spare: number): number[] {
  const count = cells.reduce((most, row) => Math.max(most, row.length), 1) + spare;
  const sample = cells.slice(from, from + MEASURED_ROWS);
  return Array.from({ length: count }, (_, column) =>
    Math.min(Math.max(NARROWEST, ...sample.map((row) => (row[column]?.length ?? 0) + 3)), WIDEST),
  );
}

function Tools({ cells, editing, onDone }: { cells: Cells; editing: Editing; onDone(): void }): VNode {
  const { area, change, moveRows } = editing;
  const tools: [string, () => void][] = [
    ['Insert row', () => change(cells.toSpliced(area.top, 0, []))],
    ['Delete row', () => change(cells.toSpliced(area.top, area.bottom - area.top + 1))],
    ['Move up', () => moveRows(-1)],
    ['Move down', () => moveRows(1)],
    ['Insert column', () => change(withColumn(cells, area.left))],
    ['Delete column', () => change(withoutColumns(cells, area))],
    ['Undo', editing.undo],
  ];
  const use = (act: () => void): void => {
    act();
    onDone();
  };
  return (
    <div class="tools">
      {tools.map(([name, act]) => (
        <Button key={name} disabled={name === 'Undo' && !editing.canUndo} onClick={() => use(act)}>
          {name}
        </Button>
      ))}
    </div>
  );
}

function Gaps({ marks, onTry }: Pick<Props, 'marks' | 'onTry'>): ComponentChildren {
  return marks.gaps.map(({ message, example }) => {
    const question = { inputs: example as Question['inputs'] };
    return (
      <p key={message} class="note warning gap">
        <strong>Gap:</strong>{' '}
        {example ? `no row takes ${describeRequest(question) || 'a request with no inputs'}` : message}{' '}
        {example && onTry && <Button onClick={() => onTry(question)}>Try it</Button>}
      </p>
    );
  });
}

export function Grid({ file, cells, isWorkbook, marks, words, goTo, onChange, onTry }: Props): VNode {
  const id = useId();
  const frame = useRef<HTMLDivElement>(null);
  const table = useRef<HTMLTableElement>(null);
  const [firstSeen, setFirstSeen] = useState(0);
  const spare = onChange ? 1 : 0;
  const count = cells.length + spare;
  const lines = useMemo(() => linesOf([...cells, []], isWorkbook), [cells]);
  const rowAt = (line: number): number => Math.max(firstPassing(lines, (start) => start > line) - 1, 0);
  const headerRow = marks.headerLine === undefined ? undefined : rowAt(marks.headerLine);
  const widths = useMemo(() => widthsOf(cells, headerRow ?? 0, spare), [cells, headerRow, spare]);
  const editing = useEditing(cells, { row: count - 1, column: widths.length - 1 }, onChange);
  const { at, typing } = editing;
  useUnsaved(typing !== undefined);
  const header = cells[headerRow ?? -1] ?? [];
  const results = widths.map(
    (_, column) => marks.columns.get(column)?.role === 'result' || /^out\b.*:/i.test(header[column] ?? ''),
  );

  const reveal = (row: number, margin = 0): void => {
    const box = frame.current as HTMLElement;
    const least = (row + 2 + margin) * ROW_HEIGHT - box.clientHeight;
    box.scrollTop = Math.min(Math.max(box.scrollTop, least), (row - margin) * ROW_HEIGHT);
    setFirstSeen(Math.floor(box.scrollTop / ROW_HEIGHT));
  };
  useLayoutEffect(() => {
    reveal(at.row);
    if (table.current?.contains(document.activeElement))
      document.getElementById(`${id}-here`)?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [at]);
  const [firstLit] = marks.lit;
  useEffect(() => {
    // Not while someone is at work in it.
    if (firstLit && !table.current?.contains(document.activeElement))
      reveal(rowAt(Number(firstLit.replace(/\D/g, ''))), 3);
  }, [firstLit]);
  useEffect(() => {
    if (goTo === undefined) return;
    editing.moveTo({ row: rowAt(goTo.line), column: 0 });
    table.current?.focus({ preventScroll: true });
  }, [goTo]);
  const onKeyDown = (event: KeyboardEvent): void => {
    editing.onKeyDown(event);
    // The field that has the focus is about to go.
    if (event.defaultPrevented && event.target instanceof HTMLInputElement)
      table.current?.focus({ preventScroll: true });
  };

  const from = Math.max(Math.min(firstSeen, count - SHOWN_ROWS) - SPARE_ROWS, 0);
  const to = Math.min(firstSeen + SHOWN_ROWS + SPARE_ROWS, count);
  const line = lines[at.row] ?? 0;
  const text = cells[at.row]?.[at.column] ?? '';
  const isCutShort = text.length + 3 > (widths[at.column] ?? 0);
  const remarks = [
    ...(marks.faults.get(line) ?? []).map(({ message }) => message),
    at.row === headerRow ? marks.columns.get(at.column)?.text : words?.get(line),
  ];
  return (
    <div class="sheet">
      {onChange && (
        <Tools cells={cells} editing={editing} onDone={() => table.current?.focus({ preventScroll: true })} />
      )}
      <div
        ref={frame}
        class="frame"
        style={{ maxHeight: `${(SHOWN_ROWS + 1) * ROW_HEIGHT}px` }}
        onScroll={({ currentTarget }) => setFirstSeen(Math.floor(currentTarget.scrollTop / ROW_HEIGHT))}
      >
        <div style={{ height: `${(count + 1) * ROW_HEIGHT}px` }}>
          <table
            ref={table}
            // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: this is the markup that ARIA gives for a grid
            role="grid"
            tabIndex={0}
            aria-label={file}
            aria-rowcount={count + 1}
            aria-readonly={!onChange}
            aria-multiselectable
            aria-activedescendant={typing === undefined && at.row >= from && at.row < to ? `${id}-here` : undefined}
            style={{ width: `${widths.reduce((sum, width) => sum + width, GUTTER)}ch` }}
            onKeyDown={onKeyDown}
            onCopy={editing.onCopy}
            onCut={editing.onCopy}
            onPaste={editing.onPaste}
          >
            <thead>
              <tr aria-rowindex={1}>
                <th scope="col" style={{ width: `${GUTTER}ch` }}>
                  Row
                </th>
                {widths.map((width, column) => (
                  <th
                    key={columnLetters(column)}
                    scope="col"
                    style={column < widths.length - 1 ? { width: `${width}ch` } : {}}
                  >
                    {(firstSeen > (headerRow ?? count) && header[column]) || columnLetters(column)}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {from > 0 && <tr class="skipped" style={{ height: `${from * ROW_HEIGHT}px` }} />}
              {Array.from({ length: to - from }, (_, offset) => from + offset).map((row) => (
                <Row
                  key={row}
                  grid={id}
                  line={lines[row] ?? 0}
                  texts={cells[row] ?? []}
                  {...{ row, results, marks, editing }}
                />
              ))}
            </tbody>
          </table>
        </div>
      </div>
      <Gaps marks={marks} onTry={onTry} />
      <p class="muted remark" aria-live="polite">
        {remarks.filter(Boolean).join(' · ') || (isCutShort ? text : onChange && HINT)}
      </p>
    </div>
  );
}
