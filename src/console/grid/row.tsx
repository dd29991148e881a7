// One row of a grid.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../common/diagnostics.js';
import { columnLetters } from '../../common/text.js';
import type { Editing } from './editing.js';
import type { Marks } from './marks.js';

const FAULT_WORDS: Record<string, string> = { overlap: 'overlap', unreachable: 'hidden', never_true: 'never' };

function CellInput({ editing, label }: { editing: Editing; label: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  return (
    <input
      ref={field}
      aria-label={label}
      value={editing.typing}
      onInput={({ currentTarget }) => editing.type(currentTarget.value)}
      onBlur={editing.finish}
    />
  );
}

function flagOf(faults: readonly Diagnostic[]): [tone: string, word: string] | undefined {
  const worst = faults.find(({ severity }) => severity === 'error') ?? faults[0];
  return worst && [worst.severity, FAULT_WORDS[worst.code] ?? worst.severity];
}

interface Props {
  readonly grid: string;
  readonly row: number;
  readonly line: number;
  readonly texts: readonly string[];
  readonly results: readonly boolean[];
  readonly marks: Marks;
  readonly editing: Editing;
}

export function Row({ grid, row, line, texts, results, marks, editing }: Props): VNode {
  const { at, area, typing } = editing;
  const { headerLine = 0, lit } = marks;
  const faults = marks.faults.get(line) ?? [];
  const addressOf = (column: number): string => `${columnLetters(column)}${line}`;
  const isLit = lit.has(`${line}`);
  const [tone, word] =
    flagOf(faults) ?? (isLit || results.some((_, column) => lit.has(addressOf(column))) ? ['good', 'decided'] : []);
  const place = line === headerLine ? 'head' : line < headerLine ? 'above' : 'rule';
  return (
    <tr aria-rowindex={row + 2} class={`${place} ${isLit ? 'lit' : ''}`}>
      <th scope="row" class={tone} title={faults.map(({ message }) => message).join('\n')}>
        <span class="mark">{word}</span> {line}
      </th>
      {results.map((isResult, column) => {
        const isHere = at.row === row && at.column === column;
        const fault = faults.find(
          ({ message }) =>
            message.startsWith(`cell ${addressOf(column)},`) || message.startsWith(`cell ${addressOf(column)} `),
        );
        const classes = [isResult && 'result', isHere && 'here', fault?.severity, lit.has(addressOf(column)) && 'lit'];
        return (
          // biome-ignore lint/a11y/useAriaPropsSupportedByRole: in a table with the role grid, a cell is a gridcell
          <td
            key={addressOf(column)}
            id={isHere ? `${grid}-here` : undefined}
            class={classes.filter(Boolean).join(' ')}
            aria-selected={row >= area.top && row <= area.bottom && column >= area.left && column <= area.right}
            onMouseDown={({ shiftKey }) =>
              (isHere && typing !== undefined) || editing.moveTo({ row, column }, shiftKey)
            }
            onMouseEnter={({ buttons }) =>
              buttons === 1 && typing === undefined && editing.moveTo({ row, column }, true)
            }
            onDblClick={() => typing === undefined && editing.type(texts[column] ?? '')}
          >
            {isHere && typing !== undefined ? (
              <CellInput editing={editing} label={`Cell ${addressOf(column)}`} />
            ) : (
              texts[column]
            )}
          </td>
        );
      })}
    </tr>
  );
}
