// The cursor of a grid, and what keys and the clipboard do to its cells.
import { useRef, useState } from 'preact/hooks';
import { type Area, areaOf, type Cells, filled, type Spot, withBlock, within, withRowsMoved } from './cells.js';
import { cellsOfClipboard, clipboardOf } from './csv.js';

const PAGE_ROWS = 15;
const MOST_UNDONE = 200;

export interface Editing {
  readonly at: Spot;
  readonly area: Area;
  /** What is being typed into the cell at the cursor, if anything. */
  readonly typing: string | undefined;
  readonly canUndo: boolean;
  moveTo(spot: Spot, isExtending?: boolean): void;
  type(text: string): void;
  /** Keeps what was typed. */
  finish(): void;
  change(cells: Cells): void;
  moveRows(by: -1 | 1): void;
  undo(): void;
  onKeyDown(event: KeyboardEvent): void;
  onCopy(event: ClipboardEvent): void;
  onPaste(event: ClipboardEvent): void;
}

interface State {
  at: Spot;
  anchor: Spot;
  typing: string | undefined;
  /** Typing began by a key that replaced the cell, so arrows leave it, as in a spreadsheet. */
  isReplacing: boolean;
  cells: Cells;
  past: Cells[];
  future: Cells[];
}

function destination({ key, ctrlKey, metaKey }: KeyboardEvent, { row, column }: Spot, last: Spot): Spot | undefined {
  const far = ctrlKey || metaKey;
  const moves: Record<string, Spot> = {
    ArrowUp: { row: far ? 0 : row - 1, column },
    ArrowDown: { row: far ? last.row : row + 1, column },
    ArrowLeft: { row, column: far ? 0 : column - 1 },
    ArrowRight: { row, column: far ? last.column : column + 1 },
    PageUp: { row: row - PAGE_ROWS, column },
    PageDown: { row: row + PAGE_ROWS, column },
    Home: { row: far ? 0 : row, column: 0 },
    End: { row: far ? last.row : row, column: last.column },
  };
  return moves[key];
}

/** `last` is the furthest that the cursor may go. Without `onChange`, it only moves and copies. */
export function useEditing(cells: Cells, last: Spot, onChange: ((cells: Cells) => void) | undefined): Editing {
  // Keys can come faster than renders, so the state is changed in place.
  const origin = { row: 0, column: 0 };
  const { current: state } = useRef<State>({
    at: origin,
    anchor: origin,
    typing: undefined,
    isReplacing: false,
    cells,
    past: [],
    future: [],
  });
  const given = useRef(cells);
  if (given.current !== cells) [given.current, state.cells] = [cells, cells];
  const [, setDrawn] = useState({});
  const set = (more: Partial<State>): void => setDrawn({ ...Object.assign(state, more) });
  const area = (): Area => areaOf(state.at, state.anchor);

  const put = (next: Cells): void => {
    set({ cells: next });
    onChange?.(next);
  };
  const change = (next: Cells): void => {
    if (onChange === undefined || next === state.cells) return;
    set({ past: [...state.past.slice(-MOST_UNDONE), state.cells], future: [] });
    put(next);
  };
  const travel = (from: Cells[], to: Cells[]): void => {
    const next = from.pop();
    if (next === undefined) return;
    to.push(state.cells);
    put(next);
  };
  const finish = (): void => {
    const { typing, at } = state;
    if (typing === undefined) return;
    set({ typing: undefined });
    if (typing.trim() !== (state.cells[at.row]?.[at.column] ?? '')) change(withBlock(state.cells, at, [[typing]]));
  };
  const moveTo = ({ row, column }: Spot, isExtending = false): void => {
    finish();
    const lastRow = onChange ? state.cells.length : last.row;
    const at = { row: Math.max(Math.min(row, lastRow), 0), column: Math.max(Math.min(column, last.column), 0) };
    set({ at, anchor: isExtending ? state.anchor : at });
  };
  const type = (text: string): void => {
    if (onChange) set({ typing: text, anchor: state.at, isReplacing: state.typing !== undefined && state.isReplacing });
  };
  const moveRows = (by: -1 | 1): void => {
    const next = withRowsMoved(state.cells, area(), by);
    if (onChange === undefined || next === state.cells) return;
    change(next);
    set({ at: { ...state.at, row: state.at.row + by }, anchor: { ...state.anchor, row: state.anchor.row + by } });
  };

  const whileTyping = (event: KeyboardEvent): boolean => {
    const { key, shiftKey } = event;
    const { row, column } = state.at;
    const step = shiftKey ? -1 : 1;
    if (key === 'Escape') set({ typing: undefined });
    else if (key === 'Enter') moveTo({ row: row + step, column });
    else if (key === 'Tab') moveTo({ row, column: column + step });
    else if (state.isReplacing && key.startsWith('Arrow')) moveTo(destination(event, state.at, last) ?? state.at);
    // The field may not be there yet.
    else if (key.length === 1 && !(event.target instanceof HTMLInputElement)) type(`${state.typing}${key}`);
    else return false;
    return true;
  };
  const atRest = (event: KeyboardEvent): boolean => {
    const { key, shiftKey, altKey } = event;
    const isCommand = (event.ctrlKey || event.metaKey) && !altKey;
    const to = destination(event, state.at, { ...last, row: Math.max(state.cells.length - 1, 0) });
    const beside = { ...state.at, column: state.at.column + (shiftKey ? -1 : 1) };
    if (altKey && (key === 'ArrowUp' || key === 'ArrowDown')) moveRows(key === 'ArrowUp' ? -1 : 1);
    else if (to) moveTo(to, shiftKey);
    // At the end of a row it leaves the grid, so that the keyboard is never trapped.
    else if (key === 'Tab' && onChange && beside.column >= 0 && beside.column <= last.column) moveTo(beside);
    else if (isCommand && key.toLowerCase() === 'z' && !shiftKey) travel(state.past, state.future);
    else if (isCommand && ['y', 'z'].includes(key.toLowerCase())) travel(state.future, state.past);
    else if (key === 'Enter' || key === 'F2') type(state.cells[state.at.row]?.[state.at.column] ?? '');
    else if (key === 'Delete' || key === 'Backspace') change(filled(state.cells, area(), ''));
    else if (key.length === 1 && !isCommand && onChange) set({ typing: key, anchor: state.at, isReplacing: true });
    else return false;
    return true;
  };

  return {
    at: state.at,
    area: area(),
    typing: state.typing,
    canUndo: state.past.length > 0,
    moveTo,
    type,
    finish,
    change,
    moveRows,
    undo: () => travel(state.past, state.future),
    onKeyDown(event) {
      if (!event.isComposing && (state.typing === undefined ? atRest : whileTyping)(event)) event.preventDefault();
    },
    onCopy(event) {
      if (state.typing !== undefined) return;
      event.preventDefault();
      event.clipboardData?.setData('text/plain', clipboardOf(within(state.cells, area())));
      if (event.type === 'cut') change(filled(state.cells, area(), ''));
    },
    onPaste(event) {
      const text = event.clipboardData?.getData('text/plain') ?? '';
      const block = cellsOfClipboard(text);
      const isOneCell = block.length === 1 && block[0]?.length === 1;
      if (text === '' || (state.typing !== undefined && isOneCell)) return;
      event.preventDefault();
      set({ typing: undefined });
      const { top, left } = area();
      change(
        isOneCell
          ? filled(state.cells, area(), block[0]?.[0] ?? '')
          : withBlock(state.cells, { row: top, column: left }, block),
      );
    },
  };
}
