// A table of the draft, as a grid. A workbook must become a CSV file before it is edited.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { RulewellClient } from '../../client/index.js';
import type { Files } from '../../wire/analysis.js';
import type { SheetCells } from '../../wire/editing.js';
import type { Question } from '../../wire/evaluate.js';
import { useCall } from '../calls.js';
import { type Cells, cellsOf } from '../grid/cells.js';
import { csvOf } from '../grid/csv.js';
import { Grid } from '../grid/grid.js';
import type { Marks } from '../grid/marks.js';
import { Button, Shown } from '../parts/common.js';
import { csvNameOf, withTableReplaced } from './files.js';

interface Props {
  readonly client: RulewellClient;
  readonly files: Files;
  /** As it was when the pane opened. */
  readonly sheet: SheetCells;
  readonly marks: Marks;
  readonly goTo: { readonly line: number } | undefined;
  onText(text: string): void;
  /** For a change of more than this file's text. */
  onFiles(files: Files, open: string): void;
  onTry(question: Question): void;
}

const MOST_MISREAD = 3;
const wordsOf = (sheet: SheetCells | undefined): SheetCells['rows'] =>
  sheet?.rows.filter(({ words }) => words !== undefined) ?? [];

/** A workbook's formats bear on how its cells are read, so the rows must be seen to say the same without them. */
async function asCsv(
  { client, files, sheet }: Props,
  signal: AbortSignal,
): Promise<[Files, path: string, misread: string[]]> {
  const path = csvNameOf(sheet.file);
  if (path in files) throw new Error(`there is already a file ${path}; remove it first`);
  const cells = cellsOf(sheet, true).map((row) => row.map((text) => text.replace(/\s*\n\s*/g, ' ')));
  const next = withTableReplaced(files, sheet.file, path, csvOf(cells, ','));
  const { version, sheets } = await client.outline({ files: next, sheets: true }, { signal });
  const after = new Map(wordsOf(sheets?.find(({ file }) => file === path)).map(({ line, words }) => [line, words]));
  const before = new Map(wordsOf(sheet).map(({ line, words }) => [line, words]));
  if (before.size === 0) return [next, path, []];
  if (version === null) return [next, path, ['It would have errors, which you would have to mend.']];
  const differing = [...new Set([...before.keys(), ...after.keys()])].filter(
    (line) => before.get(line) !== after.get(line),
  );
  return [
    next,
    path,
    differing.map(
      (line) => `Row ${line} says “${before.get(line) ?? 'nothing'}”, and would say “${after.get(line) ?? 'nothing'}”.`,
    ),
  ];
}

function WorkbookNote(props: Props): VNode {
  const { files, sheet, onFiles } = props;
  const [outcome, call] = useCall<Awaited<ReturnType<typeof asCsv>>>();
  const convert = (): void =>
    call(async (signal) => {
      const [next, path, misread] = await asCsv(props, signal);
      if (misread.length === 0) onFiles(next, path);
      return [next, path, misread];
    });
  const pick = (name: string): void => {
    const path = `${sheet.file}#${name}`;
    onFiles(withTableReplaced(files, sheet.file, path, files[sheet.file] ?? ''), path);
  };
  return (
    <>
      {(sheet.tables?.length ?? 0) > 1 && (
        <p class="note warning tools">
          This workbook has several tables. Which is meant?
          {sheet.tables?.map((name) => (
            <Button key={name} onClick={() => pick(name)}>
              {name}
            </Button>
          ))}
        </p>
      )}
      <p class="note">
        This is a workbook. To edit it here, this sheet <strong>will be saved as CSV</strong>, without its formulas and
        formats or the other sheets. To keep those, edit it in your spreadsheet and upload it again.{' '}
        <Button onClick={convert}>Edit as CSV</Button>
      </p>
      <Shown outcome={outcome}>
        {([next, path, misread]) =>
          misread.length > 0 && (
            <div role="alert" class="note error">
              <strong>As CSV it would not mean the same.</strong> {misread.slice(0, MOST_MISREAD).join(' ')}
              {misread.length > MOST_MISREAD && ` So would ${misread.length - MOST_MISREAD} more rows change.`}{' '}
              <Button onClick={() => onFiles(next, path)}>Save as CSV anyway</Button>
            </div>
          )
        }
      </Shown>
    </>
  );
}

export function SheetPane(props: Props): VNode {
  const { sheet, marks, goTo, onText, onTry } = props;
  const { file, separator } = sheet;
  const opened = useMemo(() => ({ cells: cellsOf(sheet), text: props.files[file] }), [sheet]);
  const [cells, setCells] = useState(opened.cells);
  const edit = (next: Cells): void => {
    setCells(next);
    // Undoing every edit gives the file back as it was written.
    onText(next === opened.cells && typeof opened.text === 'string' ? opened.text : csvOf(next, separator ?? ','));
  };
  return (
    <>
      {separator === null && <WorkbookNote {...props} />}
      <Grid
        {...{ file, cells, marks, goTo, onTry }}
        isWorkbook={separator === null}
        onChange={separator === null ? undefined : edit}
      />
    </>
  );
}
