// A sheet that is only to be read.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { SheetCells } from '../../wire/editing.js';
import { cellsOf } from './cells.js';
import { Grid } from './grid.js';
import type { Marks } from './marks.js';

export function SheetToRead({ sheet, marks }: { sheet: SheetCells; marks: Marks }): VNode {
  const [cells, words] = useMemo(
    () => [cellsOf(sheet), new Map(sheet.rows.map((row) => [row.line, row.words]))] as const,
    [sheet],
  );
  return <Grid file={sheet.file} cells={cells} isWorkbook={sheet.separator === null} marks={marks} words={words} />;
}
